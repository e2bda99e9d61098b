"""`python -m axial`."""

import sys

from ._cli import program

sys.exit(program())
