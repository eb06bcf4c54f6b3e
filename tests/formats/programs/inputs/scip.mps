* SCIP STATISTICS
*   Problem name     : picnic
*   Variables        : 7 (1 binary, 6 integer, 0 implicit integer, 0 continuous)
*   Constraints      : 5
NAME          picnic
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
    INTSTART  'MARKER'                            'INTORG'                           
    tent      Obj                           10.1  weight                         4.2 
    tent      tie                              1 
    water     Obj                              3  weight                         1.5 
    water     band                             1 
    debt      Obj                             -2  weight                          -1 
    debt      band                             2 
    cold      Obj                              1  floor                            1 
    cold      band                            -1 
    maps      weight                           1  Obj                           0.25 
    rope      Obj                             -1  tie                             -1 
    rope      floor                          0.1 
    spare     Obj                              0 
    INTEND    'MARKER'                            'INTEND'                           
RHS
    RHS       weight                        12.3  band                           7.5 
    RHS       tie                             -1  floor                           -4 
    RHS       void                             5  Obj                           -7.5 
RANGES
    RANGE     band                           5.5 
BOUNDS
 BV Bound     tent                               
 UP Bound     water                            6 
 LO Bound     debt                            -3 
 UP Bound     debt                             4 
 LO Bound     cold                            -5 
 UP Bound     cold                            -2 
 FX Bound     maps                             2 
 LO Bound     rope                           0.5 
 UP Bound     rope                           3.5 
 UP Bound     spare                            3 
ENDATA