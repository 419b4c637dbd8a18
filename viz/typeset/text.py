"""Plotly's text markup as lines of styled runs."""

import dataclasses
import html
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from viz.errors import ExportError
from viz.style.tex import without_formulas
from viz.typeset.fonts.choice import SANS, face_of
from viz.typeset.fonts.pieces import Piece, ems, pieces
from viz.typeset.reading.colours import Colour, css, parse_colour

SCRIPT_SHARE = 0.7
_SMALLEST_SCRIPT = 6.05
_TAG = re.compile(r"<(/?)(b|strong|i|em|sub|sup|br|span|a|u|s)(\s[^<>]*|/)?>", re.I)


@dataclass(frozen=True)
class Run:
    """Text in one style. `script` is -1 for a subscript and 1 for a superscript. `name` is the text's, for a page."""

    text: str
    size: float
    colour: Colour
    family: str = SANS
    bold: bool = False
    italic: bool = False
    script: int = 0
    name: str = ""

    @property
    def set_size(self) -> float:
        return max(SCRIPT_SHARE * self.size, min(_SMALLEST_SCRIPT, 0.87 * self.size)) if self.script else self.size

    @property
    def rise(self) -> float:
        return SCRIPT_SHARE * self.size * (0, 0.6, -0.3)[self.script]

    @property
    def pieces(self) -> tuple[Piece, ...]:
        """The text, cut wherever another font takes over."""
        return _pieces(self.text, self.family, self.bold, self.italic)

    @cached_property
    def width(self) -> float:
        return _ems(self.text, self.family, self.bold, self.italic) * self.set_size

    def saying(self, text: str) -> "Run":
        return dataclasses.replace(self, text=text)


Line = tuple[Run, ...]


@lru_cache(maxsize=8192)
def _pieces(text: str, family: str, bold: bool, italic: bool) -> tuple[Piece, ...]:
    return pieces(text, face_of(family, bold, italic), bold, italic)


@lru_cache(maxsize=8192)
def _ems(text: str, family: str, bold: bool, italic: bool) -> float:
    return sum(map(ems, _pieces(text, family, bold, italic)))


def plain_letters(text: str) -> str:
    """Text that any file can hold. macOS spells file names with loose accents and Korean jamo, which are joined."""
    text = re.sub("[\ud800-\udfff\ufffe\uffff]", "\ufffd", re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text))
    return unicodedata.normalize("NFC", text)


def parse_markup(markup: object, style: Run) -> list[Line]:
    """Lines of runs. Anything that is not one of Plotly's tags or a formula is text."""
    source = without_formulas(str(markup))
    lines: list[list[Run]] = [[]]
    styles, start = [style], 0
    for tag in [*_TAG.finditer(source), None]:
        if words := source[start : tag.start() if tag else None]:
            lines[-1].append(styles[-1].saying(plain_letters(html.unescape(words))))
        if tag is None:
            break
        start, name = tag.end(), tag[2].lower()
        if name == "br":
            lines.append([])
        elif tag[1]:
            styles = styles[:-1] or styles
        else:
            styles.append(_styled(styles[-1], name, tag[3] or ""))
    return [tuple(line) for line in lines if line]


def _styled(run: Run, tag: str, attributes: str) -> Run:
    if tag in ("u", "s"):
        raise ExportError("Underlined and struck text cannot be drawn. Use <b> or <i>.")
    colour = re.search(r"(?<![\w-])color:\s*([^;\"']+)", attributes)
    named = re.fullmatch(r' id="([^"]*)"', attributes)
    if named:
        return dataclasses.replace(run, name=named[1])
    return dataclasses.replace(
        run,
        bold=run.bold or tag in ("b", "strong") or "bold" in attributes,
        italic=run.italic or tag in ("i", "em") or "italic" in attributes,
        script={"sub": -1, "sup": 1}.get(tag, run.script),
        colour=parse_colour(colour[1]) if colour else run.colour,
    )


def to_markup(line: Line) -> str:
    """A line as Plotly markup, in the colour of its first run."""
    parts = []
    for run in line:
        text = html.escape(run.text, quote=False).replace("$", "&#36;")
        styles = [] if run.colour == line[0].colour else [f"color:{css(run.colour)}"]
        if run.script and run.set_size > SCRIPT_SHARE * run.size:
            styles.append(f"font-size:{100 * run.set_size / (SCRIPT_SHARE * run.size):.1f}%")
        text = f'<span style="{";".join(styles)}">{text}</span>' if styles else text
        for tag, applies in (("i", run.italic), ("b", run.bold), ("sup", run.script > 0), ("sub", run.script < 0)):
            if applies:
                text = f"<{tag}>{text}</{tag}>"
        parts.append(text)
    return "".join(parts)


def line_width(line: Line) -> float:
    return sum(run.width for run in line)


def wrap(lines: Iterable[Line], width: float) -> list[Line]:
    return [part for line in lines for part in _broken(line, width)]


def _broken(line: Line, width: float) -> list[Line]:
    """Break a line to fit: after its first comma if that is enough, else at spaces, else inside a word."""
    if line_width(line) <= width:
        return [line]
    letters = [(letter, run) for run in line for letter in run.text]

    def joined(part: list[tuple[str, Run]]) -> Line:
        runs: list[tuple[str, Run]] = []
        for letter, run in part:
            runs[-1:] = [(runs[-1][0] + letter, run)] if runs and runs[-1][1] is run else [*runs[-1:], (letter, run)]
        return tuple(run.saying(text) for text, run in runs)

    lines: list[Line] = []
    while True:
        used, fits = 0.0, 0
        while fits < len(letters) and (used := used + letters[fits][1].saying(letters[fits][0]).width) <= width:
            fits += 1
        if fits == len(letters):
            return [*lines, joined(letters)] if letters else lines
        spaces = [i for i in range(1, fits + 1) if letters[i][0] == " "]
        commas = [i for i in spaces if letters[i - 1][0] in ",:" and line_width(joined(letters[i:])) <= width]
        end = (commas or spaces or [max(fits, 1)])[-1]
        lines.append(joined(letters[:end]))
        letters = letters[end + 1 :] if spaces else letters[end:]  # The space at a break is dropped.


def in_plain_words(markup: object) -> str:
    """A figure's text, as a message quotes it."""
    return html.unescape(re.sub("<[^>]*>", "", str(markup).replace("<br>", " ")))
