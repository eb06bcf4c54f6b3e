\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  1.23456789123 x[0] + 0.3333333333333333 x[1] + y
Subject To
 c: x[0] + x[1] + x[2] + y >= 1
 GC0: x[0] = 1 -> y <= 2
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 y <= 5
Binaries
 x[0] x[1] x[2]
Generals
 y
SOS
 s0:  S1 :: x[0]:1 y:2
General Constraints
 GC1: y = MAX ( x[0] )
End
