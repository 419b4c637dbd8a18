"""Cells to numbers, under one decimal mark for the whole table."""

import functools
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from viz.soil.arrays import Array
from viz.soil.units import find_unit

MISSING = frozenset(
    ["", "-", "--", "---", "—", "–", ".", "nan", "-nan", "<na>", "null", "none", "nil", "missing"]
    + [form.format(letter) for letter in "adm" for form in ("n{}", "n/{}", "n.{}", "n.{}.")]
)
_GAPS = " '’"
_NUMBER = re.compile(
    rf"([+-]?(?:\d{{1,3}}(?:[{_GAPS}]\d{{3}})+(?![\d])[\d.,]*|\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.S
)
_PLAIN = {"point": re.compile(r"[\d\s.eE+-]*", re.A), "comma": re.compile(r"[\d\s,eE+-]*", re.A)}
_FORMS = {
    mark: re.compile(rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{group}{_GAPS}]\d{{3}})+|\d*)(?:[{sign}]\d*)?(?:[eE][+-]?\d+)?")
    for mark, sign, group in (("point", ".", ","), ("comma", ",", "."))
}
_LONGEST = 80


def split_number(cell: str) -> tuple[str, str | None] | None:
    """A cell's digits and the unit written after them, or None if it is no number.

    >>> split_number(" −1 200,5 kPa"), split_number("12O")
    (('-1 200,5', 'kPa'), None)
    """
    if len(cell) > _LONGEST:
        return None
    text = unicodedata.normalize("NFKC", cell).strip().lstrip("'").replace("−", "-").replace("–", "-")
    found = _NUMBER.fullmatch(text)
    if not found:
        return None
    digits, after = found.groups()
    unit = find_unit(after) if after and after not in ("-", "1") else None
    return (digits, unit) if unit or not after else None


def is_number(cell: str) -> bool:
    return len(cell) <= _LONGEST and _is_short_number(cell)


def is_bare_number(cell: str) -> bool:
    """With no unit after it, as a label such as "50 kPa" has."""
    return is_number(cell) and (split_number(cell) or ("", None))[1] is None


def holds_numbers(cell: str) -> bool:
    """One number, or a list of them that the table's own separator does not split.

    >>> holds_numbers("0.5,0.7,0.9"), holds_numbers("12 NA 14"), holds_numbers("Test 2")
    (True, True, False)
    """
    parts = [part for part in re.split(r"[\s,;|]+", cell[:1000]) if not is_blank(part)]
    return is_number(cell) or (bool(parts) and all(map(is_number, parts[:20])))


def is_blank(cell: str) -> bool:
    """Empty, or one of the ways of writing that there is no value, such as NA."""
    return cell.strip().lower() in MISSING


@functools.lru_cache(maxsize=1 << 15)  # Each layout that is tried asks about the same cells.
def _is_short_number(cell: str) -> bool:
    found = split_number(cell)
    return found is not None and bool(marks_of(found[0]))


def marks_of(digits: str) -> set[str]:
    """The decimal marks under which `digits` is a number."""
    return {mark for mark, form in _FORMS.items() if form.fullmatch(digits)}


def parse(digits: str, mark: str) -> float | None:
    if not _FORMS[mark].fullmatch(digits):
        return None
    group = "," if mark == "point" else "."
    value = float(re.sub(f"[{group}{_GAPS}]", "", digits).replace(",", "."))
    return value if abs(value) < 1e300 else None


def parse_plain(cells: Sequence[str], mark: str) -> Array | None:
    """The quick way for a stretch of cells that are all bare numbers; None if any needs a closer look."""
    text = "\n".join(cells)
    if not _PLAIN[mark].fullmatch(text):
        return None
    try:
        values = np.array(cells if mark == "point" else text.replace(",", ".").split("\n"), dtype=float)
    except ValueError:
        return None
    return values if len(values) == len(cells) and (np.abs(values) < 1e300).all() else None
