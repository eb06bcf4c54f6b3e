\* Source Pyomo model name=picnic *\

max 
o:
+1 cold
-2 debt
+0.25 maps
-1 rope
+10.1 tent
+3 water
+7.5 ONE_VAR_CONSTANT

s.t.

c_u_weight_:
-1 debt
+1 maps
+4.2000000000000002 tent
+1.5 water
<= 12.300000000000001

r_l_band_:
-1 cold
+2 debt
+1 water
>= 2

r_u_band_:
-1 cold
+2 debt
+1 water
<= 7.5

c_e_tie_:
-1 rope
+1 tent
= -1

c_l_floor_:
+1 cold
+0.10000000000000001 rope
>= -4

c_u_void_:
+0 ONE_VAR_CONSTANT
<= 5

c_e_ONE_VAR_CONSTANT: 
ONE_VAR_CONSTANT = 1.0

bounds
   0 <= tent <= 1
   0 <= water <= 6
   -3 <= debt <= 4
   -5 <= cold <= -2
   2 <= maps <= 2
   0.5 <= rope <= 3.5
general
  water
  debt
  cold
  maps
  rope
binary
  tent
end
