# axial-solution 1 (tuples counted from 0)
cost: 5.5
0 1 1
1 0 0
