"""Paint a sheet as PGF, for LaTeX. The labels are set by the document, in its own font."""

import itertools
import zlib
from collections.abc import Iterator, Sequence

import numpy as np

from viz.export.latex import latex_text
from viz.export.markers import outlines_of
from viz.typeset.reading.colours import WHITE, Colour
from viz.typeset.sheet import Array, Dots, Fill, Gradient, Item, Sheet, Stroke, Text, bounds, rectangle
from viz.typeset.text import Run

_OPENING = "% Made with unsatviz. It needs \\usepackage{pgf}, and is placed with \\input."
_SCRIPTS = {-1: r"\textsubscript", 1: r"\textsuperscript"}


def _point(point: Array) -> str:
    return rf"\pgfqpoint{{{point[0]:.2f}bp}}{{{point[1]:.2f}bp}}"


def _path(parts: Sequence[Array], *, closed: bool) -> Iterator[str]:
    for first, *rest in filter(len, parts):
        yield rf"\pgfpathmoveto{{{_point(first)}}}"
        yield from (rf"\pgfpathlineto{{{_point(point)}}}" for point in rest)
        if closed:
            yield r"\pgfpathclose"


def _rgb(colour: Colour) -> str:
    return ",".join(f"{channel:.3f}" for channel in colour[:3])


def _paint(kind: str, colour: Colour) -> str:
    return (
        rf"\definecolor{{ink}}{{rgb}}{{{_rgb(colour)}}}\pgfset{kind}color{{ink}}\pgfset{kind}opacity{{{colour[3]:.3f}}}"
    )


def _pen(colour: Colour, width: float, dash: Sequence[float] = ()) -> str:
    pattern = "".join(f"{{{length * width:.2f}bp}}" for length in dash)
    return _paint("stroke", colour) + rf"\pgfsetlinewidth{{{width:.3f}bp}}\pgfsetdash{{{pattern}}}{{0pt}}"


def _graded(fill: Fill, gradient: Gradient) -> Iterator[str]:
    ends = gradient.ends(fill.parts)
    length, height = np.hypot(*(ends[1] - ends[0])) + 2, 2 * np.hypot(*np.ptp(bounds([fill]), axis=0))
    shading = rf"{{{height:.1f}bp}}{{rgb(0bp)=({_rgb(gradient.start)}); rgb({length:.1f}bp)=({_rgb(gradient.end)})}}"
    name = f"unsatviz{zlib.crc32(shading.encode())}"  # A shading's name holds for the whole document.
    yield rf"\pgfusepath{{clip}}\pgfdeclarehorizontalshading{{{name}}}{shading}"
    yield rf"\pgftext[at={_point(ends.mean(axis=0))},rotate={gradient.angle:.1f}]{{\pgfuseshading{{{name}}}}}"


def _run(run: Run) -> str:
    text = latex_text(run.text)
    if run.bold:
        text = rf"\textbf{{{text}}}"
    return rf"\textit{{{text}}}" if run.italic else text


def _text(text: Text) -> str:
    """One box for the whole line, so that it holds together in a font of other widths."""
    words, first = "", text.line[0]
    for script, runs in itertools.groupby(text.line, lambda run: run.script):
        words += f"{_SCRIPTS.get(script, '')}{{{''.join(map(_run, runs))}}}"
    side = {0.0: "left,", 1.0: "right,"}.get(text.align, "")
    font = rf"\color[rgb]{{{_rgb(first.colour)}}}\fontsize{{{first.size:.1f}bp}}{{{first.size:.1f}bp}}\selectfont"
    return rf"\pgftext[{side}base,at={_point(text.at)},rotate={text.angle:.2f}]{{{font} {words}}}"


def _commands(item: Item) -> Iterator[str]:
    if isinstance(item, Text):
        yield _text(item)
    elif isinstance(item, Stroke):
        yield from (_pen(item.colour, item.width, item.dash), *_path(item.parts, closed=False), r"\pgfusepath{stroke}")
    elif isinstance(item, Dots):
        uses = ",".join(use for use, is_used in (("fill", item.colour[3]), ("stroke", item.edge_width)) if is_used)
        yield _paint("fill", item.colour) + _pen(item.edge, item.edge_width)
        for outline in outlines_of(item):
            yield from (*_path([outline], closed=True), rf"\pgfusepath{{{uses}}}")
    else:
        yield from (_paint("fill", item.colour), *_path(item.parts, closed=True))
        yield from _graded(item, item.gradient) if item.gradient else [r"\pgfusepath{fill}"]


def render(sheet: Sheet) -> bytes:
    paper = rectangle(0, 0, sheet.width, sheet.height)
    lines = [_OPENING, r"\begin{pgfpicture}", *_path([paper], closed=True), r"\pgfusepath{use as bounding box}"]
    lines.append(r"\pgfsetroundjoin")
    background = [] if tuple(sheet.background) == WHITE else [Fill([paper], sheet.background)]
    for item in (*background, *sheet.items):
        lines += [r"\begin{pgfscope}", *_commands(item), r"\end{pgfscope}"]
    return "%\n".join([*lines, r"\end{pgfpicture}", ""]).encode("ascii")
