"""Kernels for the dual simplex and for branch and bound.

The simplex only suggests multipliers. The integer arithmetic in tree/rule.pxi decides what they
prove. `_tree/__init__.py` defines splits and their sides.
"""

include "../../support/_kernels/common.pxi"
include "tree/lanes.pxi"
include "tree/columns.pxi"
include "tree/inverse.pxi"
include "tree/substitution.pxi"
include "tree/sketch.pxi"
include "tree/basis.pxi"
include "tree/simplex.pxi"
include "tree/rule.pxi"
include "tree/pseudo_costs.pxi"
include "tree/branching.pxi"
include "tree/enumeration.pxi"
include "tree/path.pxi"
include "tree/walk.pxi"
include "tree/descent.pxi"
include "tree/backtracking.pxi"
include "tree/lattice.pxi"
