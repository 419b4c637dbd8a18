"""Paint a sheet as SVG, for the page or for a file."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache
from html import escape

import numpy as np

from viz.export.letters import letters_by_face, placed, runs_of
from viz.export.markers import OUTLINES
from viz.export.truetype import truetype
from viz.typeset.fonts.choice import css_family
from viz.typeset.fonts.installed import Face
from viz.typeset.fonts.pieces import Piece, ems, missing
from viz.typeset.fonts.scripts import needs_shaping, starts_from_the_right
from viz.typeset.presets import PT_PER_MM
from viz.typeset.reading.colours import Colour, css
from viz.typeset.sheet import Array, Dots, Fill, Item, Sheet, Stroke, Text
from viz.typeset.text import Line, Run

_RIGHT_TO_LEFT, _END_DIRECTION = "\u202b", "\u202c"
# Over fewer letters, rounding adds up to less than a space.
_FEWEST_HELD_LETTERS = 6


@lru_cache(maxsize=4096)
def _paint(kind: str, colour: Colour) -> str:
    """A fill or a stroke. Opacity stands apart, since office programs do not read rgba()."""
    if not colour[3]:
        return f' {kind}="none"'
    solid = f' {kind}="{css((*colour[:3], 1))}"'
    return solid if colour[3] >= 1 else f'{solid} {kind}-opacity="{colour[3]:.3g}"'


def _path(parts: Sequence[Array], height: float, piece: str = "") -> str:
    """Path data that runs through each part, and ends it with `piece`."""
    pattern = "".join([f"M{'%.2f %.2f ' * len(part)}{piece}" for part in parts if len(part)])
    numbers = np.concatenate(parts).ravel().tolist()
    numbers[1::2] = [height - y for y in numbers[1::2]]
    return pattern % tuple(numbers)


@lru_cache(maxsize=256)
def marker(symbol: str, size: float) -> str:
    """Path data for one symbol, relative to its centre."""
    if symbol == "circle":
        arc = f"a{size / 2:.3f} {size / 2:.3f} 0 0 0"
        return f"m{size / 2:.3f} 0{arc} {-size:.3f} 0{arc} {size:.3f} 0z"
    steps = np.diff(OUTLINES[symbol] * [size, -size], axis=0, prepend=0)
    return f"m{' '.join(f'{step:.3f}' for step in steps.ravel())}z"


def stroke_look(stroke: Stroke) -> str:
    look = f' fill="none"{_paint("stroke", tuple(stroke.colour))} stroke-width="{stroke.width:.3g}"'
    if stroke.dash:
        look += f' stroke-dasharray="{",".join(f"{length * stroke.width:.3g}" for length in stroke.dash)}"'
    return look


def _fill(fill: Fill, height: float, tag: str) -> str:
    outline = _path(fill.parts, height, "z")
    if not fill.gradient:
        return f'<path{tag}{_paint("fill", tuple(fill.colour))} d="{outline}"/>'
    (x1, y1), (x2, y2) = fill.gradient.ends(fill.parts).tolist()
    body = f'gradientUnits="userSpaceOnUse" x1="{x1:.1f}" y1="{height - y1:.1f}" x2="{x2:.1f}" y2="{height - y2:.1f}">'
    for offset, colour in enumerate(fill.gradient[1:]):
        body += f'<stop offset="{offset}" stop-color="{css((*colour[:3], 1))}"/>'
    # Named by its contents, so that two figures on one web page cannot take each other's.
    name = f"g{zlib.crc32(body.encode()):x}"
    path = f'<path{tag} fill="url(#{name})" fill-opacity="{fill.colour[3]:.3g}" d="{outline}"/>'
    return f'<linearGradient id="{name}" {body}</linearGradient>{path}'


def dots_look(dots: Dots) -> str:
    look = _paint("fill", tuple(dots.colour))
    if dots.edge_width:
        look += f'{_paint("stroke", tuple(dots.edge))} stroke-width="{dots.edge_width:.3g}"'
    return look


def _dots(dots: Dots, height: float, tag: str) -> str:
    look, outline = dots_look(dots), marker(dots.symbol, float(dots.size))
    # A path for each, so that a marker hides the edge of one beneath it.
    paths = [f'<path d="M{x:.2f} {height - y:.2f}{outline}"/>' for x, y in np.concatenate(dots.parts).tolist()]
    return f"<g{tag}{look}>{''.join(paths)}</g>"


def _piece(run: Run, piece: Piece, x: float, y: float, for_browser: bool) -> tuple[float, float, str]:
    """Its place, and the rest of its element.

    LibreOffice overprints text that is anchored across spans, so each piece starts at a place of its own.
    """
    look = f' font-family="{escape(css_family(piece.face), quote=False)}" font-size="{run.set_size:.4g}"'
    # The style is the font's own, for a browser would fake one that the font lacks, and print that as Type 3.
    if piece.face.is_bold:
        look += ' font-weight="bold"'
    if piece.face.italic:
        look += ' font-style="italic"'
    if "  " in piece.text:
        look += ' xml:space="preserve"'
    # WebKit on Linux rounds each letter's width, so that a long piece would run into the next.
    if for_browser and len(piece.text) >= _FEWEST_HELD_LETTERS and not (needs_shaping(piece.text) or missing(piece)):
        look += f' textLength="{ems(piece) * run.set_size:.2f}"'
    words = escape(piece.text, quote=False)
    if starts_from_the_right(piece.text):
        # Inkscape needs the direction and LibreOffice the marks. They agree only on where the middle is.
        look += ' direction="rtl" text-anchor="middle"'
        x += ems(piece) * run.set_size / 2
        words = f"{_RIGHT_TO_LEFT}{words}{_END_DIRECTION}"
    return x, y, f"{look}{_paint('fill', tuple(run.colour))}>{words}</text>"


@lru_cache(maxsize=2048)
def _pieces(line: Line, align: float, for_browser: bool) -> list[tuple[float, float, str]]:
    """Those of a line that stands at the origin. A figure in motion has the same words in each frame."""
    pieces = placed(Text(line, np.zeros(2), align))
    return [_piece(run, piece, advance, -run.rise, for_browser) for run, piece, advance in pieces]


def _text(text: Text, height: float, tag: str, for_browser: bool) -> str:
    x, y = float(text.at[0]), height - float(text.at[1])
    if text.angle:
        tag += f' transform="rotate({-text.angle:.2f} {x:.2f} {y:.2f})"'
    pieces = [
        f'<text x="{x + across:.2f}" y="{y + down:.2f}"{rest}'
        for across, down, rest in _pieces(text.line, text.align, for_browser)
    ]
    return f"<g{tag}>{''.join(pieces)}</g>"


def element(item: Item, height: float, for_page: bool = False, movable: bool = False) -> str:
    tag = ' class="turns"' if item.turns and (for_page or movable) else ""
    if isinstance(item, Text):
        name = next((run.name for run in item.line if run.name), "")
        return _text(
            item, height, f'{tag} data-name="{escape(name)}"' if for_page and name else tag, for_page or movable
        )
    if not item.parts:
        return ""
    tag += f' data-trace="{escape(item.name)}"' if for_page else ""
    if isinstance(item, Stroke):
        return f'<path{tag}{stroke_look(item)} d="{_path(item.parts, height)}"/>'
    if isinstance(item, Fill):
        return _fill(item, height, tag)
    return _dots(item, height, tag)


def _font_face(face: Face, letters: frozenset[str]) -> str:
    family = f"'{face.family}'" if face.is_bundled else css_family(face)
    weight = "bold" if face.is_bold else "normal"
    source = f"url(data:font/ttf;base64,{base64.b64encode(truetype(face, letters)).decode()})"
    return (
        f"@font-face{{font-family:{escape(family, quote=False)};font-weight:{weight};"
        f"font-style:{'italic' if face.italic else 'normal'};src:{source}}}"
    )


def _root(sheet: Sheet) -> str:
    return (
        f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {sheet.width:.3f} {sheet.height:.3f}"'
        ' stroke-linejoin="round" text-rendering="geometricPrecision"'
    )


def elements(sheet: Sheet, for_page: bool = False, movable: bool = False) -> list[str]:
    """If they are `movable`, those of a 3D scene are marked for the viewer."""
    paper = f'<rect width="{sheet.width:.3f}" height="{sheet.height:.3f}"{_paint("fill", tuple(sheet.background))}/>'
    return [paper, *(element(item, float(sheet.height), for_page, movable) for item in sheet.items)]


def font_rules(fonts: Mapping[Face, frozenset[str]]) -> str:
    return "".join(_font_face(face, letters) for face, letters in fonts.items())


def to_svg(sheet: Sheet, *, for_page: bool = False) -> str:
    """The sheet, in points with y running down. A file is sized in millimetres and holds its fonts.

    `for_page` gives a bare element instead, which names each text in `data-name` and each shape in `data-trace`.
    """
    if for_page:
        return f"<svg {_root(sheet)}>{''.join(elements(sheet, True))}</svg>"
    size = f'width="{sheet.width / PT_PER_MM:.3f}mm" height="{sheet.height / PT_PER_MM:.3f}mm"'
    style = f"<style>{font_rules(letters_by_face(runs_of(sheet)))}</style>"
    opening = f'<?xml version="1.0" encoding="utf-8"?>\n<svg {size} {_root(sheet)}>'
    return "\n".join([opening, style, *elements(sheet), "</svg>\n"])
