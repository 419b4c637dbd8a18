"""Stop at a header which says that its numbers are not the quantity itself: a multiple, a logarithm or a ratio."""

import re
import unicodedata
from collections.abc import Sequence

from viz.errors import InputError
from viz.lab.meaning.headers import meaning_of, parse_header
from viz.lab.meaning.table import Table
from viz.lab.options import ROLES, SHARES
from viz.lab.questions import Question, in_units, name_column
from viz.lab.scaled_units import with_scale
from viz.messages import Blank, Message, Remedy
from viz.soil.units import find_unit

_FUNCTION = re.compile(
    r"(?<![a-z])(?:(?P<log>log(?:10|arithm\w*)?|lg)|(?P<ln>ln|loge)|sqrt|square root)(?=tau|sig|psi|suc|[^a-z]|$)|√",
    re.I,
)
_WORDS = {"tens": 10, "hundreds": 100, "thousands": 1000, "tenths": 0.1, "hundredths": 0.01, "thousandths": 0.001}
_FACTOR = re.compile(
    r"(?<![\d.])10\s*(?:\^|\*\*)\s*[({]?(?P<power>[-+]?\d)|(?<![\w.])x?1e(?P<exponent>[-+]?0?\d)"
    r"|(?:[x×*(\[]\s*)10(?P<negative>-\d)(?!\d)"
    r"|(?:(?<![a-z])x|[×*])\s*(?P<times>\d+(?:[.,]\d+)?)(?![\d.,]|\s*\^|\*\*|-\d|e[-+]?\d)"
    r"|^(?P<leading>\d+(?:\.\d+)?)\s*(?:[×*]|x\b)"
    r"|(?<![\d/])[/÷]\s*(?P<over>\d+(?:\.\d+)?)(?![\d./]|\s*\^)|(?P<zeros>(?<![\w.,])['’]?000)s?\b"
    r"|(?:[(\[]|,\s)\s*(?P<bare>10+|0[.,]0*1)\s*(?=[a-z%×*])"
    rf"|\b(?P<word>{'|'.join(_WORDS)})\b",
    re.I,
)
_RATIO = re.compile(r"/(?!\s*2\b)|\bratio\b|\bnormali[sz]ed\b", re.I)
_POWER = re.compile(r"(?:\^|\*\*)\s*[({]?-?\d|[²³]|\b(?:squared|cubed)\b", re.I)
# A stress over pa is over the atmosphere's pressure. The pascal is Pa.
_OVER_ATMOSPHERE = re.compile(r"/\s*p ?(?:a|atm|ref)\b")
_LAST_WORD = re.compile(r"(?:,|\bin\b)\s*([^\W\d][\w/^]*)\s*$")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def _plain(text: str) -> str:
    """With a raised power of ten written as 10^2."""
    text = re.sub("(?<=10)(?=[⁻⁰¹²³⁴-⁹])", "^", text[:200])
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("_", " ")


def _size(factor: re.Match[str]) -> float:
    kind = str(factor.lastgroup)
    if kind in ("power", "exponent", "negative"):
        return 10.0 ** int(factor[kind])
    if kind == "word":
        return _WORDS[factor[kind].lower()]
    return 1000 if kind == "zeros" else float(re.sub(r"(?<=[1-9]),(?=000)", "", factor[kind]).replace(",", "."))


def _unit_in(text: str, allowed: Sequence[str]) -> str | None:
    words = [*_BRACKETS.findall(text), *reversed(re.findall(r"[^\W\d][\w/^]*|%", text))]
    return next((unit for word in words if (unit := find_unit(word)) in allowed), None)


def _ask(opening: str, role: str, units: Sequence[str], *, has_guess: bool) -> Question:
    question = Question(opening, *in_units(role, *units), ".", guess=Remedy(units={role: units[0]}))
    if not has_guess:
        question.withhold_guess()
    return question


def check_scale(table: Table, index: int, role: str, allowed: Sequence[str]) -> None:
    """`allowed` are the units of the role. The user's own unit for the role is the answer."""
    header, label = table.headers[index], table.label(index)
    text = _plain(f"{header} {table.units[index]}")
    function = _FUNCTION.search(text)
    harmless = (0, 1, 2) if role in ("p", "q") else (0, 1)  # Lambe's p and q are halves.
    factor = next((each for each in _FACTOR.finditer(text) if _size(each) not in harmless), None)
    written = _unit_in(_FACTOR.sub(" ", _FUNCTION.sub(" ", text)), allowed)
    unit = written or next(each for each in ("kPa", "fraction", "N", "mm") if each in allowed)
    if function and written != "pF":
        name = function.lastgroup or "sqrt"
        what = {"log": "a logarithm", "ln": "a natural logarithm", "sqrt": "a square root"}[name]
        opening = f"{label} may hold {what} of the {ROLES[role]}. Say whether it does, and in what unit"
        raise _ask(opening, role, [with_scale(name, unit), unit], has_guess=bool(written))
    if factor:
        # "×100" heads numbers that are to be multiplied, and also numbers that have been.
        units = [with_scale(f"{size:g}", unit) for size in (_size(factor), 1 / _size(factor))]
        is_of_unit = factor.lastgroup != "over" and any(
            _FACTOR.search(f"({inside})") and _unit_in(_FACTOR.sub(" ", inside), allowed)
            for inside in _BRACKETS.findall(text)
        )
        opening = f"{label} has a multiplier. Say what 1 in this column stands for"
        raise _ask(opening, role, [*units, unit], has_guess=is_of_unit)
    if "kPa" in allowed and _OVER_ATMOSPHERE.search(text) and not _BRACKETS.search(text.rpartition("/")[2]):
        opening = f"{label} may be divided by the atmosphere's pressure, or be in pascals. Say what 1 stands for"
        raise _ask(opening, role, ["atm", "Pa"], has_guess=False)
    if role in SHARES or (role in meaning_of(header) and "" not in meaning_of(header)):
        return
    own_unit = Remedy(units={role: Blank("UNIT")})
    has_unit = written or f"{parse_header(header).unit or ''}{table.units[index]}".strip(" -()[]")
    if not has_unit and _RATIO.search(text):
        raise InputError(
            f"{label} seems to be a ratio, or in a unit that is not known, so it is not read as the {ROLES[role]}. ",
            Message("Name another column", name_column(role), ", or give the unit of this one", own_unit, "."),
        )
    words = [word for word in re.split(r"[\s,()\[\]]+", header[:200]) if not _unit_in(_plain(word), allowed)]
    if any(_POWER.search(word) and not re.search(r"m[\^*²³]|in[\^*²]|ft[\^*²]", word) for word in words):
        raise InputError(
            f"{label} seems to hold a power, so it is not read as the {ROLES[role]}. ",
            Message("Name another column", name_column(role), ", or give the unit of this one", own_unit, "."),
        )
    if not has_unit and (last := _LAST_WORD.search(text.strip())) and not meaning_of(last[1]):
        raise InputError(f"{label} may be in {last[1]!r}, which is not a known unit. Give its unit", own_unit, ".")
    for inside in _BRACKETS.findall(text):
        if written and not find_unit(inside) and _unit_in(inside, [written]) and len(inside.split()) > 1:
            raise Question(
                f"{label} has more than a unit in its brackets. Say that it is in {written}",
                Remedy(units={role: written}),
                ", or give its unit",
                own_unit,
                ".",
                guess=Remedy(units={role: written}),
            )
