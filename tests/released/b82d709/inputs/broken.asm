cycle 10
task a time
