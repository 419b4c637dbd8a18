"""Numbers as a user types them.

In a box of the page a lone comma between digits is a decimal comma, and a semicolon, a space or a comma with a space
parts the numbers of a list. In a flag, where a space would end the argument, every comma of a list parts two numbers.
"""

import math
import re
from collections.abc import Iterable
from typing import Any

from viz.errors import InputError

_DECIMAL_COMMA = re.compile(r"[-−+]?\d*,\d+([eE][-−+]?\d+)?")
_THOUSANDS = re.compile(r"[-−+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_THOUSANDS_BY_POINTS = re.compile(r"[-−+]?[1-9]\d{0,2}(\.\d{3})+,\d+")
# No number of a list is written 000 or 050, so the space before one may mark thousands.
_THOUSANDS_BY_SPACES = re.compile(r"(?<![\d.,])[-−+]?[1-9]\d{0,2}(\s\d{3})*\s0\d\d(\s\d{3})*(?!\d)")
_COMMA_AFTER_SPACE = re.compile(r"([^\s;]*\d)\s+,(\d+)")


def _floats(parts: Iterable[Any]) -> list[float]:
    """Empty unless every part is a finite number."""
    try:
        found = [float(str(part).replace("−", "-")) for part in parts]
    except ValueError:
        return []
    return found if all(map(math.isfinite, found)) else []


def _not_numbers(value: Any, what: str) -> InputError:
    return InputError(what, f" takes numbers with a decimal point, such as 12.5, not {value!r}.")


def _in_doubt(text: str, readings: Iterable[str], what: str) -> InputError:
    return InputError(what, f": {text} may be {' or '.join(readings)}. Write one of those.")


def parse_numbers(value: Any, what: str) -> list[float]:
    """One number or several, from a list or from a flag's text.

    >>> parse_numbers("10,70,300", "state")
    [10.0, 70.0, 300.0]
    """
    parts = re.split(r"[,;\s]+", value.strip(" ,;")) if isinstance(value, str) else value
    if not (found := _floats(parts if isinstance(parts, list | tuple) else [parts])):
        raise _not_numbers(value, what)
    return found


def _words(text: str) -> list[str]:
    return [word for word in re.split(r",*[;\s]+", f"{text} ") if word]


def _as_one_number(word: str) -> list[str]:
    """Each number that a word with commas may be, written with none."""
    readings = [word.replace(",", "")] if _THOUSANDS.fullmatch(word) else []
    if _DECIMAL_COMMA.fullmatch(word) or _THOUSANDS_BY_POINTS.fullmatch(word):
        readings.append(word.replace(".", "").replace(",", "."))
    return readings


def parse_number(value: Any, what: str) -> float:
    """One number, from a box or a flag, with a decimal point or comma. A comma that may mark thousands is refused."""
    if isinstance(value, str) and len(words := _words(value)) == 1 and _DECIMAL_COMMA.fullmatch(word := words[0]):
        value, *others = readings = _as_one_number(word)
        if others:
            raise _in_doubt(word, readings, what)
    found = parse_numbers(value, what)
    if len(found) > 1:
        raise InputError(what, f" takes one number with a decimal point, such as 12.5, not {value!r}.")
    return found[0]


def _readings(word: str) -> list[str]:
    """All that a word of a list may mean, each as it could be written with no doubt."""
    readings, parts = _as_one_number(word), word.split(",")
    # A lone comma is decimal, unless it may mark thousands. Even then, 1,000 is no list.
    if _DECIMAL_COMMA.fullmatch(word) and (len(readings) == 1 or parts[1].startswith("0")):
        return readings
    # An odd number of parts cannot be pairs about decimal commas. No stress here is in millions, as 50,200,150 is.
    if len(parts) % 2 and not any(re.match(r"0\d", part) for part in parts):
        return ["; ".join(parts)]
    readings.append("; ".join(parts))
    if len(parts) > 2:  # Some commas may be decimal, and others part the numbers.
        paired = re.sub(r"(?<![^,])([-−+]?\d+),(\d+)(?![^,])", r"\1.\2", word).replace(",", "; ")
        readings.append(paired)
    return list(dict.fromkeys(readings))


def typed_numbers(text: Any, what: str) -> list[float]:
    """The numbers in a box of the page. What could be read in two ways is refused, and a JSON list is taken as it is.

    >>> typed_numbers("0,1", "A"), typed_numbers("0,5; 0,9", "A"), typed_numbers("10, 70 300", "A")
    ([0.1], [0.5, 0.9], [10.0, 70.0, 300.0])
    """
    if not isinstance(text, str):
        return parse_numbers(text, what)
    words = _words(text)
    if not all(_floats(filter(None, word.split(","))) for word in words):
        raise _not_numbers(text, what)
    if spaced := _THOUSANDS_BY_SPACES.search(text):
        raise _in_doubt(spaced[0], ["".join(spaced[0].split()), "; ".join(spaced[0].split())], what)
    if stray := _COMMA_AFTER_SPACE.search(text):
        raise _in_doubt(stray[0], [f"{stray[1]}; {stray[2]}", f"{stray[1]}; 0.{stray[2]}"], what)
    parts = []
    for word in words:
        reading, *others = _readings(word)
        if others:
            raise _in_doubt(word, [reading, *others], what)
        parts += reading.split("; ")
    if not (found := _floats(parts)):
        raise _not_numbers(text, what)
    return found


def box_text(numbers: Iterable[float]) -> str:
    """What a box shows of numbers that were given. It reads back as the very same ones.

    >>> box_text([50.0, 0.1, 1234567.5])
    '50, 0.1, 1234567.5'
    """
    return ", ".join(repr(float(number) + 0.0).removesuffix(".0") for number in numbers)
