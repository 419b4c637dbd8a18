"""Surface and Mesh3d traces as triangles of one colour each."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from viz.style.meta import trace_meta
from viz.typeset.items import Array, Gradient, Spec
from viz.typeset.reading.colours import CLEAR, ColourScale, parse_colour
from viz.typeset.reading.source import CannotDrawError, Source, get, numbers
from viz.typeset.space.clipping import clip_triangles, cut_triangles

_BANDS = 32


@dataclass(frozen=True, eq=False)
class Mesh:
    """A `shaded` mesh has one colour, and would be a bare silhouette without light on it.

    A graded one is painted with a gradient. Its `graded` points each have a place and then a colour.
    One that `is_solid` is a face of an opaque solid, and its triangles run anticlockwise as seen from outside.
    """

    triangles: Array
    colours: Array
    name: str
    shaded: bool = False
    graded: Array | None = None
    is_solid: bool = False


def projected(mesh: Mesh, project: Callable[[Array], Array]) -> Mesh:
    graded = None if mesh.graded is None else np.hstack([project(mesh.graded[:, :3]), mesh.graded[:, 3:]])
    return dataclasses.replace(mesh, triangles=project(mesh.triangles), graded=graded)


def gradient_over(rings: Sequence[Array], mesh: Mesh) -> Gradient | None:
    """The even gradient that is nearest to a projected mesh's own colours. For a plane it is exact."""
    if mesh.graded is None or not rings:
        return None
    places, colours = mesh.graded[:, :2], mesh.graded[:, 3:]
    plane = np.linalg.lstsq(np.column_stack([places, np.ones(len(places))]), colours, rcond=1e-6)[0]
    across, up = plane[:2, :3].sum(axis=1)
    gradient = Gradient(float(np.degrees(np.arctan2(up, across))), CLEAR, CLEAR)
    start, end = (gradient.ends(rings) @ plane[:2] + plane[2]).clip(colours.min(axis=0), colours.max(axis=0)).tolist()
    return gradient._replace(start=tuple(start), end=tuple(end))


def _grid(trace: Spec, values: Sequence[Array]) -> tuple[Array, Array]:
    x, y, z = values
    if z.ndim != 2:
        raise CannotDrawError(f"The surface {trace['name']!r}, whose z is not a grid,")
    try:
        points = np.stack(np.broadcast_arrays(x, y if y.ndim == 2 else y[:, None], z), axis=-1)
    except ValueError:
        raise CannotDrawError(f"The surface {trace['name']!r}, whose x, y and z differ in size,") from None
    rows, columns = z.shape
    first = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).reshape(-1, 1)
    return points.reshape(-1, 3), np.vstack(
        [first + np.array(step) for step in ([0, 1, columns], [1, columns + 1, columns])]
    )


def _faces(trace: Spec, points: Array) -> Array:
    given = [trace.get(key) is not None for key in "ijk"]
    if any(given) and not all(given):
        raise CannotDrawError(f"The mesh {trace['name']!r}, which has only some of i, j and k,")
    if all(given):
        return np.column_stack([np.asarray(trace[key], int) for key in "ijk"])
    from scipy.spatial import ConvexHull, Delaunay, QhullError

    if trace.get("alphahull", -1) > 0:
        raise CannotDrawError(f"The alpha hull {trace['name']!r}")
    try:
        if trace.get("alphahull") == 0:
            return ConvexHull(points).simplices
        return Delaunay(np.delete(points, "xyz".index(trace.get("delaunayaxis", "z")), axis=1)).simplices
    except (QhullError, ValueError):
        raise CannotDrawError(f"The mesh {trace['name']!r}, whose points make no triangles,") from None


def _banded(triangles: Array, scale: ColourScale, opacity: float) -> tuple[Array, Array]:
    """Cut along the contours of the fourth value, so that colour changes along smooth lines and not at facets."""
    if not np.ptp(scale.colours, axis=0).any():
        return triangles, scale(triangles[:, 0, 3], opacity)
    step = (scale.high - scale.low) / _BANDS
    done = []
    for level in scale.low + step * np.arange(1, _BANDS):
        pieces, _, above = cut_triangles(triangles, (triangles[..., 3] - level) / step)
        done.append(pieces[~above])
        triangles = pieces[above]
    bands = np.repeat(np.arange(_BANDS), [*map(len, done), len(triangles)])
    return np.concatenate([*done, triangles]), scale(scale.low + step * (bands + 0.5), opacity)


def read_mesh(source: Source, trace: Spec, values: Sequence[Array]) -> tuple[Mesh, ColourScale | None]:
    """`values` are the trace's x, y and z as shares of their axes."""
    opacity = trace.get("opacity", 1)
    if trace["type"] == "surface":
        points, faces = _grid(trace, values)
        field = numbers(get(trace, "surfacecolor", trace["z"]), "A surface colour").ravel()
    else:
        points = np.column_stack(values)
        faces = _faces(trace, points)
        field = None if trace.get("intensity") is None else numbers(trace["intensity"], "An intensity")
    scale = None if field is None else source.colour_scale(trace, field, shown=True)
    smooth = field is not None and trace.get("intensitymode") != "cell"
    triangles = (np.column_stack([points, field]) if smooth and field is not None else points)[faces]
    known = np.flatnonzero(np.isfinite(triangles).all(axis=(1, 2)))
    triangles, parents = clip_triangles(triangles[known])
    if scale and field is not None:
        triangles, colours = (
            _banded(triangles, scale, opacity) if smooth else (triangles, scale(field[known][parents], opacity))
        )
    elif trace.get("facecolor") is not None:
        colours = np.array([parse_colour(colour, opacity) for colour in trace["facecolor"]])[known][parents]
    elif trace.get("vertexcolor") is not None:
        corners = np.array([parse_colour(colour, opacity) for colour in trace["vertexcolor"]])
        colours = corners[faces[known][parents]].mean(axis=1)
        if trace_meta(trace).get("graded") and len(triangles):
            colours[:] = (corners.min(axis=0) + corners.max(axis=0)) / 2
            return Mesh(triangles, colours, trace["name"], graded=np.hstack([points, corners])), None
    else:
        colours = np.tile(parse_colour(get(trace, "color", trace["usual colour"]), opacity), (len(triangles), 1))
    shaded = len(colours) > 0 and not np.ptp(colours, axis=0).any() and get(trace, "lighting.diffuse", 0.8) > 0
    return Mesh(triangles[..., :3], colours, trace["name"], bool(shaded)), scale
