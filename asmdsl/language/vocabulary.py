"""What syntax errors say about the words of the language, and the words people try instead."""

# Every terminal that is no keyword, in the order in which a message lists them.
DESCRIPTIONS = {
    "NAME": "a name",
    "TEXT": "a label in quotes",
    "NUMBER": "a number",
    "UNIT": "a unit",
    "DIRECTION": "a direction",
    "MOTION": "a motion",
    "_COMMA": "a comma",
    "RANGE": "`..`",
    "AT_MOST": "`<=`",
    "AT_LEAST": "`>=`",
    "PERCENT": "`%`",
}
EXAMPLES = {
    "PRODUCT": 'product "Desk lamp"',
    "CYCLE": "cycle 14 s",
    "STATIONS": "stations 5",
    "DEMAND": "demand 360 per 7 h",
    "UPTIME": "uptime 90%",
    "ROBOT": "robot -z x",
    "WEIGHTS": "weights cost 10 idle 5",
    "PART": 'part base "Cast base" time 4.8',
    "TASK": 'task test "Light test" time 5',
    "TIME": "time 4.8 s",
    "INSERT": "insert -z",
    "STATION": "station 2..4",
    "AFTER": "after base, socket",
    "LIAISON": "liaison socket to base",
    "ALONG": "along -z",
    "FREE": "free +z rz",
    "TOGETHER": "together glue, cover",
    "APART": "apart weld, paint",
    "EXPECT": "expect stations <= 5",
    "EFFICIENCY": "expect efficiency >= 85%",
    "STABLE": "expect stable",
}
CLAUSE_OWNERS = {
    **dict.fromkeys(("time", "insert", "station"), "a `part` or `task`"),
    **dict.fromkeys(("virtual", "along", "free"), "a `liaison`"),
    "after": "a `part`, `task` or `liaison`",
}
UNITS = {
    **dict.fromkeys(("sec", "secs", "second", "seconds"), "s"),
    **dict.fromkeys(("m", "mn", "mins", "minute", "minutes"), "min"),
    **dict.fromkeys(("hr", "hrs", "hour", "hours"), "h"),
}
SYNONYMS = {
    **dict.fromkeys(("takt", "cycletime", "cycle_time", "cycle-time"), "cycle"),
    **dict.fromkeys(("step", "operation"), "task"),
    **dict.fromkeys(("duration", "takes"), "time"),
    **dict.fromkeys(("needs", "requires"), "after"),
    **dict.fromkeys(("on", "onto", "and", "with"), "to"),
    "down": "-z",
    "up": "+z",
}
