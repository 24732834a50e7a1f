# A base, an oblique direction, a part that the fixture holds, and two subassemblies.
product "Hand winch"
cycle 20 s
robot -z

base frame
direction slant 0 0.6 -0.8

part frame    time 3
part strut    time 4  fixture
part brace    time 5
part gearbox  time 8  # fitting the finished gearbox
part crank    time 3

liaison brace   to frame    along -z
liaison brace   to strut    along -z
liaison gearbox to frame    along +slant
liaison crank   to gearbox  along +x

# The gearbox has a line of its own.
feeder gearbox
base housing
part housing  time 4  in gearbox
part shaft    time 6  in gearbox
part lid      time 9  in gearbox
task spin     time 7  in gearbox  after lid

liaison shaft to housing  along -z  free +z
liaison lid   to housing  along -z  after shaft
liaison lid   to shaft    along -z  free +z

# The crank is put together where it is fitted.
part arm   time 2  in crank
part grip  time 4  in crank

liaison grip to arm  along x
