\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  1.23456789123 x[0] + 0.3333333333333333 x[1] + __pwl(y)
Subject To
 c: x[0] + x[1] + x[2] + y >= 1
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 y <= 5
Binaries
 x[0] x[1] x[2]
Generals
 y
PWLObj
 y: (0, 0) (1, 3) (2, 4)
End
