cycle 10
task   a time 4
task b time 4 after a, a
