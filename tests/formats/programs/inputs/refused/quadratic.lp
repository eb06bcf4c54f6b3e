\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
 [ 2 y ^2 ] / 2 
Subject To
 c: x[0] + x[1] + x[2] + y >= 1
 qc0: [ x[0] * y ] <= 1
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 y <= 5
Binaries
 x[0] x[1] x[2]
Generals
 y
End
