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
}
HEAD_UNITS = {"mm": 0.00980665, "cm": 0.0980665, "m": 9.80665}
SUCTION_UNITS = (*STRESS_UNITS, *HEAD_UNITS, "pF")
SHARE_UNITS = {"fraction": 1.0, "%": 0.01}
# In kN, and in mm.
FORCE_UNITS = {"N": 1e-3, "kN": 1.0, "daN": 0.01, "kgf": 9.80665e-3, "lbf": _POUND}
LENGTH_UNITS = {"µm": 1e-3, "mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4}

_SPELLINGS = {
    "Pa": "n/m2 pascal pascals",
    "hPa": "mbar",
    "kPa": "kn/m2 knm-2 knm2 kilopascal kilopascals",
    "MPa": "mn/m2 n/mm2 megapascal megapascals",
    "bar": "bars",
    "psi": "lb/in2 lbf/in2",
    "psf": "lb/ft2 lbf/ft2",
    "ksf": "kip/ft2 kips/ft2",
    "tsf": "ton/ft2 tons/ft2",
    "kg/cm²": "kg/cm2 kgf/cm2 kp/cm2 ksc",
    "%": "percent pct vol% %vol",
    "fraction": "- 1 ratio decimal m3/m3 cm3/cm3 mm/mm m/m in/in g/g v/v dimensionless",
}
_NAMES = {name.lower(): name for name in (*SUCTION_UNITS, *SHARE_UNITS, *FORCE_UNITS, *LENGTH_UNITS)} | {
    spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()
}


def find_unit(text: str) -> str | None:
    """A unit's usual name, from any common spelling.

    >>> find_unit("kN/m^2"), find_unit("[cm H2O]"), find_unit("furlong")
    ('kPa', 'cm', None)
    """
    key = re.sub(r"[\s^()\[\]{}·*]", "", unicodedata.normalize("NFKC", text).lower())
    key = re.sub(r"^(mm|cm|m)(of)?(h2o|h20|water|wc|ws)$", r"\1", re.sub("[−–—]", "-", key))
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
