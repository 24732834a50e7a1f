# Three bicycles on one line. A unit may overrun the cycle by a fifth, as long as the mix fits.
product "Bicycles"
cycle 200 s
peak 120%
limit strain 9  # ergonomic points, summed over a station's steps

model city   "City bike"     share 60%
model tour   "Touring bike"  share 25%
model cargo  "Cargo bike"    share 15%

task frame   "Hang the frame"     time 30            time 45 for cargo  uses strain 5
task fork    "Fit the fork"       time 48            uses strain 2  after frame
task crank   "Fit the crank set"  time 55            uses strain 2  after frame
task motor   "Bolt on the motor"  time 70 for cargo  uses strain 4  after crank
task rear    "Rear wheel"         time 42            uses strain 3  after frame
task front   "Front wheel"        time 28            uses strain 3  after fork
task chain   "Close the chain"    time 36            after rear, motor
task bar     "Handlebar"          time 40            uses strain 1  after fork
task brakes  "Route the brakes"   time 62            time 80 for cargo  after bar, front, rear
task gears   "Set the gears"      time 25            time 68 for tour  after chain, bar
task rack    "Luggage rack"       time 44 for tour   uses strain 1  after rear
task box     "Cargo box"          time 85 for cargo  uses strain 6  after brakes
task saddle  "Saddle and pedals"  time 33            uses strain 1  after crank
task test    "Roll test"          time 50            uses strain 2  after gears, rack, box, saddle

expect operators <= 4
