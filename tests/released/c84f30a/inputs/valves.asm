# A robot cell. Each valve lies loose in the block until its clamp is screwed on, so the steadiest
# sequence clamps each at once, and changes the gripper every time. To see what that costs:
#
#   asmdsl sweep examples/valves.asm --cycles 24..40:4

product "Valve block"
cycle 32 s
robot -z
toolchange 3 s
tools 2

part block   "Manifold block"  time 6  tool jaw  insert -z
part valve1  "Lift valve"      time 5  tool jaw
part valve2  "Tilt valve"      time 5  tool jaw
part valve3  "Relief valve"    time 4  tool jaw
part clamp1                    time 6  tool driver
part clamp2                    time 6  tool driver
part clamp3                    time 6  tool driver
part board   "Driver board"    time 5  tool cup  after clamp1, clamp2, clamp3
part cover   "Snap-on cover"   time 4  tool cup  after board

liaison valve1 to block   along -z  free +z
liaison valve2 to block   along -z  free +z
liaison valve3 to block   along -z  free +z
liaison clamp1 to valve1  along -z
liaison clamp2 to valve2  along -z
liaison clamp3 to valve3  along -z
liaison clamp1 to block   along -z
liaison clamp2 to block   along -z
liaison clamp3 to block   along -z
liaison board  to block   along -z
liaison cover  to block   along -z

expect stations <= 2
