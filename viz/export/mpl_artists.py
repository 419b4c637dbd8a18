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
from viz.typeset.sheet import SYMBOLS, Dots, Fill, Gradient, Item, Sheet, Stroke, Text, bounds, turned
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


def _path(parts: Sequence[Any]) -> Any:
    from matplotlib.path import Path as Outline

    return Outline.make_compound_path(*(Outline(np.vstack([part, part[:1]]), closed=True) for part in parts))


def _write(ax: "Axes", text: Text, transform: Any, fonts: Mapping[Face, str]) -> Iterator[Any]:
    from matplotlib.transforms import ScaledTranslation

    for run, (words, face), advance in placed(text):
        # Pieces are offset in points, so a line holds together if the axes are later resized.
        across, up = turned([advance, run.rise], text.angle) / 72
        offset = ScaledTranslation(across, up, ax.figure.dpi_scale_trans)
        style: Any = {"fontproperties": _font(run, face, fonts[face]), "color": run.colour}
        style |= {"parse_math": False, "usetex": False}
        style |= {"rotation": text.angle, "rotation_mode": "anchor", "ha": "left", "va": "baseline"}
        yield ax.text(text.at[0], text.at[1], words, transform=transform + offset, **style)


def _graded(ax: "Axes", fill: Fill, gradient: Gradient, transform: Any) -> Any:
    """A rectangle with a colour at each corner, cut to the fill's outline."""
    from matplotlib.collections import QuadMesh

    side = turned([0, np.hypot(*np.ptp(bounds([fill]), axis=0))], gradient.angle)
    ends = gradient.ends(fill.parts) + turned([[-1, 0], [1, 0]], gradient.angle)
    mesh = QuadMesh(np.array([ends - side, ends + side]), shading="gouraud", transform=transform)
    mesh.set_facecolor(np.array([gradient.start, gradient.end] * 2).tolist())
    mesh.set_clip_path(_path(fill.parts), transform)
    return ax.add_artist(mesh)


def _artists(ax: "Axes", item: Item, transform: Any, fonts: Mapping[Face, str]) -> Iterator[Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import PathPatch

    if isinstance(item, Text):
        yield from _write(ax, item, transform, fonts)
        return
    if isinstance(item, Fill) and item.gradient:
        yield _graded(ax, item, item.gradient, transform)
        return
    if isinstance(item, Fill):
        yield ax.add_artist(PathPatch(_path(item.parts), facecolor=item.colour, linewidth=0, transform=transform))
        return
    style: Any
    if isinstance(item, Stroke):
        points = np.concatenate([piece for part in item.parts for piece in (part, np.full((1, 2), np.nan))])
        style = {"color": item.colour, "linewidth": item.width, "linestyle": (0, item.dash) if item.dash else "-"}
        style |= {"solid_capstyle": "butt", "solid_joinstyle": "round", "marker": ""}
    else:
        points, (marker, factor) = np.concatenate(item.parts), SYMBOLS[item.symbol]
        style = {"linestyle": "", "marker": marker, "markersize": item.size * factor}
        style |= {"markerfacecolor": item.colour if item.colour[3] else "none"}
        style |= {"markeredgecolor": item.edge if item.edge_width else "none", "markeredgewidth": item.edge_width}
    yield ax.add_artist(Line2D(points[:, 0], points[:, 1], transform=transform, **style))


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


def draw(sheet: Sheet, ax: "Axes", *, blend: bool = False) -> None:
    from matplotlib.transforms import Affine2D

    sheet = printable(sheet)
    fonts = {face: _font_file(face, letters) for face, letters in letters_by_face(runs_of(sheet)).items()}
    transform = Affine2D().scale(1 / sheet.width, 1 / sheet.height) + ax.transAxes
    painted = _opaque(sheet) if blend else ((item, None) for item in sheet.items)
    for item, clip in painted:
        for artist in _artists(ax, item, transform, fonts):
            is_cut = bool(clip or (isinstance(item, Fill) and item.gradient))
            artist.set(zorder=1, clip_on=is_cut, in_layout=False)
            if clip:
                artist.set_clip_path(_path(clip.parts), transform)
    ax.set_axis_off()
