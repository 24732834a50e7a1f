product "Names that invite a misread"
demand 54 per 1 h

task "=1+1"   "=SUM(A1)"      time 30.25  station 1
task "007"    "a, \"b\"; c"   time 0.5 min  after "=1+1"
task 기어     "기어 조립"     time 41     after "007"  station 4
task Total    "</script><b>"  time 12     after 기어
task "-"      "@home"         time 50     after Total
task "1,2"    "Größe"         time 9      after "-"
