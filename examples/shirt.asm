# A sewing line: the operators are given, and the cycle time is the question.
product "Shirt"
operators 12
parallel 3
confidence 90%

task collar    "Run and turn the collar"  time 0.75 min  sd 4
task band      "Join collar and band"     time 0.6 min   sd 3  after collar
task cuffs     "Make the cuffs"           time 0.9 min   sd 4
task pocket    "Set the pocket"           time 0.55 min  sd 3
task placket   "Hem the front plackets"   time 0.45 min  sd 2
task yoke      "Attach the yoke"          time 0.35 min  sd 2
task shoulder  "Join the shoulders"       time 0.4 min   sd 2  after pocket, placket, yoke
task neck      "Attach the collar"        time 1.3 min   sd 7  after band, shoulder
task sleeves   "Set the sleeves"          time 0.95 min  sd 5  after shoulder
task sides     "Close the sides"          time 0.8 min   sd 4  after sleeves
task wrists    "Attach the cuffs"         time 1.1 min   sd 6  after cuffs, sides
task hem       "Hem the bottom"           time 0.5 min   sd 3  after sides
task buttons   "Buttonholes and buttons"  time 1.6 min   sd 5  after neck, wrists, hem
task finish    "Trim and inspect"         time 0.45 min  sd 4  after buttons
