# A digital kitchen scale, and a tour of the language. The product and its times are made up.
#
#   asmdsl check examples/scale.asm
#   asmdsl solve examples/scale.asm
#
# One statement a line, in any order. The scale stands on its feet, with +z pointing up.

product "Kitchen scale"

# The cycle time follows from demand: 7 h x 90% / 630 = 36 s. `cycle 36 s` would say it directly.
demand 630 per 7 h  uptime 90%

# The floor has room for six stations. With no cycle time, this asks for the shortest one instead.
stations 6

# The robot works from above and from one side. To reach the underside, the fixture must turn the
# scale over, which it may do only while nothing is loose.
robot -z +x

# A turn costs more here than a wobbly subassembly. `instability` becomes 0.3, to make the sum 1.
weights cost 10  idle 10  turns 0.7

# A `part` adds a part, in a `time` in seconds unless it says `min` or `h`. The label is optional.
# `insert` is the way the part goes in: -z is downwards. `station` ties a step to its equipment.
part base          "Lower housing"  time 4    insert -z  station 1
part load_cell     "Load cell"      time 6.5  insert -z  after base
part cell_screw_1                   time 4.5  insert -z
part cell_screw_2                   time 4.5  insert -z
part stop          "Overload stop"  time 3    insert -z

# A `task` adds no part. `after` lists steps that must all come earlier.
part board          "Circuit board"            time 5    insert -z  after base
part board_screw_1                             time 4    insert -z
part board_screw_2                             time 4    insert -z
part buzzer                                    time 2.5  insert -z
task solder         "Solder the cell's wires"  time 12   station 2..3  after load_cell, board

# One screw is enough to keep the board still while the socket is pushed on: `after any`.
part socket  "USB socket"  time 4  insert +x  after any board_screw_1, board_screw_2

part backlight                   time 3    insert -z
part zebra      "Contact strip"  time 2.5  insert -z
part display                     time 5    insert -z
part bezel                       time 4    insert -z
part keypad                      time 3    insert -z

task glue           "Glue the window seat"  time 5    after cover
part cover          "Upper housing"         time 7    insert -z
part window                                 time 4    insert -z  after glue
part carrier        "Platter carrier"       time 4    insert -z
part carrier_screw                          time 4.5  insert -z
part platter        "Steel platter"         time 3.5  insert -z

# These go in from below.
part "contact +"                  time 3.5  insert +z
part "contact -"                  time 3.5  insert +z
part battery_1                    time 2    insert +z
part battery_2                    time 2    insert +z
part door         "Battery door"  time 3    insert +z
part foot_1                       time 2    insert +z
part foot_2                       time 2    insert +z
part foot_3                       time 2    insert +z
part foot_4                       time 2    insert +z

task calibrate  time 0.3 min  after platter, window, door, foot_1, foot_2, foot_3, foot_4
task pack       time 9        after calibrate

# A `liaison` is a contact, and every part but the first must touch one that is already there.
# `along` is how the first part moves to meet the second. That alone orders them: the load cell
# cannot come down after its screws. `free` is how it can still move; with no `free` it is fastened.
# So the load cell is loose until a screw holds it to the housing.
liaison load_cell    to base       along -z  free +z rz
liaison cell_screw_1 to load_cell  along -z
liaison cell_screw_1 to base       along -z
liaison cell_screw_2 to load_cell  along -z
liaison cell_screw_2 to base       along -z
liaison stop         to base       along -z

# A `virtual` liaison is no contact, only something in the way: the load cell hides the stop's seat.
liaison load_cell to stop  virtual  along -z

liaison board         to base   along -z  free +z
liaison board_screw_1 to board  along -z
liaison board_screw_1 to base   along -z
liaison board_screw_2 to board  along -z
liaison board_screw_2 to base   along -z
liaison buzzer        to board  along -z
liaison socket        to board  along +x

# The display is a loose stack until the bezel snaps over it. A bare axis means both signs.
liaison backlight to board      along -z  free +z
liaison zebra     to board      along -z  free +z y
liaison display   to backlight  along -z  free +z
liaison display   to zebra      along -z  free +z
liaison bezel     to display    along -z  free +z
liaison bezel     to board      along -z
liaison keypad    to board      along -z  free +z

# A liaison's `after` lists what must be done before its two parts meet, whichever comes second.
liaison cover         to base           along -z  after solder, socket, buzzer, bezel
liaison cover         to keypad         along -z  free +z
liaison cover         to cell_screw_1   virtual  along -z
liaison cover         to cell_screw_2   virtual  along -z
liaison cover         to board_screw_1  virtual  along -z
liaison cover         to board_screw_2  virtual  along -z
liaison window        to cover          along -z
liaison carrier       to cover          virtual  along -z
liaison carrier       to load_cell      along -z  free +z rz
liaison carrier_screw to carrier        along -z
liaison carrier_screw to load_cell      along -z
liaison platter       to carrier        along -z  after carrier_screw

liaison "contact +" to base         along +z
liaison "contact -" to base         along +z
liaison battery_1   to "contact +"  along +z  free -z
liaison battery_2   to "contact -"  along +z  free -z
liaison door        to battery_1    along +z  free -z
liaison door        to battery_2    along +z  free -z
liaison door        to base         along +z
liaison foot_1      to base         along +z
liaison foot_2      to base         along +z
liaison foot_3      to base         along +z
liaison foot_4      to base         along +z

# The glue must not dry on its way to the window. Solder fumes must stay off the display.
together glue, window
apart solder, display

# `asmdsl check` fails if a change to this file leaves no plan that meets all of these.
expect stable
expect stations <= 5
expect turns <= 1
expect efficiency >= 80%
expect energy <= 1
