NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  weight  
 L  band    
 E  tie     
 G  floor   
 L  void    
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    tent      Obj       10.1
    tent      weight    4.2000000000000002
    tent      tie       1
    water     Obj       3
    water     weight    1.5
    water     band      1
    debt      Obj       -2
    debt      weight    -1
    debt      band      2
    cold      Obj       1
    cold      band      -1
    cold      floor     1
    maps      Obj       0.25
    maps      weight    1
    rope      Obj       -1
    rope      tie       -1
    rope      floor     0.10000000000000001
    spare     Obj       0
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     Obj       -7.5
    RHS_V     weight    12.300000000000001
    RHS_V     band      7.5
    RHS_V     tie       -1
    RHS_V     floor     -4
    RHS_V     void      5
RANGES
    RANGE     band      5.5
BOUNDS
 BV BOUND     tent    
 UI BOUND     water     6
 LI BOUND     debt      -3
 UI BOUND     debt      4
 LI BOUND     cold      -5
 UI BOUND     cold      -2
 FX BOUND     maps      2
 LI BOUND     rope      0.5
 UI BOUND     rope      3.5
 UI BOUND     spare     3
ENDATA
