"""Rewrite the tables beside this file from PROJ's copy of the EPSG dataset.

Needs GDAL's Python bindings (Debian: python3-gdal). Usage: python3 generate.py /usr/share/proj/proj.db
"""
import math
import os
import re
import sqlite3
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
db = sqlite3.connect(sys.argv[1])

METHODS = "tmerc utm lcc aea laea stere sterea merc cea omerc somerc cass poly krovak eqc eqdc sinu moll eqearth nzmg igh"
# EPSG methods that PROJ's strings only approximate.
INEXACT = {9826, 9830, 9828, 9824, 9833, 9817, 9803, 9819, 1042, 1043, 1111}
# The usual shift where the one with the widest area is not it: NAD27, ED50, OSGB36, DHDN, NAD83, NZGD49, BD72.
USUAL = {4267: 1173, 4230: 1133, 4277: 1314, 4314: 1777, 4269: 1188, 4272: 1564, 4313: 15929}
# Deprecated and Esri codes that files still carry.
EXTRA = [("EPSG", c) for c in (2163, 26979, 32018, 32036, 26747, 3408, 3409, 3410, 3411, 3412)] + [
    ("ESRI", c) for c in (54008, 54009, 54034, 54052, 102001, 102002, 102003, 102004, 102005, 102006, 102007, 102008, 102009,
                          102013, 102022, 102025, 102033, 102039)]


def number(value, places=10):
    return ("%.*f" % (places, float(value))).rstrip("0").rstrip(".").replace("-0", "-0" if float(value) else "0")


def load(authority, code):
    system = osr.SpatialReference()
    system.SetFromUserInput("%s:%s" % (authority, code))
    return system


def extent(table, code, authority="EPSG"):
    return db.execute("""select e.name, west_lon, east_lon + 360 * (east_lon < west_lon), south_lat, north_lat
        from usage u join extent e on e.auth_name = u.extent_auth_name and e.code = u.extent_code
        where object_table_name = ? and object_auth_name = ? and object_code = ?""", (table, authority, code)).fetchone()


def holds(box, inner):
    lon, lat = (inner[1] + inner[2]) / 2, (inner[3] + inner[4]) / 2
    return box[3] <= lat <= box[4] and any(box[1] <= lon + turn <= box[2] for turn in (-360, 0, 360))


def factor(unit):
    return db.execute("select conv_factor from unit_of_measure where auth_name = 'EPSG' and code = ?", (unit,)).fetchone()[0] if unit else 0


def helmerts(geographic):
    """The published shifts to WGS 84 in position-vector form, best first: null, then widest, then most accurate."""
    found = []
    for code, method, accuracy, tx, ty, tz, rx, ry, rz, turn, scale, ppm in db.execute("""select code, method_code,
            accuracy, tx, ty, tz, rx, ry, rz, rotation_uom_code, scale_difference, scale_difference_uom_code
            from helmert_transformation_table where auth_name = 'EPSG' and not deprecated and source_crs_code = ?
            and target_crs_code = 4326 and method_code in (9603, 9606, 9607)""", (geographic,)):
        seconds = factor(turn) / factor(9104) * (-1 if method == 9607 else 1)
        values = [tx, ty, tz] + [(r or 0) * seconds for r in (rx, ry, rz)] + [(scale or 0) * factor(ppm) * 1e6]
        box = extent("helmert_transformation", code)
        rank = (code != USUAL.get(geographic), any(values), -(box[2] - box[1]) * (box[4] - box[3]), accuracy or 999, -code)
        text = ",".join(number(v, 6) for v in (values if any(values[3:]) else values[:3]))
        found.append((rank, code, box, "%d|%s|%s|%s" % (code, text, number(accuracy or 0), box[0] if any(values) else "")))
    return [entry[1:] for entry in sorted(found)]


def datum_rows(shifts, used):
    for code, name, datum in db.execute("""select c.code, c.name, d.name from geodetic_crs c join geodetic_datum d
            on d.auth_name = c.datum_auth_name and d.code = c.datum_code where c.auth_name = 'EPSG'
            and (not c.deprecated or c.code in (4052, 4053, 4054)) and type = 'geographic 2D' order by c.code""").fetchall():
        system = load("EPSG", code)
        esri = re.findall(r'(?:GEOGCS|DATUM|SPHEROID)\["([^"]*)"', system.ExportToWkt(["FORMAT=WKT1_ESRI"]))
        meridian = float(system.GetAttrValue("PRIMEM", 1))
        # A datum counted from its own meridian shares the shift of its Greenwich twin.
        twin = db.execute("select code from geodetic_crs where auth_name = 'EPSG' and type = 'geographic 2D' and name = ?",
                          (name.split(" (")[0],)).fetchone() if meridian else None
        shifts[code] = helmerts(twin[0] if twin else code)
        shift = shifts[code][0] if shifts[code] else None
        if shift:
            used[shift[0]] = shift[2]
        short = esri[0].removeprefix("GCS_")
        yield "|".join([str(code), name, datum.removesuffix(" ensemble"), short, "" if esri[1] == "D_" + short else esri[1], esri[2],
                        number(system.GetSemiMajor(), 6), number(system.GetInvFlattening()), number(meridian),
                        "grad" if system.GetAngularUnits() < 0.016 else "", str(shift[0]) if shift else ""])


