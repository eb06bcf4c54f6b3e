\ SCIP STATISTICS
\   Problem name     : picnic
\   Variables        : 7 (1 binary, 6 integer, 0 implicit integer, 0 continuous)
\   Constraints      : 5
Maximize
 Obj: +10.1 tent +3 water -2 debt +1 cold +0.25 maps -1 rope +7.5
Subject to
 weight: +4.2 tent +1.5 water -1 debt +1 maps <= +12.3
 band_lhs: +1 water +2 debt -1 cold >= +2
 band_rhs: +1 water +2 debt -1 cold <= +7.5
 tie: +1 tent -1 rope = -1
 floor: +1 cold +0.1 rope >= -4
 void: <= +5
Bounds
 0 <= tent <= 1
 0 <= water <= 6
 -3 <= debt <= 4
 -5 <= cold <= -2
 2 <= maps <= 2
 0.5 <= rope <= 3.5
 0 <= spare <= 3
Binaries
 tent
Generals
 water debt cold maps rope spare
End
