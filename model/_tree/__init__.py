"""Branch and cut over a core of tuples.

`tree_search` runs the rounds, `rounds` shares the tree of one round among threads, and `walker`
drives the kernel that visits its nodes. The simplex only suggests multipliers. The integer
arithmetic of the kernel's `Rule` decides what they prove.

A *split* branches on two rows, or on one tuple. Its first child is the TOGETHER side, which uses
both rows in one tuple, or uses the given tuple. Its second child is the APART side. Branching on an
inequality is called a *branch*, as in a certificate.

A *plain* problem has only unit rows, and each of its axes is wholly required or wholly optional
(`Uses.is_plain`). Costs, bounds and cutoffs in the kernels are in fixed-point units.
"""
