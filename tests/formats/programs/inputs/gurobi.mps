NAME picnic
OBJSENSE MAX
ROWS
 N  OBJ
 L  weight  
 E  band    
 E  tie     
 G  floor   
 L  void    
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    tent      OBJ       10.1
    tent      weight    4.2
    tent      tie       1
    water     OBJ       3
    water     weight    1.5
    water     band      1
    debt      OBJ       -2
    debt      weight    -1
    debt      band      2
    cold      OBJ       1
    cold      band      -1
    cold      floor     1
    maps      OBJ       0.25
    maps      weight    1
    rope      OBJ       -1
    rope      tie       -1
    rope      floor     0.1
    spare     OBJ       0
    MARKER    'MARKER'                 'INTEND'
    Rgband    band      1
RHS
    RHS1      OBJ       -7.5
    RHS1      weight    12.3
    RHS1      band      7.5
    RHS1      tie       -1
    RHS1      floor     -4
    RHS1      void      5
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 BV BND1      tent    
 UP BND1      water     6
 LO BND1      debt      -3
 UP BND1      debt      4
 LO BND1      cold      -5
 UP BND1      cold      -2
 FX BND1      maps      2
 LO BND1      rope      1
 UP BND1      rope      3
 UP BND1      spare     3
 UP BND1      Rgband    5.5
ENDATA
