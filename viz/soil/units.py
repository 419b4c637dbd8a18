"""Units of stress and suction, and their sizes in kPa."""

import re
import unicodedata

from viz.errors import InputError
from viz.soil.arrays import Array

_POUND = 4.4482216152605e-3  # kN
STRESS_UNITS = {
    "Pa": 1e-3,
    "hPa": 0.1,
    "kPa": 1.0,
    "MPa": 1e3,
    "bar": 100.0,
    "psi": _POUND / 0.0254**2,
    "psf": _POUND / 0.3048**2,
    "ksf": 1e3 * _POUND / 0.3048**2,
    "tsf": 2e3 * _POUND / 0.3048**2,  # The short ton, as in US practice.
    "kg/cm²": 98.0665,
    "tf/m²": 9.80665,
    "atm": 101.325,
}
HEAD_UNITS = {"mm": 0.00980665, "cm": 0.0980665, "m": 9.80665}
SUCTION_UNITS = (*STRESS_UNITS, *HEAD_UNITS, "pF")
SHARE_UNITS = {"fraction": 1.0, "%": 0.01}
# In kN, and in mm.
FORCE_UNITS = {"mN": 1e-6, "N": 1e-3, "kN": 1.0, "MN": 1e3, "daN": 0.01, "kgf": 9.80665e-3, "lbf": _POUND}
LENGTH_UNITS = {"µm": 1e-3, "mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4}
VOLUME_UNITS = {"mm³": 1.0, "cm³": 1000.0}

_SPELLINGS = {
    "Pa": "n/m2 pascal pascals па",
    "hPa": "mbar millibar",
    # A joule for each kilogram of water, at 1000 kg/m³, is a kilopascal.
    "kPa": "kn/m2 knm2 kilopascal kilopascals j/kg cbar centibar 千帕 кпа",
    "MPa": "mn/m2 meganewton/m2 n/mm2 megapascal megapascals 兆帕 мпа",
    "bar": "bars dan/cm2",
    "psi": "lb/in2 lbf/in2",
    "psf": "lb/ft2 lbf/ft2",
    "ksf": "kip/ft2 kips/ft2",
    "tsf": "ton/ft2 tons/ft2",
    "kg/cm²": "kg/cm2 kgf/cm2 kp/cm2 ksc кгс/см2",
    "tf/m²": "tf/m2",
    "%": "percent pct vol% %vol vol.% vol.-% vol-% wt% wt.% gew.-% %v/v %w/w g/100g",
    "fraction": "- 1 ratio decimal m3/m3 cm3/cm3 mm3/mm3 cc/cc l/l mm/mm cm/cm m/m in/in g/g kg/kg v/v w/w vol/vol "
    "dimensionless",
    "mN": "millinewton",
    "N": "newton newtons",
    "kN": "kilonewton kilonewtons",
    "MN": "meganewton",
    "kgf": "kg kp",
    "lbf": "lb lbs",
    "µm": "μm um micron microns",
    "mm": "毫米 мм",
    "cm": "厘米 см",
    "in": "inch inches",
    "mm³": "mm3",
    "cm³": "cm3 cc ml",
}
_NAMES = {name.lower(): name for name in (*SUCTION_UNITS, *SHARE_UNITS, *FORCE_UNITS, *LENGTH_UNITS)} | {
    spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
del _NAMES["mn"]  # In lower case it may be either of two.
_NEGATIVE_POWER = re.compile(r"(kn|mn|meganewton|n|j|[ck]?m3|k?gf?|[tl]b?f?|mm)\.?(k?g|[cm]?m|in|ft)-([123])")


def prefixes_in_words(text: str) -> str:
    """With mN and MN written out, so that they stay apart in lower case."""
    return re.sub(r"(?<![A-Za-z])([mM])N\b", lambda m: "millinewton" if m[1] == "m" else "meganewton", text)


def find_unit(text: str) -> str | None:
    """A unit's usual name, from any common spelling.

    >>> find_unit("kN/m^2"), find_unit("[cm H2O]"), find_unit("furlong")
    ('kPa', 'cm', None)
    """
    key = re.sub(r"[\s^()\[\]{}·⋅∙*]", "", prefixes_in_words(unicodedata.normalize("NFKC", text)).lower())
    key = re.sub(
        r"^(mm|cm|m)(of|de|d')?(h2o|h20|water|wc|ws|\.?c\.?[ae]\.?|agua|eau)$", r"\1", re.sub("[−–—]", "-", key)
    )
    if power := _NEGATIVE_POWER.fullmatch(key):
        top, bottom, exponent = power.groups()
        key = f"{top}/{bottom}{exponent.strip('1')}"
    return _NAMES.get(key)


def stress_unit(text: str) -> str:
    name = find_unit(str(text))
    if name not in STRESS_UNITS:
        raise InputError(f"{text!r} is not a unit of stress. Choose from: {', '.join(STRESS_UNITS)}.")
    return name


def convert(values: Array, unit: str) -> Array:
    """To kPa, or to a fraction."""
    if unit == "pF":
        return 10.0 ** values.clip(max=20) * HEAD_UNITS["cm"]
    return values * (STRESS_UNITS | HEAD_UNITS | SHARE_UNITS)[unit]
