\ Model picnic
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  10.1 tent + 3 water - 2 debt + cold + 0.25 maps - rope + 0 spare
   + 7.5 Constant
Subject To
 weight: 4.2 tent + 1.5 water - debt + maps <= 12.3
 band: water + 2 debt - cold + Rgband = 7.5
 tie: tent - rope = -1
 floor: cold + 0.1 rope >= -4
 void: <= 5
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 water <= 6
 -3 <= debt <= 4
 -5 <= cold <= -2
 maps = 2
 1 <= rope <= 3
 spare <= 3
 Rgband <= 5.5
 Constant = 1
Binaries
 tent
Generals
 water debt cold maps rope spare
End
