"""Paint a sheet as SVG, for the page, for a file, and for the browser to print."""

import math
from collections.abc import Sequence
from functools import lru_cache
from html import escape

import numpy as np

from viz.typeset.colours import Colour, css
from viz.typeset.presets import PT_PER_MM
from viz.typeset.sheet import Array, Dots, Fill, Item, Sheet, Stroke, Text, turned
from viz.typeset.text import Run


def _ring(corners: int, radius: float, inner: float | None = None) -> Array:
    """A regular polygon with a corner at the top, or a star whose notches reach in to `inner`."""
    radii = [radius] * corners if inner is None else [radius, inner] * corners
    angles = np.linspace(0, 2 * math.pi, len(radii), endpoint=False)
    return np.column_stack([np.sin(angles) * radii, np.cos(angles) * radii])


_TRIANGLE = np.array([[0, 0.56], [-0.56, -0.56], [0.56, -0.56]])
_ARM = np.array([[0.6, -0.2], [0.6, 0.2], [0.2, 0.2]])
_CROSS = np.concatenate([turned(_ARM, angle) for angle in (0, 90, 180, 270)])
# The outline of each symbol but the circle, at a size of 1, as large as matplotlib's.
_OUTLINES = {
    "square": turned(_ring(4, math.sqrt(0.5)), 45),
    "diamond": _ring(4, 0.65),
    "triangle-up": _TRIANGLE,
    "triangle-left": turned(_TRIANGLE, 90),
    "triangle-down": turned(_TRIANGLE, 180),
    "triangle-right": turned(_TRIANGLE, 270),
    "cross": _CROSS,
    "x": turned(_CROSS, 45),
    "star": _ring(5, 0.7, 0.267),
    "pentagon": _ring(5, 0.5),
    "hexagon": _ring(6, 0.5),
}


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
def _marker(symbol: str, size: float) -> str:
    """Path data for one symbol, relative to its centre."""
    if symbol == "circle":
        arc = f"a{size / 2:.3f} {size / 2:.3f} 0 0 0"
        return f"m{size / 2:.3f} 0{arc} {-size:.3f} 0{arc} {size:.3f} 0z"
    steps = np.diff(_OUTLINES[symbol] * [size, -size], axis=0, prepend=0)
    return f"m{' '.join(f'{step:.3f}' for step in steps.ravel())}z"


def _stroke(stroke: Stroke, height: float, tag: str) -> str:
    look = f'{_paint("stroke", tuple(stroke.colour))} stroke-width="{stroke.width:.3g}"'
    if stroke.dash:
        look += f' stroke-dasharray="{",".join(f"{length * stroke.width:.3g}" for length in stroke.dash)}"'
    return f'<path{tag} fill="none"{look} d="{_path(stroke.parts, height)}"/>'


def _fill(fill: Fill, height: float, tag: str) -> str:
    return f'<path{tag}{_paint("fill", tuple(fill.colour))} d="{_path(fill.parts, height, "z")}"/>'


def _dots(dots: Dots, height: float, tag: str) -> str:
    look = _paint("fill", tuple(dots.colour))
    if dots.edge_width:
        look += f'{_paint("stroke", tuple(dots.edge))} stroke-width="{dots.edge_width:.3g}"'
    marker = _marker(dots.symbol, float(dots.size))
    # A path for each, so that a marker hides the edge of one beneath it.
    paths = [f'<path d="M{x:.2f} {height - y:.2f}{marker}"/>' for x, y in np.concatenate(dots.parts).tolist()]
    return f"<g{tag}{look}>{''.join(paths)}</g>"


def _run(run: Run, x: float, y: float) -> str:
    """LibreOffice overprints text that is anchored across spans, so each run starts at a place of its own."""
    words = run.text.strip(" ")
    if not words:
        return ""
    if run.text.startswith(" "):
        x += run.saying(run.text[: run.text.index(words)]).width
    look = f' font-family="{escape(run.family, quote=False).replace(chr(34), chr(39))}" font-size="{run.set_size:.4g}"'
    if run.bold:
        look += ' font-weight="bold"'
    if run.italic:
        look += ' font-style="italic"'
    if "  " in words:
        look += ' xml:space="preserve"'
    look += _paint("fill", tuple(run.colour))
    return f'<text x="{x:.2f}" y="{y - run.rise:.2f}"{look}>{escape(words, quote=False)}</text>'


def _text(text: Text, height: float, for_page: bool) -> str:
    x, y = float(text.at[0]), height - float(text.at[1])
    name = next((run.name for run in text.line if run.name), "")
    tag = f' data-name="{escape(name)}"' if for_page and name else ""
    if text.angle:
        tag += f' transform="rotate({-text.angle:.2f} {x:.2f} {y:.2f})"'
    x -= text.align * text.width
    runs = []
    for run in text.line:
        runs.append(_run(run, x, y))
        x += run.width
    return f"<g{tag}>{''.join(runs)}</g>"


def _element(item: Item, height: float, for_page: bool) -> str:
    if isinstance(item, Text):
        return _text(item, height, for_page)
    if not item.parts:
        return ""
    tag = f' data-trace="{escape(item.name)}"' if for_page else ""
    if isinstance(item, Stroke):
        return _stroke(item, height, tag)
    if isinstance(item, Fill):
        return _fill(item, height, tag)
    return _dots(item, height, tag)


def to_svg(sheet: Sheet, *, for_page: bool = False) -> str:
    """The sheet, in points with y running down. A file is sized in millimetres and holds its fonts.

    `for_page` gives a bare element instead, which names each text in `data-name` and each shape in `data-trace`.
    """
    width, height = float(sheet.width), float(sheet.height)
    root = (
        f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.3f} {height:.3f}"'
        ' stroke-linejoin="round" text-rendering="geometricPrecision"'
    )
    elements = [f'<rect width="{width:.3f}" height="{height:.3f}"{_paint("fill", tuple(sheet.background))}/>']
    elements += [_element(item, height, for_page) for item in sheet.items]
    if for_page:
        return f"<svg {root}>{''.join(elements)}</svg>"
    from viz.export.formats import _font_faces

    size = f'width="{width / PT_PER_MM:.3f}mm" height="{height / PT_PER_MM:.3f}mm"'
    head = ['<?xml version="1.0" encoding="utf-8"?>', f"<svg {size} {root}>", f"<style>{_font_faces(sheet)}</style>"]
    return "\n".join([*head, *elements, "</svg>\n"])
