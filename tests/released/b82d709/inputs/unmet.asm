cycle 10
task a time 6
task b time 6
expect stations <= 1
