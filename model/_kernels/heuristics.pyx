"""Kernels for the heuristics. They find solutions, and no proof relies on their arithmetic."""

include "../../support/_kernels/common.pxi"
include "heuristics/greedy.pxi"
include "heuristics/market.pxi"
include "heuristics/heaps.pxi"
include "heuristics/ejection.pxi"
include "heuristics/message_passing.pxi"
include "heuristics/weighting.pxi"
