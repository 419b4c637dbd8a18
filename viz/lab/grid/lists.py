"""A settings (INI) file that holds its readings as lists, as some testing machines write, turned into tables."""

import re
from collections import defaultdict
from itertools import zip_longest

from viz.lab.grid.numbers import is_blank, is_number
from viz.lab.grid.rows import Row, lines_of

_LINE = re.compile(r"\[(?P<section>[^\]]*)\]|[;#].*|(?P<name>[^=]{1,200})=(?P<value>.*)|")
_FEWEST_READINGS = 3


def _readings(value: str) -> list[str]:
    """The cells of a list of numbers, or none. Beside another separator, a comma is a decimal mark."""
    separator = next((each for each in ";|\t" if each in value), "," if ", " in value or " " not in value else None)
    cells = [cell.strip() for cell in value.split(separator)]
    is_list = sum(map(is_number, cells)) >= _FEWEST_READINGS and all(is_number(c) or is_blank(c) for c in cells[:50])
    return cells if is_list else []


def tables_of_lists(text: str) -> dict[str, list[Row]]:
    """The rows of a table for each section with several lists. There are none if the text is no such file.

    The other settings stand above each table, in the rows that have the numbers of their lines.

    >>> tables_of_lists("[Shear]\\nMass=9\\nx=0,1,2\\ny=0,5,7")["Shear"]
    [[], ['Mass', '9'], [], [], ['x', 'y'], ['0', '0'], ['1', '5'], ['2', '7']]
    """
    section, settings = "", []
    lists: dict[str, dict[int, Row]] = defaultdict(dict)
    for place, line in enumerate(lines_of(text)):
        found = _LINE.fullmatch(line.strip())
        if not found:
            return {}
        section = found["section"] or section
        name, value = (found["name"] or "").strip(), (found["value"] or "").strip(' \t"')
        settings.append([name, value[:1000]] if name else [])
        if readings := _readings(value):
            lists[section][place] = [name, *readings]
    tables = {section: columns for section, columns in lists.items() if len(columns) > 1}
    places = {place for columns in tables.values() for place in columns}
    above = [[] if place in places else row for place, row in enumerate(settings)]
    return {
        section: [*above, *map(list, zip_longest(*columns.values(), fillvalue=""))]
        for section, columns in tables.items()
    }
