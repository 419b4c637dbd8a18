"""Depths in metres, whatever unit the file gives them in."""

import re
from collections.abc import Iterator, Sequence

from viz.lab.notes import doubt
from viz.lab.records.ags.records import Record

_HEADINGS = ("SAMP_TOP", "SPEC_DPTH", "GEOL_TOP", "GEOL_BASE")
_METRES_IN = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_SPELLINGS = {"metre": "m", "meter": "m", "feet": "ft", "foot": "ft", "'": "ft", "inch": "in", "inche": "in"}
_BELOW_GROUND = re.compile(r"\s*\(?(bgl|bgs)\)?$")
_NUMBER = re.compile(r"-?\d{1,9}([.,]\d*)?", re.A)


def _unit(written: str) -> str | None:
    """
    >>> _unit("Feet"), _unit("m bgl"), _unit("metres"), _unit("kPa")
    ('ft', 'm', 'm', None)
    """
    name = _BELOW_GROUND.sub("", written.lower()).rstrip(".").removesuffix("s")
    return name if name in _METRES_IN else _SPELLINGS.get(name)


def convert_depths(records: Sequence[Record]) -> None:
    """Rewrites the cells, so that groups in different units still agree on which sample is which."""
    stated = {_unit(record.units.get(heading, "")) for record in records for heading in _HEADINGS} - {None}
    # A depth with no unit is in the one that the rest of the file uses, or else in the dictionary's.
    usual = (stated.pop() if len(stated) == 1 else None) or "m"
    for record in records:
        for heading in record.cells.keys() & _HEADINGS:
            if not record.units.get(heading):
                record.units[heading] = usual
            unit, cell = _unit(record.units[heading]) or "m", record.cells[heading]
            if unit != "m" and _NUMBER.fullmatch(cell):
                # Samples and layers are rounded alike, so that a sample on a boundary stays on it.
                record.cells[heading] = f"{float(cell.replace(',', '.')) * _METRES_IN[unit]:.2f}"


def depth_notes(record: Record) -> Iterator[str]:
    written = record.units.get("SAMP_TOP", "m")
    if _unit(written) is None:
        yield doubt(f"SAMP_TOP is in {written[:20]!r}, which was not understood, and is assumed to be metres.")
    elif _unit(written) != "m":
        yield f"Depths are converted from {_unit(written)} to m."
