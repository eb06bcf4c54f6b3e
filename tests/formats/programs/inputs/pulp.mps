*SENSE:Maximize
NAME          picnic
ROWS
 N  OBJ
 L  weight
 G  band_lo
 L  band
 E  tie
 G  floor
 L  void
COLUMNS
    MARK      'MARKER'                 'INTORG'
    cold      band_lo   -1.000000000000e+00
    cold      band      -1.000000000000e+00
    cold      floor      1.000000000000e+00
    cold      OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    debt      weight    -1.000000000000e+00
    debt      band_lo    2.000000000000e+00
    debt      band       2.000000000000e+00
    debt      OBJ       -2.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    maps      weight     1.000000000000e+00
    maps      OBJ        2.500000000000e-01
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    rope      tie       -1.000000000000e+00
    rope      floor      1.000000000000e-01
    rope      OBJ       -1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    tent      weight     4.200000000000e+00
    tent      tie        1.000000000000e+00
    tent      OBJ        1.010000000000e+01
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    water     weight     1.500000000000e+00
    water     band_lo    1.000000000000e+00
    water     band       1.000000000000e+00
    water     OBJ        3.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       weight     1.230000000000e+01
    RHS       band_lo    2.000000000000e+00
    RHS       band       7.500000000000e+00
    RHS       tie       -1.000000000000e+00
    RHS       floor     -4.000000000000e+00
    RHS       void       5.000000000000e+00
BOUNDS
 LO BND       cold      -5.000000000000e+00
 UP BND       cold      -2.000000000000e+00
 LO BND       debt      -3.000000000000e+00
 UP BND       debt       4.000000000000e+00
 FX BND       maps       2.000000000000e+00
 LO BND       rope       5.000000000000e-01
 UP BND       rope       3.500000000000e+00
 BV BND       tent    
 UP BND       water      6.000000000000e+00
ENDATA