def definition(system):
    """The PROJ string without its datum, plus signs or defaults; None if the projection is not supported."""
    pairs = dict((item[1:].split("=") + [""])[:2] for item in (system.ExportToProj4() or "").split())
    if pairs.get("proj") not in METHODS.split() or pairs.get("axis", "wsu") != "wsu" or "R_A" in pairs or "czech" in pairs:
        return None
    words = ["webmerc" if pairs.get("nadgrids") == "@null" else pairs["proj"]]
    for key, value in pairs.items():
        if key in "zone lat_0 lon_0 lonc lat_1 lat_2 lat_ts alpha gamma k k_0 x_0 y_0".split():
            value = number(value, 4 if key[0] in "xy" else 10)
            if value != ("1" if key[0] == "k" else "0") or key in ("lat_1", "lat_2", "gamma"):
                words.append(key + "=" + value)
        elif key in ("south", "no_uoff", "axis", "to_meter", "units") and value != "m":
            words.append(key + "=" + value if value else key)
    return " ".join(words)


def system_rows(shifts, used):
    query = """select p.auth_name, p.code, p.name, p.geodetic_crs_code, c.method_code, p.deprecated from projected_crs p left join conversion c
        on c.auth_name = p.conversion_auth_name and c.code = p.conversion_code where p.auth_name in ('EPSG', 'ESRI') order by p.code"""
    for authority, code, name, datum, method, deprecated in db.execute(query).fetchall():
        if method in INEXACT or (authority, code) not in EXTRA and (deprecated or authority != "EPSG"):
            continue
        system = load(authority, code)
        text = definition(system)
        if datum not in shifts or not text or system.GetAxisName(None, 0) == "Southing":
            continue
        if method == 1027 and system.GetInvFlattening():  # the sphere's formulas on an ellipsoid
            continue
        box = extent("projected_crs", code, authority)
        local = [s for s in shifts[datum] if holds(s[1], box)]
        # NAD27's boxes overlap: its UTM zones reach far into Canada, but most of their users are south of it.
        if datum == 4267 and ("Alaska" in name or re.search(r"UTM zone 1\dN", name)):
            local = [s for s in shifts[datum] if s[0] == (1176 if "Alaska" in name else 1173)]
        # NAD83 has one meaning everywhere; older datums have a shift for each region.
        if local and local[0] != shifts[datum][0] and datum != 4269:
            used[local[0][0]] = local[0][2]
            text += " shift=%d" % local[0][0]
        prefix, name = load("EPSG", datum).GetName() + " ", name.replace("_", " ") if authority == "ESRI" else name
        yield "%d|%d|%s|%s" % (code, datum, name.removeprefix(prefix) if name.startswith(prefix + "/") else name, text)


def zone_rows():
    """State planes on NAD27 and NAD83 by their FIPS numbers, which ArcInfo's projection files give."""
    query = """select a.alt_name, p.geodetic_crs_code, p.code from alias_name a join projected_crs p on p.auth_name = a.auth_name
        and p.code = a.code where a.table_name = 'projected_crs' and a.auth_name = 'EPSG' order by p.deprecated desc, p.code desc"""
    zones = {}
    for name, datum, code in db.execute(query):
        if match := re.fullmatch(r"NAD_19(27|83)_StatePlane_.*_FIPS_(\d{4})", name):
            zones[int(match[2]), datum] = code
    for zone in sorted({zone for zone, _ in zones}):
        yield "%d|%s|%s" % (zone, zones.get((zone, 4267), ""), zones.get((zone, 4269), ""))


def area_rows(codes):
    """Areas of use, widened to whole degrees. A code whose area is that of the code before gets no row."""
    last = None
    for code in sorted(codes):
        authority = "ESRI" if code >= 32768 else "EPSG"
        _, west, east, south, north = extent("projected_crs", code, authority) or extent("geodetic_crs", code)
        west, south = math.floor(west), math.floor(south)
        area = (west, math.ceil(east) - west, south, math.ceil(north) - south)
        if area != last:
            yield "%d|%d|%d|%d|%d" % (code, *area)
        last = area


def write(name, header, rows):
    with open(os.path.join(os.path.dirname(os.path.abspath(__file__)), name), "w", encoding="utf-8") as file:
        file.write("\n".join([header, *rows]) + "\n")


shifts, used = {}, {}
datums = list(datum_rows(shifts, used))
systems = list(system_rows(shifts, used))
write("datums.txt", "code|name|datum|Esri name|Esri datum|Esri ellipsoid|a|1/f|prime meridian|unit|shift", datums)
write("systems.txt", "code|datum|name|definition", systems)
write("shifts.txt", "code|Helmert parameters|accuracy in metres|area", [used[code] for code in sorted(used)])
write("zones.txt", "FIPS zone|NAD27|NAD83", list(zone_rows()))
write("areas.txt", "code|west|width|south|height", list(area_rows(int(row.split("|")[0]) for row in datums + systems)))
