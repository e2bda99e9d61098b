"""The linear relaxation over all tuples, and its pricing.

`rounded_costs` and `scaling` turn exact costs into the integers that the kernels use. `pricing`
describes how tuples of low reduced cost are found. `root` solves the relaxation by column
generation, with the dual simplex of the kernels. `smoothing` approximates it without a basis.
`two_axes` and `pair_bound` treat the cases that linear assignment can solve.

A *row* is always an index of an axis, or an inequality. So a row of a matrix is called a *line*.
"""
