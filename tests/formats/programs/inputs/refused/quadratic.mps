NAME 
ROWS
 N  OBJ
 G  c       
 L  qc0     
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x[0]      c         1
    x[1]      c         1
    x[2]      c         1
    y         c         1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS1      c         1
    RHS1      qc0       1
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 BV BND1      x[0]    
 BV BND1      x[1]    
 BV BND1      x[2]    
 UP BND1      y         5
QUADOBJ
    y         y         2
QCMATRIX   qc0     
    x[0]      y         0.5
    y         x[0]      0.5
ENDATA
