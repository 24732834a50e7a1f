# Bourjault's ballpoint pen. Parts, liaisons and order are the classic ones; the times are made up.
product "Ballpoint pen"
cycle 8

part body       time 3
part head       time 2.5
part cartridge  time 2
part ink        time 5
part button     time 1.5
part cap        time 1.5

liaison ink       to cartridge
liaison cartridge to head       after ink
liaison head      to body
liaison button    to body
liaison cap       to body       after head
