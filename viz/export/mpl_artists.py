"""The items of a sheet as matplotlib's artists."""

import atexit
import dataclasses
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from viz.export.letters import letters_by_face, placed, printable, runs_of
from viz.export.truetype import font_name, truetype
from viz.files import write_file
from viz.typeset.fonts.choice import css_family
from viz.typeset.fonts.installed import Face
from viz.typeset.reading.colours import WHITE, over
from viz.typeset.sheet import SYMBOLS, Array, Dots, Fill, Gradient, Item, Sheet, Stroke, Text, bounds, turned
from viz.typeset.text import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@cache
def _font_folder() -> Path:
    """matplotlib reads fonts only from files, and a caller's own axes may be drawn at any time until the end."""
    folder = tempfile.mkdtemp(prefix="unsatviz-fonts-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _font_file(face: Face, letters: frozenset[str]) -> str:
    if face.is_bundled:
        return face.path
    path = _font_folder() / f"{font_name(face, letters)}.ttf"
    if not path.exists():
        write_file(path, truetype(face, letters))
    return str(path)


def _font(run: Run, face: Face, path: str) -> Any:
    from matplotlib.font_manager import FontProperties

    # The file sets the letters. The names are for an SVG that the caller saves from their own figure.
    family = [name.strip(" '") for name in css_family(face).split(",")]
    style: Any = "italic" if face.italic else "normal"
    return FontProperties(family=family, style=style, weight=face.weight, size=run.set_size, fname=path)


def outline_of(parts: Sequence[Any]) -> Any:
    from matplotlib.path import Path as Outline

    return Outline.make_compound_path(*(Outline(np.vstack([part, part[:1]]), closed=True) for part in parts))


def _write(figure: Any, text: Text, transform: Any, fonts: Mapping[Face, str]) -> Iterator[Any]:
    from matplotlib.text import Text as Words
    from matplotlib.transforms import ScaledTranslation

    for run, (words, face), advance in placed(text):
        # Pieces are offset in points, so a line holds together if the axes are later resized.
        across, up = turned([advance, run.rise], text.angle) / 72
        offset = ScaledTranslation(across, up, figure.dpi_scale_trans)
        style: Any = {"fontproperties": _font(run, face, fonts[face]), "color": run.colour}
        style |= {"parse_math": False, "usetex": False}
        style |= {"rotation": text.angle, "rotation_mode": "anchor", "ha": "left", "va": "baseline"}
        yield Words(text.at[0], text.at[1], words, transform=transform + offset, **style)


def _graded(fill: Fill, gradient: Gradient, transform: Any) -> Any:
    """A rectangle with a colour at each corner, cut to the fill's outline."""
    from matplotlib.collections import QuadMesh

    side = turned([0, np.hypot(*np.ptp(bounds([fill]), axis=0))], gradient.angle)
    ends = gradient.ends(fill.parts) + turned([[-1, 0], [1, 0]], gradient.angle)
    mesh = QuadMesh(np.array([ends - side, ends + side]), shading="gouraud", transform=transform)
    mesh.set_facecolor(np.array([gradient.start, gradient.end] * 2).tolist())
    mesh.set_clip_path(outline_of(fill.parts), transform)
    return mesh


def _artists(figure: Any, item: Item, transform: Any, fonts: Mapping[Face, str]) -> Iterator[Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import PathPatch

    if isinstance(item, Text):
        yield from _write(figure, item, transform, fonts)
        return
    if isinstance(item, Fill) and item.gradient:
        yield _graded(item, item.gradient, transform)
        return
    if isinstance(item, Fill):
        yield PathPatch(outline_of(item.parts), facecolor=item.colour, linewidth=0, transform=transform)
        return
    points = joined(item)
    yield Line2D(points[:, 0], points[:, 1], transform=transform, **line_style(item))


def joined(shape: Stroke | Dots) -> Array:
    """Its points in one array, with a gap after each piece of a line."""
    gap = np.full((int(isinstance(shape, Stroke)), 2), np.nan)
    return np.concatenate([np.zeros((0, 2)), *(piece for part in shape.parts for piece in (part, gap))])


def line_style(shape: Stroke | Dots) -> dict[str, Any]:
    """The keywords of a Line2D that looks like it."""
    style: dict[str, Any]
    if isinstance(shape, Stroke):
        style = {"color": shape.colour, "linewidth": shape.width, "linestyle": (0, shape.dash) if shape.dash else "-"}
        return style | {"solid_capstyle": "butt", "solid_joinstyle": "round", "marker": ""}
    marker, factor = SYMBOLS[shape.symbol]
    style = {"linestyle": "", "marker": marker, "markersize": shape.size * factor}
    style |= {"markerfacecolor": shape.colour if shape.colour[3] else "none"}
    return style | {"markeredgecolor": shape.edge if shape.edge_width else "none", "markeredgewidth": shape.edge_width}


def _recoloured(item: Item, change: Any) -> Item:
    if isinstance(item, Text):
        return dataclasses.replace(item, line=tuple(dataclasses.replace(r, colour=change(r.colour)) for r in item.line))
    if isinstance(item, Dots):
        return dataclasses.replace(
            item, colour=change(item.colour) if item.colour[3] else item.colour, edge=change(item.edge)
        )
    if isinstance(item, Fill) and (own := item.gradient):
        item = dataclasses.replace(item, gradient=Gradient(own.angle, change(own.start), change(own.end)))
    return dataclasses.replace(item, colour=change(item.colour))


def _opaque(sheet: Sheet) -> Iterator[tuple[Item, Fill | None]]:
    """Items, each with the fill that clips it. What a translucent fill covers is painted again, tinted."""
    paper = over(sheet.background, WHITE)
    earlier: list[tuple[Item, Any]] = []
    for item in sheet.items:
        solid, box = _recoloured(item, lambda colour: over(colour, paper)), bounds([item])
        yield solid, None
        if isinstance(item, Fill) and item.colour[3] < 1:
            for under, reach in earlier:
                if (reach[0] < box[1]).all() and (reach[1] > box[0]).all():
                    tinted = _recoloured(under, lambda colour: over(item.colour, colour))  # noqa: B023
                    # A shape has room for one clipping outline, which a gradient would take.
                    yield dataclasses.replace(tinted, gradient=None) if isinstance(tinted, Fill) else tinted, item
        earlier.append((solid, box))


def artists_of(sheet: Sheet, figure: Any, transform: Any, *, blend: bool = False) -> Iterator[Any]:
    """Artists that belong to no axes yet. `transform` takes the sheet's points to the display."""
    sheet = printable(sheet)
    fonts = {face: _font_file(face, letters) for face, letters in letters_by_face(runs_of(sheet)).items()}
    painted = _opaque(sheet) if blend else ((item, None) for item in sheet.items)
    for item, clip in painted:
        for artist in _artists(figure, item, transform, fonts):
            is_cut = bool(clip or (isinstance(item, Fill) and item.gradient))
            artist.set(zorder=1, clip_on=is_cut, in_layout=False)
            if clip:
                artist.set_clip_path(outline_of(clip.parts), transform)
            yield artist


def draw(sheet: Sheet, ax: "Axes", *, blend: bool = False) -> None:
    """The whole sheet, as a picture that fills the axes."""
    from matplotlib.transforms import Affine2D

    transform = Affine2D().scale(1 / sheet.width, 1 / sheet.height) + ax.transAxes
    for artist in artists_of(sheet, ax.figure, transform, blend=blend):
        ax.add_artist(artist)
    ax.set_axis_off()
