"""A text as rows of cells."""

import csv
import functools
import re
from collections.abc import Iterable, Iterator

from viz.lab.grid.numbers import is_number

Row = list[str]
WIDE, SPACE = "wide", "space"
_SEPARATORS = ("\t", ";", "|", ",", WIDE, SPACE)
WIDE_GAP = re.compile(r" *\t\s*| {2,}")
_SEVERAL_NUMBERS = re.compile(r"\s*[\d.,eE+-]*\d(?:[\s;]+[\d.,+-][\d.,eE+-]*)+\s*")


def lines_of(text: str) -> Iterator[str]:
    """Lines with their ends, a block at a time, so that a large file is not held twice."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 1_000_000) + 1 or len(text)
        yield from re.findall(r"[^\n]*\n|[^\n]+", text[start:end])
        start = end


def split_rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == SPACE:
        return (line.split() for line in lines)
    if separator == WIDE:
        return (WIDE_GAP.split(line.strip()) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def head_rows(head: list[str], separator: str) -> list[Row]:
    try:
        return list(split_rows(head, separator))
    except csv.Error:
        return []


def find_separator(head: list[str]) -> str:
    """The separator that leaves the most rows of clean numbers. Among equals, the least ambiguous."""
    return _best_separator(tuple(head))


@functools.lru_cache(maxsize=32)  # A file is read again for each guess and each choice.
def _best_separator(head: tuple[str, ...]) -> str:
    def score(separator: str) -> tuple[int, int]:
        rows = head_rows(list(head), separator)
        numbers = [sum(map(is_number, row)) for row in rows]
        joined = [any(len(c) < 200 and _SEVERAL_NUMBERS.fullmatch(c) and not is_number(c) for c in r) for r in rows]
        clean = [count for count, bad in zip(numbers, joined, strict=True) if not bad]
        return sum(count > 1 for count in clean), sum(count > 0 for count in clean)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    column = 0 if max(several for several, _ in scores.values()) > 0.5 * max(one for _, one in scores.values()) else 1
    best = max(found[column] for found in scores.values())
    return next(name for name, found in scores.items() if found[column] >= (best if name == WIDE else 0.6 * best))
