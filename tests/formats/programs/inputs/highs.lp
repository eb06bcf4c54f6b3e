\ File written by HiGHS .lp file handler
max
 obj: +10.1 tent +3 water -2 debt +1 cold +0.25 maps -1 rope  +7.5
st
 weight: +4.2000000000000002 tent +1.5 water -1 debt +1 maps <= +12.300000000000001
 bandlo: +1 water +2 debt -1 cold >= +2
 bandup: +1 water +2 debt -1 cold <= +7.5
 tie: +1 tent -1 rope = -1
 floor: +1 cold +0.10000000000000001 rope >= -4
 void: <= +5
bounds
 tent <= 1
 water <= 6
 -3 <= debt <= 4
 -5 <= cold <= -2
 maps = 2
 0.5 <= rope <= 3.5
 spare <= 3
bin
 tent
gen
 water
 debt
 cold
 maps
 rope
 spare
semi
end
