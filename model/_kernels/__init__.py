"""The compiled kernels of the native solver, in the build that this processor can run.

Each module includes the files in the folder of its name, and has a stub that lists what Python may
use. A kernel releases the GIL and allocates nothing: its state is an object that Python has made.
"""

import os

from ...support._errors import InputError
from ...support._kernels.processor import has_avx2

_VARIABLE = "AXIAL_KERNELS"


def _folder_of_build() -> str:
    """Return `avx2` where it exists and the processor has those instructions, or else `portable`.

    With AXIAL_KERNELS=portable in the environment, it is always `portable`.
    """
    wanted = os.environ.get(_VARIABLE, "")
    if wanted not in ("", "portable"):
        raise InputError(f"{_VARIABLE} must be 'portable' or empty, not {wanted!r}")
    package = os.path.dirname(__file__)
    avx2 = os.path.join(package, "avx2")
    if not wanted and has_avx2() and os.path.isdir(avx2):
        return avx2
    return os.path.join(package, "portable")


__path__ = [_folder_of_build()]
