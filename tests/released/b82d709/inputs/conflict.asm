cycle 10
task a time 4
task b time 4
together a, b
apart a, b
