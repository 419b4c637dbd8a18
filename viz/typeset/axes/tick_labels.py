"""Numbers as the labels of ticks, in the formats that Plotly takes from d3."""

import math
import re
from collections.abc import Sequence

import numpy as np

from viz.typeset.items import Spec
from viz.typeset.reading.source import USUAL_SEPARATORS, CannotDrawError

_FORMAT = re.compile(r"(?P<sign>\+?)(?P<comma>,?)(?:\.(?P<digits>\d+))?(?P<trim>~?)(?P<kind>[defgrs%]?)")
_SI_PREFIXES = dict(zip(range(-12, 13, 3), ("p", "n", "µ", "m", "", "k", "M", "G", "T"), strict=True))
_USUAL_DIGITS = 6
# Plotly leaves a number of four digits whole, and writes a power of ten from 10⁴ up and from 10⁻⁴ down.
_GROUPED_FROM, _POWERS_FROM = 5, 4
EXPONENT_FORMATS = ("power", "e", "E", "SI")


def _exponent(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def _rounded(value: float, digits: int) -> str:
    """To so many significant digits, with no exponent."""
    value = float(f"{value:.{digits}g}")
    return f"{value:.{max(digits - 1 - _exponent(value), 0)}f}"


def _trimmed(text: str) -> str:
    return re.sub(r"(\.\d*[1-9])0+(?!\d)|\.0+(?!\d)", r"\1", text)


def _with_prefix(value: float, digits: int) -> str:
    value = float(f"{value:.{digits}g}")
    exponent = min(max(_exponent(value) // 3 * 3, min(_SI_PREFIXES)), max(_SI_PREFIXES))
    return _rounded(value / 10.0**exponent, digits) + _SI_PREFIXES[exponent]


def _grouped(text: str, least_digits: int) -> str:
    return re.sub(rf"(?<![\d.])\d{{{least_digits},}}", lambda whole: f"{int(whole[0]):,}", text)


def formatted(value: float, form: str) -> str:
    """
    >>> [formatted(1500, form) for form in ("d", ",.1f", "~s", ".1e", "+.3~r")]
    ['1500', '1,500.0', '1.5k', '1.5e+3', '+1500']
    """
    parts = _FORMAT.fullmatch(form)
    if parts is None:
        raise CannotDrawError(f"The tick format {form!r}")
    kind, digits = parts["kind"], int(parts["digits"] or _USUAL_DIGITS)
    if kind == "d":
        text = str(round(value))
    elif kind == "s":
        text = _with_prefix(value, max(digits, 1))
    elif kind == "r":
        text = _rounded(value, max(digits, 1))
    elif kind:
        text = format(value, f".{digits}{kind}")
    else:
        text = format(value, f".{parts['digits'] or 12}g")
    text = re.sub(r"(?<=e[+-])0(?=\d)", "", text)
    if parts["trim"]:
        text = _trimmed(text)
    if parts["comma"]:
        text = _grouped(text, _GROUPED_FROM - 1)
    return parts["sign"] + text if value >= 0 else text


def with_exponent(value: float, style: str) -> str:
    """
    >>> with_exponent(1e5, "power"), with_exponent(2.5e-4, "E"), with_exponent(2e4, "SI")
    ('10<sup>5</sup>', '2.5E-4', '20k')
    """
    if not value:
        return "0"
    if style == "SI":
        return formatted(value, "~s")
    factor, _, exponent = formatted(value, "~e").partition("e")
    if style != "power":
        return f"{factor}{style}{exponent}"
    power = f"10<sup>{int(exponent)}</sup>"
    return power if factor == "1" else f"{factor}×{power}"


def _plain(values: Sequence[float], axis: Spec) -> list[str]:
    is_log, style = axis.get("type") == "log", axis.get("exponentformat")
    exponents = [_exponent(value) for value in values if value] or [0]
    if style in EXPONENT_FORMATS:
        is_extreme = max(np.abs(exponents)) >= _POWERS_FROM if is_log else abs(max(exponents)) >= _POWERS_FROM
        if is_extreme or (is_log and style == "power"):
            return [with_exponent(value, style) for value in values]
    texts = [np.format_float_positional(value, trim="-") for value in values]
    if is_log:
        return texts
    places = max((len(text.partition(".")[2]) for text in texts), default=0)
    return [f"{value:.{places}f}" if value else "0" for value in values]


def tick_texts(values: Sequence[float], axis: Spec, separators: str) -> list[str]:
    """`separators` are the decimal mark and the mark between thousands."""
    form = axis.get("tickformat")
    texts = [formatted(value, form) for value in values] if form else _plain(values, axis)
    if axis.get("separatethousands"):
        texts = [_grouped(text, _GROUPED_FROM - 1) for text in texts]
    elif separators != USUAL_SEPARATORS and not form:
        texts = [_grouped(text, _GROUPED_FROM) for text in texts]
    marks = str.maketrans({".": separators[0], ",": separators[1:2], "-": "−"})
    prefix, suffix = axis.get("tickprefix", ""), axis.get("ticksuffix", "")
    return [f"{prefix}{text.translate(marks)}{suffix}" for text in texts]
