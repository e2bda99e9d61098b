# axial-solution 1 (tuples counted from 0)
cost: 174
0 0 0
1 1 1
2 2 2
3 3 3
