NAME 
ROWS
 N  OBJ
 G  c       
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x[0]      OBJ       1.23456789123
    x[0]      c         1
    x[1]      OBJ       3.3333333333333331e-01
    x[1]      c         1
    x[2]      c         1
    y         OBJ       1
    y         c         1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS1      c         1
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 BV BND1      x[0]    
 BV BND1      x[1]    
 BV BND1      x[2]    
 UP BND1      y         5
SCENARIOS 1
 NAME 0
 BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
    UP BND1   y         2
ENDATA
