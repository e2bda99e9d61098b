"""The compiled kernels of the native solver.

Each module includes the files in the folder of its name, and has a stub that lists what Python may
use. A kernel releases the GIL and allocates nothing: its state is an object that Python has made.
"""

from ...support._kernels import folder_of_build

__path__ = [folder_of_build(__file__)]
