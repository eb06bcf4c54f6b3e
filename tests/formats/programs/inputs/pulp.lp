\* picnic *\
Maximize
OBJ: cold - 2 debt + 0.25 maps - rope + 10.1 tent + 3 water
Subject To
band: - cold + 2 debt + water <= 7.5
band_lo: - cold + 2 debt + water >= 2
floor: cold + 0.1 rope >= -4
tie: - rope + tent = -1
_dummy: __dummy = 0
void: __dummy <= 5
weight: - debt + maps + 4.2 tent + 1.5 water <= 12.3
Bounds
 -5 <= cold <= -2
 -3 <= debt <= 4
 maps = 2
 0.5 <= rope <= 3.5
 0 <= water <= 6
Generals
cold
debt
maps
rope
water
Binaries
tent
End
