\ENCODING=ISO-8859-1
\Problem name: 

Maximize
 obj1: 10.1 tent + 3 water - 2 debt + cold + 0.25 maps - rope + 0 spare + 7.5
Subject To
 weight: 4.2 tent + 1.5 water - debt + maps <= 12.3
 band:   water + 2 debt - cold - Rgband  = 2
 tie:    tent - rope  = -1
 floor:  cold + 0.1 rope >= -4
 void:   <= 5
Bounds
 0 <= tent <= 1
 0 <= water <= 6
-3 <= debt <= 4
-5 <= cold <= -2
      maps = 2
 0.5 <= rope <= 3.5
 0 <= spare <= 3
 0 <= Rgband <= 5.5
Binaries
 tent 
Generals
 water  debt  cold  maps  rope  spare 
End
