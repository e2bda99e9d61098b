"""Kernels that pass over the costs: pricing, Sinkhorn's iteration and linear assignment."""

include "../../support/_kernels/common.pxi"
include "pricing/cheapest.pxi"
include "pricing/array_scan.pxi"
include "pricing/pair_walk.pxi"
include "pricing/sinkhorn.pxi"
include "pricing/augmenting.pxi"
