"""Columns of text that name a unit on each row."""

from collections.abc import Collection

from viz.errors import InputError
from viz.lab.meaning.table import Table
from viz.soil.arrays import Array
from viz.soil.units import STRESS_UNITS, find_unit

_MOST_COLUMNS = 60


def unit_by_row(table: Table, index: int, rows: Array, allowed: Collection[str]) -> str | None:
    """The unit that a column of units gives the column at `index`: the one to its right, or else the nearest."""
    wanted, texts = set(rows.tolist()), dict[int, set[str]]()
    places = list(range(min(len(table.headers), _MOST_COLUMNS)))
    for first, chunk in table.chunks():
        body = [row for number, row in enumerate(chunk, first) if number in wanted]
        for place in places:
            texts.setdefault(place, set()).update(row[place].strip() for row in body if place < len(row))
        # A length is a suction's unit only beside it. Elsewhere it may be a depth's.
        places = [
            place
            for place in places
            if all(find_unit(text) in (allowed if place == index + 1 else STRESS_UNITS) for text in texts[place] - {""})
        ]
        if not places:
            return None
    places = [place for place in places if texts[place] - {""}]
    if not places:
        return None
    place = min(places, key=lambda place: (abs(place - index), place < index))
    units = sorted({str(find_unit(text)) for text in texts[place] - {""}})
    if len(units) > 1:
        raise InputError(
            f"{table.label(place)} gives the rows different units: {', '.join(units)}. Convert {table.label(index)} "
            "to one unit, or give each unit a sheet of its own."
        )
    return units[0]
