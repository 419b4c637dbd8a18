"""Plotly's text markup as styled runs, measured with the font that will set them."""

import dataclasses
import html
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from PIL import ImageFont

from viz.errors import ExportError, notices
from viz.style.tex import without_formulas
from viz.typeset.colours import Colour, css, parse_colour

FONT_FOLDER = Path(__file__).with_name("fonts")
# The bundled Liberation Sans has Arial's widths, so a browser may set either.
SANS = "Arial, 'Liberation Sans', Helvetica, sans-serif"
_SANS_NAMES = ("arial", "liberation sans", "helvetica", "sans-serif")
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
    def font_file(self) -> str:
        return font_file(self.family, self.bold, self.italic)

    @cached_property
    def width(self) -> float:
        return _ems(self.text, self.font_file) * self.set_size

    def saying(self, text: str) -> "Run":
        return dataclasses.replace(self, text=text)


Line = tuple[Run, ...]


@lru_cache(maxsize=256)
def font_file(family: str, bold: bool, italic: bool) -> str:
    """The first installed font of a CSS list, or else the bundled one."""
    for name in (name.strip(" '\"") for name in family.split(",")):
        if name.lower() in _SANS_NAMES:
            break
        from matplotlib.font_manager import FontProperties, findfont

        wanted = FontProperties([name], "italic" if italic else "normal", weight="bold" if bold else "normal")
        try:
            return str(findfont(wanted, fallback_to_default=False))
        except ValueError:
            continue
    return str(FONT_FOLDER / f"LiberationSans-{'Bold' * bold + 'Italic' * italic or 'Regular'}.ttf")


@lru_cache(maxsize=512)
def _letters_of(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


def covering_font(text: str, usual: str) -> str:
    """The usual font's file, unless it lacks a letter that another installed font has."""
    needed = set(map(ord, text))
    if text.isascii() or needed <= _letters_of(usual):
        return usual
    from matplotlib.font_manager import fontManager

    for font in sorted(fontManager.ttflist, key=lambda font: (font.style != "normal", font.weight != 400, font.name)):
        if "Last Resort" not in font.name and needed <= _letters_of(font.fname):
            return font.fname
    notices.warning(f"No installed font has every letter of {text!r}. Install one that does.")
    return usual


@lru_cache(maxsize=64)
def _font(path: str) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, 1000, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=256)
def installed_family(family: str) -> str:
    """The family that is measured, so that a browser does not choose another."""
    path = font_file(family, False, False)
    return SANS if Path(path).parent == FONT_FOLDER else f"'{_font(path).getname()[0]}'"


@lru_cache(maxsize=8192)
def _ems(text: str, path: str) -> float:
    narrow = "".join(letter for letter in text if unicodedata.east_asian_width(letter) not in "WF")
    return _font(path).getlength(narrow) / 1000 + len(text) - len(narrow)


def parse_markup(markup: object, style: Run) -> list[Line]:
    """Lines of runs. Anything that is not one of Plotly's tags or a formula is text."""
    source = without_formulas(str(markup))
    lines: list[list[Run]] = [[]]
    styles, start = [style], 0
    for tag in [*_TAG.finditer(source), None]:
        if words := source[start : tag.start() if tag else None]:
            lines[-1].append(styles[-1].saying(re.sub(r"[\x00-\x1f]", " ", html.unescape(words))))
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
        styles = [f"color:{css(run.colour)}"] * (run.colour != line[0].colour)
        if run.script and run.set_size > SCRIPT_SHARE * run.size:
            styles.append(f"font-size:{100 * run.set_size / (SCRIPT_SHARE * run.size):.1f}%")
        text = f'<span style="{";".join(styles)}">{text}</span>' if styles else text
        for tag in ["i"] * run.italic + ["b"] * run.bold + [("", "sup", "sub")[run.script]] * bool(run.script):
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
        letters = letters[end + bool(spaces) :]
