"""Draws pump.step, a gear pump. It needs CadQuery, which asmdsl itself does not."""

import math
from pathlib import Path

import cadquery as cq

AXLES = [(-10, 0), (10, 0)]
SCREWS = [(x, y) for x in (-27, 27) for y in (-16, 16)]


def disc(diameter, low, high, places=((0, 0),)):
    plane = cq.Workplane().workplane(offset=low)
    return plane.pushPoints(places).circle(diameter / 2).extrude(high - low)


def slab(low, high):
    return (
        cq.Workplane().workplane(offset=low).rect(68, 46).extrude(high - low).edges("|Z").fillet(7)
    )


def gear(turn):
    corners = ((0.04, 8.2), (0.17, 11.5), (0.33, 11.5), (0.46, 8.2))
    angles = ((math.tau * (tooth + at + turn) / 9, r) for tooth in range(9) for at, r in corners)
    outline = [(r * math.cos(angle), r * math.sin(angle)) for angle, r in angles]
    return (
        cq.Workplane().workplane(offset=8).polyline(outline).close().extrude(14).cut(disc(8, 0, 30))
    )


port = cq.Workplane("XZ").center(0, 15).circle(3).extrude(30, both=True)
housing = slab(0, 22).cut(disc(23.4, 8, 22, AXLES[:1])).cut(disc(23.4, 8, 22, AXLES[1:])).cut(port)
housing = housing.cut(disc(8, 3, 8, AXLES)).cut(disc(4.2, 10, 22, SCREWS))
gasket = slab(22, 23).cut(cq.Workplane().slot2D(46, 26).extrude(30)).cut(disc(5.5, 0, 30, SCREWS))
cover = slab(23, 30).cut(disc(8, 23, 27, AXLES)).cut(disc(8, 23, 30, AXLES[:1]))
cover = cover.cut(disc(5.5, 0, 30, SCREWS))
screw = (
    disc(5, 13, 30)
    .union(disc(8.5, 30, 35))
    .cut(cq.Workplane().workplane(offset=32).polygon(6, 4.6).extrude(3))
)
nipple = cq.Workplane("XZ").workplane(offset=17).center(0, 15).circle(3.1).extrude(20)
nipple = nipple.union(
    cq.Workplane("XZ").workplane(offset=23).center(0, 15).polygon(6, 12).extrude(4)
)
nipple = nipple.cut(cq.Workplane("XZ").center(0, 15).circle(2).extrude(40))

parts = [
    ("housing", housing, (0, 0)),
    ("drive_shaft", disc(8, 3, 46), AXLES[0]),
    ("idler_shaft", disc(8, 3, 27), AXLES[1]),
    ("drive_gear", gear(-0.25), AXLES[0]),
    ("idler_gear", gear(-0.25), AXLES[1]),
    ("gasket", gasket, (0, 0)),
    ("cover", cover, (0, 0)),
    ("nipple", nipple, (0, 0)),
    *(("screw", screw, place) for place in SCREWS),
]
pump = cq.Assembly(name="pump")
for number, (name, shape, place) in enumerate(parts):
    is_first = all(other is not shape for _, other, _ in parts[:number])
    pump.add(shape, name=name if is_first else f"{name} {number}", loc=cq.Location((*place, 0)))
pump.export(str(Path(__file__).with_name("pump.step")), write_pcurves=False)
