"""Rows that summarise the tests above them, told by their numbers and so in any language."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from viz.lab.grid.numbers import is_blank, is_number, split_number
from viz.lab.grid.rows import Row
from viz.soil.arrays import Array

_MEAN, _DEVIATION, _SUM = "mean", "standard deviation", "sum"
_MOST_UNLABELLED = 4
_REPEATS = ("the minimum", "the maximum", "the median")


def rounding_of(cell: str, mark: str) -> float:
    """Half a unit in the last digit that is written.

    >>> rounding_of("116,7", "comma"), rounding_of("50 kPa", "point")
    (0.05, 0.5)
    """
    digits = (split_number(cell) or ("0", None))[0].replace(".", "" if mark == "comma" else ".")
    digits = "".join(letter for letter in digits.replace(",", "." if mark == "comma" else "") if letter not in " '’")
    try:
        return 0.5 * 10.0 ** min(int(Decimal(digits).as_tuple().exponent), 0)
    except ArithmeticError:
        return 0.0


def _statistics(tests: Array) -> Iterator[tuple[str, Array]]:
    yield _MEAN, tests.mean(axis=0)
    yield _DEVIATION, tests.std(axis=0, ddof=1)
    yield _DEVIATION, tests.std(axis=0)
    yield _SUM, tests.sum(axis=0)
    yield "minimum", tests.min(axis=0)
    yield "maximum", tests.max(axis=0)
    yield "median", np.median(tests, axis=0)


def _statistic(row: Array, rounding: Array, tests: Array, *, is_labelled: bool) -> str:
    """Which statistic of `tests` the row is, if any. A real test may well be the middle one, or the largest."""
    known = np.isfinite(row) & np.isfinite(tests).all(axis=0)
    row, rounding, tests = row[known], rounding[known], tests[:, known]
    if len(tests) < (2 if is_labelled else 3) or not (varies := np.ptp(tests, axis=0) > 0).any():
        return ""
    for name, values in _statistics(tests):
        agrees = (np.abs(row - values) <= rounding * 1.001) | (~varies & (row == tests[0]))
        # Nobody sets a stress to 116.7 kPa, so a mean that had to be rounded was worked out.
        is_rounded = agrees & varies & ~np.isclose(row, values) & (name in (_MEAN, _DEVIATION))
        if is_labelled:
            if agrees.all() or (is_rounded.any() and agrees[varies].mean() > 0.5):
                return name
        elif agrees.all() and varies.sum() > 1:
            is_worked_out = is_rounded.sum() > 1 and not (tests == row).all(axis=1).any()
            if name == _DEVIATION or is_worked_out or (name == _SUM and len(tests) > 3):
                return name
    return ""


def _is_labelled_apart(row: Row, tests: Sequence[Row], following: Row) -> bool:
    """Whether it has a word where the tests have numbered names, letters, one shared word or nothing.

    A word that the `following` row shares is the name of the next soil.
    """
    for index, cell in enumerate(row):
        if is_blank(cell) or is_number(cell):
            continue
        others = {test[index].strip() if index < len(test) else "" for test in tests}
        is_word = not any(map(str.isdigit, cell)) and not (len(cell.strip()) == 1 and cell.isascii())
        are_numbered = all(len(other) < 2 or any(map(str.isdigit, other)) for other in others)
        is_word = is_word and list(following[index : index + 1]) != [cell]
        return is_word and cell.strip() not in others and (are_numbered or len(others) == 1)
    return False


def summaries(rows: Sequence[Row], numbers: Array, values: Array, rounding: Array) -> dict[int, str]:
    """What each summary is, by its place among `rows`, whose numbers in the file are `numbers`."""
    names: dict[int, str] = {}
    tests: list[int] = []
    block: list[int] = []
    labelled = set()
    for at, row in enumerate(rows):
        if tests and _is_labelled_apart(
            row, [rows[test] for test in tests], rows[at + 1] if at + 1 < len(rows) else []
        ):
            labelled.add(at)
        name = ""
        if at in labelled or at >= len(rows) - _MOST_UNLABELLED:
            is_labelled = at in labelled or at - 1 in names
            for above in (tests, block):
                name = name or _statistic(values[at], rounding[at], values[above], is_labelled=is_labelled)
        if name:
            names[at] = f"the {name}"
        elif at in labelled and at - 1 in names and at >= len(rows) - _MOST_UNLABELLED:
            names[at] = "a further summary"
        else:
            follows_on = bool(tests) and numbers[at] == numbers[tests[-1]] + 1
            block = [*block, at] if follows_on else [at]
            tests.append(at)
    # A lone row that repeats the least, the greatest or the middle test may be a second test at those stresses.
    names = {at: name for at, name in names.items() if name not in _REPEATS or {at - 1, at + 1} & names.keys()}
    # With no label, only the rows that end the table are summaries.
    last_test = tests[-1] if tests else 0
    return {at: name for at, name in names.items() if at in labelled or at > last_test}
