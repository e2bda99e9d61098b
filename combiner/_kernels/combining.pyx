"""Kernels for Algorithm 1, for connected components, and for the local search on small cubes."""

include "../../support/_kernels/common.pxi"
include "combining/pairing.pxi"
include "combining/components.pxi"
include "combining/cube_descent.pxi"
