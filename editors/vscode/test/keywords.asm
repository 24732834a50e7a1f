# Every keyword, and some as names. It is no valid spec.
product "Every keyword"
cycle 14 s
demand 360 per 7 h uptime 90%
uptime 90%
stations 5
operators 6
robot -z x
weights precedence 1 connectivity 1 cost 1 idle 1 instability 0.5 turns 0.5
model basic "Basic" share 70%
peak none
limit strain 8
confidence 95%
parallel 2
sides left, side
tools 2
toolchange 2.5s
direction slant 0 0.6 -0.8
base base, frame
feeder gearbox
part time "A label # no comment" time 4,8 min for basic sd 1 fixture in gearbox
TASK 검사 TIME 5 uses strain 5, cost 2 side left tool tool station 2..4 after any time, after
part real-time time 1 insert -z +slant after 덮개, "to be", free
liaison part to to virtual along -z, x free rz after virtual
setup time to time 4 s back 1 s
together time, along
apart base, in
expect stable
expect stations <= 5
expect operators <= 6
expect turns <= 1
expect energy <= 4
expect efficiency >= 85%
