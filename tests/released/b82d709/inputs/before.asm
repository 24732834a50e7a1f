# A made-up line for an office chair, as it runs today. after.asm is the same chair after a change.

product "Office chair"
cycle 60 s

task base       "Unpack the star base"            time 14
task castors    "Press in the castors"            time 26  station 1  after base
task lift       "Fit the gas lift"                time 16  after base
task mechanism  "Bolt the mechanism to the seat"  time 34
task arms       "Bolt on the armrests"            time 22  after mechanism
task back       "Fit the backrest"                time 30  after mechanism
task marry      "Set the seat on the lift"        time 12  after castors, lift, arms, back
task label      "Stick on the labels"             time 8   after mechanism
task test       "Test height and tilt"            time 18  after marry
task pack       "Bag and box"                     time 32  after test, label
