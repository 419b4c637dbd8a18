"""A column that plainly names soils. It has no role, but several soils must not pass for one in silence."""

import re
from collections.abc import Iterable

import numpy as np

from viz.lab.grid.cell_errors import is_error
from viz.lab.meaning.table import Table
from viz.lab.meaning.vocabulary import without_accents
from viz.lab.notes import doubt
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.tests import Tests

SOIL = "soil"
_HEADER = re.compile(
    r"(soil|material|stratum|strata|geology|geological|formation|lithology|uscs)"
    r"( ?(type|name|id|no|class|classification|group|code|unit|symbol|description))?"
    r"|(type of |tipo d[eio] |type de |nature du )?(soil|solo|suelo|sol|terreno|material|materiale|materiau)"
    r"|camada|estrato|couche|strato|schicht|boden(art|gruppe)?|土[类類质質性名]|土的?名称|土[样層层](类型|名称?)|地[层層]"
)


def soil_column(table: Table) -> int | None:
    for index, header in enumerate(table.headers):
        if _HEADER.fullmatch(" ".join(re.split(r"[\s_.:-]+", without_accents(header.casefold()))).strip()):
            return index
    return None


def soils_in(table: Table, column: int, rows: Array) -> Array:
    """The soil of each of `rows`. A blank cell is taken to repeat the one above, as merged cells do."""
    spellings: dict[str, str] = {}
    soils, soil = [], ""
    for _, chunk in table.chunks():
        for row in chunk:
            cell = " ".join(row[column].split()) if column < len(row) else ""
            if cell and not is_error(cell):
                soil = spellings.setdefault(cell.casefold(), cell)
            soils.append(soil)
    return np.array(soils, dtype=object)[rows - table.first_row]


def with_soils(tests: Tests, column: str, labels: Iterable[str]) -> Tests:
    """The tests, marked if they are of several soils. A label for each test alone names specimens, and not soils."""
    soils = list(dict.fromkeys(filter(None, labels)))
    if not 1 < len(soils) < len(tests):
        return tests
    note = doubt(
        f"'{column}' names {len(soils)} soils, which are assumed to be one set. Split them", Remedy(by=column), "."
    )
    return tests.replace(soils=(column, soils), notes=[*tests.notes, note])
