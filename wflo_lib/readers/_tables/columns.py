"""The columns that a table may have: their names, as people write them, and their units."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from . import prices


@dataclass(frozen=True, eq=False)
class Column:
    """A quantity to look for in a table's header.

    Attributes
    ----------
    pattern
        Matches a heading in lower case, with its unit and all but letters and digits taken out.
        Every repeat in it is bounded or possessive, so that no heading can make it slow.
    units
        The factor from each unit to ours. A column with none holds text.
    words
        Words that stand for numbers.
    vague
        Matches the headings that give way to any other, as a lone letter does.
    has_height
        Whether it is measured at a height, which a number in its heading may give.
    flag
        The flag that names its heading, if there is one.
    hemispheres
        For a latitude or a longitude, the letters of its positive and negative sides.
    parse_unit
        Finds the unit in a heading, where units have too many spellings to list.
    unit_advice
        What to do about an unknown unit, if that is not to write a known one.
    """

    name: str
    pattern: str
    units: Mapping[str, float] = field(default_factory=dict)
    words: Mapping[str, float] = field(default_factory=dict)
    vague: str = ""
    has_height: bool = False
    flag: str = ""
    hemispheres: str = ""
    parse_unit: Callable[[str], str] | None = None
    unit_advice: str = ""

    @cached_property
    def regex(self) -> re.Pattern[str]:
        """The pattern, compiled."""
        return re.compile(self.pattern)


def _units(*groups: tuple[str, float]) -> dict[str, float]:
    return {unit: factor for spellings, factor in groups for unit in spellings.split()}


DEGREES = _units(("deg ° o degree degrees degn dege °n °e °t degt dd decimaldegrees grad", 1.0))
SEXAGESIMAL = _units(("dms ddm dmm degmin degminsec ddmmss ddmm.mmm", 1.0))
SPEED_UNITS = _units(
    ("m/s ms mps ms1 m/sec meters/second metres/second meter/second metre/second", 1.0),
    ("km/h kmh kph kmph km/hr kmh1 kilometres/hour kilometers/hour", 1 / 3.6),
    ("knots kn kt kts knt knot", 1852 / 3600),
    ("mph mp/h mi/h miles/hour", 0.44704),
    ("0.1m/s 0.1ms1 dm/s", 0.1),
    ("cm/s cms1", 0.01),
    ("ft/s fts1", 0.3048),
)
_LENGTH = _units(
    ("m metre metres meter meters me mn", 1.0),
    ("km", 1e3),
    ("ft feet foot", 0.3048),
    ("ftus usft usfeet ussurveyfeet ussurveyfoot ussurveyft surveyfeet", 1200 / 3937),
)
_ANGLE = DEGREES | _units(
    ("rad radians", 180 / math.pi),
    ("10sdeg 10sdegrees 10sofdeg 10sofdegrees tensofdeg tensofdegrees", 10.0),
)
_SHARE = _units(("fraction 01", 1.0), ("% pct percent", 0.01), ("‰ permille /mille", 0.001))
# Frequencies in these have no whole that they must sum to.
COUNT_UNITS = _units(("hours h hrs h/a h/yr h/year hours/year count counts", 1.0))
_COMPASS_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"

CRS_NAME = r"(utm(zone)?(\d\d?[ns]?)?|wgs84|etrs89|epsg\d++)"
# Words around a coordinate's name, as in turbine_x and Easting UTM32.
_AFFIX = rf"(turbine|wtg?|pos|position|coord|coordinate|koordinate|point|{CRS_NAME}){{0,4}}"
# A mast's channels carry a height, and often a boom's letter: Spd80mN, WS_100m_Avg.
_SENSOR = r"(mean|avg|average|hourly|hub(height)?|hh|(at)?\d++(m(?!ph|ax|sd)[a-z]{0,2})?){0,4}"

X = Column("x", rf"{_AFFIX}(x|(x)?east(ings?)?x?|e|rechtswert){_AFFIX}", _LENGTH | DEGREES)
Y = Column("y", rf"{_AFFIX}(y|(y)?north(ings?)?y?|n|hochwert){_AFFIX}", _LENGTH | DEGREES)
LONGITUDE = Column(
    "longitude",
    rf"{_AFFIX}x?(lon|long|lng|longitude){_AFFIX}",
    DEGREES | SEXAGESIMAL,
    hemispheres="EW",
)
LATITUDE = Column(
    "latitude", rf"{_AFFIX}y?(lat|latitude){_AFFIX}", DEGREES | SEXAGESIMAL, hemispheres="NS"
)
# An angle's minutes, seconds and hemisphere, where each has a column of its own.
ANGLE_PARTS = {
    angle: (
        Column(f"{angle.name}'s minutes", rf"{name}(m|min|mins|minutes?)"),
        Column(f"{angle.name}'s seconds", rf"{name}(s|sec|secs|seconds?)"),
        Column(
            f"{angle.name}'s hemisphere", rf"{name}(hem|hemi|hemisphere|dir|ref)|{name}?{sides}"
        ),
    )
    for angle, name, sides in [
        (LONGITUDE, "(lon|long|longitude)", "ew"),
        (LATITUDE, "(lat|latitude)", "ns"),
    ]
}
NAME = Column("name", r"(turbine|wtg?)?(name|label)s?|title", vague="title")
IDENTIFIER = Column("id", r"(turbine|wtg?)?(id|identifier|no|nr|number)|turbine|wtg?|tag|caseid")
MODEL = Column("model", r"(turbine|wtg?)(type|model)|type|t?model", vague="type")
HUB_HEIGHT = Column("hub height", r"hubheight(m)?|thh")
DIAMETER = Column("diameter", r"(rotor)?diameter(m)?|trd")
POLYGON = Column("polygon", r"(poly|polygon|part|parcel|ring|zone|area|region)(id|no|name|index)?")
KIND = Column("kind", r"kind|type|role")
LINE = Column("line", r"(line|polyline|road|track|path)(id|no|name|index)?")
GEOMETRY = Column("geometry", r"(geometry|geom|shape)(type)?")
DWELLING = Column("dwelling", r"(dwelling|house|receptor|receiver)(id|no|name)?|address")
NOISE_LIMIT = Column("noise limit", r"(noise|sound)?(limit|max(imum)?(?=db))(level)?(in)?(dba?)?")
DEPTH = Column(
    "depth",
    r"(water|sea(bed|floor))?(depth|elevation|elev|height|level)|bathymetry|bathy|z|tiefe",
    _LENGTH | {"fathoms": 1.8288},
    vague=r"elevation|elev|height|level",
)

# What tells a layout's turbines from its other points.
POINT_TYPE = Column("type", r"type|typ")
_THING = r"(point|asset|feature|structure|object|node|item)"
POINT_KIND = Column("kind", rf"kind|role|{_THING}(type|kind)")
CATEGORY = Column("category", rf"category|class|layer|{_THING}", vague=f"layer|{_THING}")
DESCRIPTION = Column("description", r"desc(ription)?")
SUBSTATION_ID = Column("substation", r"(substation|oss)(id|name)?")
IS_SUBSTATION = Column("is substation", r"is(substation|oss)")
STRING = Column("string", r"string")
CABLE_TO = Column("cable to", r"cableto")
CABLE_PATH = Column("cable path", r"cablewkt")

# What tells one place's wind from another's, in a table that holds several.
LOCATIONS = (
    Column("x", r"x|easting|lon(gitude)?"),
    Column("y", r"y|northing|lat(itude)?"),
    Column("height", r"height|(pressure|model)?level"),
    Column("station", r"(turbine|stations?)(id)?|wtg?|stn"),
)
_TIME_WORDS = (
    r"(date|time|stamp|datum|zeit|stempel|ts|t|utc|local|gmt|start|end|valid|and|year|mess)"
)
TIME = Column("time", rf"(?!year$){_TIME_WORDS}{{1,5}}\d*+|yyyymmdd(hh)?(mm)?|dt|dtiso")
CLOCK = Column("time of day", TIME.pattern)  # takes the second of two such columns
CALENDAR = (
    Column("year", r"year|yr|yy|yyyy|jahr"),
    Column("month", r"month|mon?|mm|monat"),
    Column("day", r"day|dy|dd|tag"),
    Column("hour", r"hour|hr|hh|stunde"),
    Column("minute", r"minute|min?|mn|mm"),
)
GUST = Column("gust", r"wpgt")  # only Meteostat calls it that, and its speeds are in km/h


def _component(name: str, letter: str, words: str) -> Column:
    ending = r"(wi?nd|grd|as?)?(speed|comp|component(ofwind)?)?"
    names = rf"(wind(speed)?)?({letter}|{words}){ending}"
    return Column(
        name, _SENSOR + names + _SENSOR, SPEED_UNITS, has_height=True, flag="--speed-column"
    )


EASTWARD = _component("eastward speed", "u", "eastward|zonal")
NORTHWARD = _component("northward speed", "v", "northward|meridional")
SPEED = Column(
    "speed",
    rf"{_SENSOR}((horizontal)?(wind)?(speed|spd|velocity|geschwindigkeit)s?|wind|wsp?d?|v|ff){_SENSOR}",
    SPEED_UNITS,
    vague="wind",
    has_height=True,
    flag="--speed-column",
)
DIRECTION = Column(
    "direction",
    rf"{_SENSOR}((wind(from)?)?(direction|dir|richtung)s?(from)?|wd|wdir|theta|dd){_SENSOR}"
    r"|(sector|wind)?(centre|center|angle|bearing|azimuth)|(centre|center)angle|sector",
    _ANGLE,
    {point: 22.5 * i for i, point in enumerate(_COMPASS_POINTS.split())},
    vague=r"dd|(sector|wind|centre|center)?(centre|center|angle|bearing|azimuth)?",
    has_height=True,
    flag="--direction-column",
)
PROBABILITY = Column(
    "probability",
    r"(sector|relative|rel)?(probability|prob|frequency|freq|freqval|p|f|percent|share|weight)",
    _SHARE | COUNT_UNITS,
)
WEIBULL_A = Column(
    "weibull_a", r"(weibull)?(a|c|scale|scalea|ascale)(weibull|parameter)?", SPEED_UNITS
)
WEIBULL_K = Column("weibull_k", r"(weibull)?(k|shape|shapek|kshape)(weibull|parameter)?", {"": 1})

# In pascals, and in steps of a kelvin. A pressure reduced to sea level is not among these.
PRESSURE = Column(
    "pressure",
    rf"{_SENSOR}((surface|station)?(air|atmospheric|barometric)?(pressure|press?)|baro|bp|sp|ps|p"
    rf"|luftdruck){_SENSOR}",
    _units(
        ("pa", 1.0),
        ("hpa mbar mb millibar millibars", 100.0),
        ("kpa", 1e3),
        ("bar", 1e5),
        ("atm", 101_325.0),
        ("mmhg", 133.322),
        ("inhg", 3386.39),
    ),
    has_height=True,
)
TEMPERATURE = Column(
    "temperature",
    rf"{_SENSOR}((air|ambient)?(temperature?|temp)|atmp|t(?=\d)|tair){_SENSOR}",
    _units(
        ("k kelvin degk °k c °c degc degreesc celsius", 1.0),
        ("f °f degf degreesf fahrenheit", 5 / 9),
    ),
    has_height=True,
)
DENSITY = Column(
    "density",
    rf"{_SENSOR}((air)?density|rho){_SENSOR}",
    _units(("kg/m3 kgm3", 1.0)),
    has_height=True,
)

CURVE_SPEED = Column("speed", f"{SPEED.pattern}|u", SPEED_UNITS, vague="wind")
POWER = Column(
    "power",
    r"(electric(al)?|active)?(power|p|leistung|output)(output)?",
    _units(("kw kilowatts", 1.0), ("w watt watts", 1e-3), ("mw megawatts", 1e3)),
)
POWER_COEFFICIENT = Column("cp", r"cp|powercoef(f|ficient)?(cp)?|cppowercoefficient", _SHARE)
THRUST = Column("ct", r"ct|thrustcoef(f|ficient)?(ct)?|ctthrustcoefficient", _SHARE)
THRUST_FORCE = Column(
    "thrust", r"(rotor)?thrust(force)?", _units(("kn", 1e3), ("n", 1.0), ("mn", 1e6))
)

BAND = Column(
    "frequency",
    r"(octave)?(band)?(centre|center|mid)?(frequency|freq|f|band|octave)|hz",
    _units(("hz", 1.0), ("khz", 1e3)),
    {f"{khz}k": 1e3 * khz for khz in (1, 2, 4, 8, 16)},
)
SOUND_LEVEL = Column(
    "level",
    r"(aweighted)?((sound)?(power)?level|soundpower|lwa?|swl|dba?)",
    _units(("dba db dbz dbc dblin a", 1.0)),
)

_CABLE_LIMIT = r"(cable)?(max(imum)?)?"
CABLE_CAPACITY = Column(
    "capacity",
    rf"{_CABLE_LIMIT}(capacity|(n|no|num|number|capacity|capacityin)?(of)?(turbines|wtgs)"
    r"(supplied|perstring|percable)?)",
    _units(("turbines turbine wtgs", 1.0)),
    vague=f"{_CABLE_LIMIT}capacity",
    unit_advice="give the capacity as a number of turbines: divide a rating in MW or MVA by a "
    "turbine's, and for amps, the MVA are 1.732 × kV × A / 1000",
)
CABLE_PRICE = Column(
    "price",
    r"(cable|unit|laid|installed){0,2}(price|cost).{0,80}",
    prices.UNITS,
    parse_unit=prices.unit_in,
    unit_advice="give the money and the length that it buys, as in €/m, k€/km or $/ft",
)
CABLE_NAME = Column("name", r"(cable)?(name|type|label)|cable")
