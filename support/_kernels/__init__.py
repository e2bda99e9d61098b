"""What all compiled kernels share, and the choice of the build that this processor can run."""

import os

from .._errors import InputError
from .processor import has_avx2

_VARIABLE = "AXIAL_KERNELS"


def folder_of_build(package_file: str) -> str:
    """Return the folder from which a package of kernels loads its modules.

    That is `avx2` where it exists and the processor has those instructions, and otherwise
    `portable`. With AXIAL_KERNELS=portable in the environment, it is always `portable`.
    """
    wanted = os.environ.get(_VARIABLE, "")
    if wanted not in ("", "portable"):
        raise InputError(f"{_VARIABLE} must be 'portable' or empty, not {wanted!r}")
    package = os.path.dirname(package_file)
    avx2 = os.path.join(package, "avx2")
    if not wanted and has_avx2() and os.path.isdir(avx2):
        return avx2
    return os.path.join(package, "portable")
