* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME picnic
OBJSENSE
 MAX
ROWS
 N  o
 L  c_u_weight_
 G  r_l_band_
 L  r_u_band_
 E  c_e_tie_
 G  c_l_floor_
 L  c_u_void_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     tent o 10.1
     tent c_u_weight_ 4.2000000000000002
     tent c_e_tie_ 1
     water o 3
     water c_u_weight_ 1.5
     water r_l_band_ 1
     water r_u_band_ 1
     debt o -2
     debt c_u_weight_ -1
     debt r_l_band_ 2
     debt r_u_band_ 2
     cold o 1
     cold r_l_band_ -1
     cold r_u_band_ -1
     cold c_l_floor_ 1
     maps o 0.25
     maps c_u_weight_ 1
     rope o -1
     rope c_e_tie_ -1
     rope c_l_floor_ 0.10000000000000001
     ONE_VAR_CONSTANT o 7.5
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_u_weight_ 12.300000000000001
     RHS r_l_band_ 2
     RHS r_u_band_ 7.5
     RHS c_e_tie_ -1
     RHS c_l_floor_ -4
     RHS c_u_void_ 5
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 BV BOUND tent
 LI BOUND water 0
 UI BOUND water 6
 LI BOUND debt -3
 UI BOUND debt 4
 LI BOUND cold -5
 UI BOUND cold -2
 LI BOUND maps 2
 UI BOUND maps 2
 LI BOUND rope 0.5
 UI BOUND rope 3.5
ENDATA
