# A truck cab is too wide to walk round, so each station has an operator on either side.

product "Truck cab"
cycle 120 s
sides left, right
toolchange 4 s

task harness   "Lay the harness"  time 50
task pedals                       time 35  side left  tool driver  after harness
task column    "Steering column"  time 40  side left  tool wrench  after pedals
task heater                       time 45  side right  tool driver  after harness
task dash      "Dashboard"        time 55  tool driver  after column, heater
task seat_l    "Driver's seat"    time 45  side left  tool wrench  after dash
task seat_r    "Passenger seat"   time 40  side right  tool wrench  after dash
task mirror_l                     time 20  side left  tool driver
task mirror_r                     time 20  side right  tool driver
task door_l                       time 60  side left  tool wrench  after seat_l, mirror_l
task door_r                       time 60  side right  tool wrench  after seat_r, mirror_r

# The walk from the mirror to the footwell takes longer than a change of tools.
setup mirror_l to pedals 8 s
