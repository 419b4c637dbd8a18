"""Lay out the panels of a 2D figure."""

import itertools
from collections.abc import Sequence

import numpy as np

from viz.typeset import clipping
from viz.typeset.axes import Ruler, Scale
from viz.typeset.colours import parse_colour
from viz.typeset.drawing import Drawing, Furniture, fitted
from viz.typeset.labels import TINT, Board
from viz.typeset.sheet import Array, Fill, Item, Shape, Sheet, Spec, Stroke, bounds, moved, rectangle
from viz.typeset.source import CannotDrawError, Source, get, numbers
from viz.typeset.traces import TraceReader, coordinates, parse_dash

_USUAL_ASPECT = 0.68


def _refs(owner: Spec, suffix: str) -> tuple[str, str]:
    return owner.get(f"x{suffix}", "x"), owner.get(f"y{suffix}", "y")


class Panel:
    """One pair of axes, such as ("x2", "y2"), and what is drawn on it."""

    def __init__(self, source: Source, names: tuple[str, str]) -> None:
        self.source, self.names, self.notes = source, names, list[Spec]()
        self.scales = [self._scale(name) for name in names]
        self.domains = [tuple(scale.spec.get("domain", (0, 1))) for scale in self.scales]
        self.reader = TraceReader(source, self.scales)
        self.content = self.reader.read([trace for trace in source.traces if _refs(trace, "axis") == names])
        x, y = self.scales
        self.shape = None  # Height over width, where the two axes share a scale.
        if y.spec.get("scaleanchor") == names[0]:
            self.shape = y.span / x.span * y.spec.get("scaleratio", 1)
        elif x.spec.get("scaleanchor") == names[1]:
            self.shape = y.span / x.span / x.spec.get("scaleratio", 1)

    def _scale(self, name: str) -> Scale:
        def spec_of(axis: str) -> Spec:
            return self.source.part(f"{axis[0]}axis{axis[1:]}")

        def leader(axis: str) -> str:
            return spec_of(axis).get("matches") or axis

        traces = [t for t in self.source.traces if leader(t.get(f"{name[0]}axis", name[0])) == leader(name)]
        shared = {key: value for key, value in spec_of(leader(name)).items() if key in ("range", "autorange")}
        return Scale(spec_of(name) | shared, [coordinates(trace, name[0]) for trace in traces])

    def owns(self, refs: Sequence[str]) -> bool:
        return all(
            ref == "paper" or ref.removesuffix(" domain") == name for ref, name in zip(refs, self.names, strict=True)
        )

    def _shares(self, refs: Sequence[str], values: Sequence[object], *, linear: bool) -> Array:
        columns = [numbers(value, "A position") for value in values]
        return np.stack(
            [
                column if ref not in self.names else scale.share(column) if linear else scale(column)
                for ref, scale, column in zip(refs, self.scales, columns, strict=True)
            ],
            axis=-1,
        )

    def annotate(self, note: Spec) -> None:
        refs = _refs(note, "ref")
        if set(refs) & set(self.names) or note.get("showarrow", True):
            self.reader.annotate(note, self._shares(refs, [note.get(axis, 0.5) for axis in "xy"], linear=True))
        else:
            self.notes.append(note)

    def add_shape(self, spec: Spec) -> None:
        kind = spec.get("type", "rect")
        if kind not in ("line", "rect") or get(spec, "label.text") or "pixel" in _refs(spec, "sizemode"):
            raise CannotDrawError(f"A layout shape that is not a plain line or rectangle, here a {kind},")
        ends = self._shares(
            _refs(spec, "ref"), [[spec.get(f"{a}0", 0), spec.get(f"{a}1", 1)] for a in "xy"], linear=False
        )
        line = ends if kind == "line" else rectangle(*ends.ravel())[[0, 1, 2, 3, 0]]
        opacity, pixels = spec.get("opacity", 1), get(spec, "line.width", 2)
        shapes: list[Shape] = []
        if kind == "rect" and spec.get("fillcolor") and len(ring := clipping.clip_ring(line)) > 2:
            shapes.append(Fill([ring], parse_colour(spec["fillcolor"], opacity)))
        if pixels:
            colour = parse_colour(get(spec, "line.color", "#444"), opacity)
            dash = parse_dash(get(spec, "line.dash", "solid"), pixels)
            shapes.append(Stroke(clipping.clip_line(line), colour, self.source.line_width(pixels), dash))
        place = 0 if spec.get("layer") == "below" else len(self.content.shapes)
        self.content.shapes[place:place] = shapes

    def rulers(self, size: Array) -> list[Ruler]:
        def ruler(axis: int) -> Ruler:
            far = self.scales[axis].spec.get("side") in ("top", "right")
            along, across = np.eye(2)[axis], np.eye(2)[1 - axis]

            def place(shares: Array) -> Array:
                return (shares[:, None] * along + far * across) * size

            return Ruler(self.source, self.scales[axis], place, across * (1 if far else -1))

        return [ruler(0), ruler(1)]

    def draw(self, size: Array, rulers: list[Ruler], clearance: float, furniture: Furniture, alone: bool) -> list[Item]:
        area, items = np.array([[0, 0], size]), list[Item]()
        background = parse_colour(get(self.source.layout, "plot_bgcolor", "white"))
        if background != self.source.background:
            items.append(Fill([rectangle(0, 0, *size)], background, "background"))
        items += rulers[0].grid(lambda share: [np.array([[share, 0], [share, 1]]) * size])
        items += rulers[1].grid(lambda share: [np.array([[0, share], [1, share]]) * size])
        shapes = moved(self.content.shapes, 0, size)
        # Axes go over areas and under the data, so that a point on an axis is whole.
        areas = len(list(itertools.takewhile(lambda shape: isinstance(shape, Fill), shapes)))
        items += [*shapes[:areas], *(item for ruler in rulers for item in ruler.rule())]
        for axis, ruler in enumerate(rulers):
            if ruler.visible and ruler.spec.get("mirror"):
                edge = np.array([ruler.start, ruler.end]) - ruler.outward * size[1 - axis]
                items.append(Stroke([edge], self.source.ink, self.source.line_width(1.15), name="axis"))
        board = Board(items + shapes[areas:], furniture.em, area)
        for ruler, reach in zip(rulers, (None, clearance), strict=True):
            ruler.write_ticks(board)
            ruler.write_title(board, reach)
        furniture.label(board, self.content.labels, lambda points: points * size)
        furniture.keys(board, self.notes, area, TINT)
        if alone:
            furniture.legend(board, area)
        return board.items


class PanelLayout:
    """Panels stand in the grid that their domains make, with as much between them as their type needs."""

    def __init__(self, source: Source) -> None:
        self.source = source
        names = dict.fromkeys(_refs(trace, "axis") for trace in source.traces) or [("x", "y")]
        self.panels = [Panel(source, pair) for pair in names]
        self.tracks = [sorted({panel.domains[axis] for panel in self.panels}) for axis in (0, 1)]
        cells = {tuple(panel.domains) for panel in self.panels}
        overlap = any(a[1] > b[0] + 1e-9 for track in self.tracks for a, b in itertools.pairwise(track))
        if overlap or len(cells) < len(self.panels):
            raise CannotDrawError("An inset or overlaid pair of axes")
        for key, add in (("annotations", Panel.annotate), ("shapes", Panel.add_shape)):
            for spec in source.layout.get(key, ()):
                if spec.get("visible", True):
                    add(self._owner(spec), spec)
        self.furniture = Furniture(source, [panel.content for panel in self.panels])

    def _owner(self, spec: Spec) -> Panel:
        refs = _refs(spec, "ref")
        owners = [panel for panel in self.panels if panel.owns(refs)]
        if len(owners) != 1:
            raise CannotDrawError("An annotation or shape that belongs to no one panel")
        return owners[0]

    def sheet(self) -> Sheet:
        return fitted(self.source, self._draw, self.source.page.width - 5 * self.source.page.text)

    def _draw(self, width: float) -> Drawing:
        page, furniture = self.source.page, self.furniture
        furniture.start()
        aspect = self.source.meta.get("aspect", _USUAL_ASPECT) * (1 if page.width < 400 else 0.88)
        aspect = min(aspect, (page.max_height - 4.5 * page.text * len(self.tracks[1])) / (page.width - 5 * page.text))
        sizes = []
        for panel in self.panels:
            across, up = (end - start for start, end in panel.domains)
            sizes.append(width * np.array([across, across * panel.shape if panel.shape else up * max(aspect, 0.2)]))
        rulers = [panel.rulers(size) for panel, size in zip(self.panels, sizes, strict=True)]
        clearance = max(pair[1].clearance for pair in rulers)
        drawn = [
            panel.draw(size, pair, clearance, furniture, len(self.panels) == 1)
            for panel, size, pair in zip(self.panels, sizes, rulers, strict=True)
        ]
        boxes, shifts = np.array([bounds(items) for items in drawn]), np.zeros((len(drawn), 2))
        for axis, track in enumerate(self.tracks):
            reached = None
            for domain in track:
                members = np.array([panel.domains[axis] == domain for panel in self.panels])
                shift = 0 if reached is None else reached + 0.7 * page.text - boxes[members, 0, axis].min()
                shifts[members, axis], reached = shift, shift + boxes[members, 1, axis].max()
        items = [item for each, shift in zip(drawn, shifts, strict=True) for item in moved(each, shift)]
        x, y = self.panels[0].scales
        frame = shifts[0] + np.array([[0, 0], sizes[0]]), np.array([[x.low, y.low], [x.high, y.high]])
        return Drawing(furniture.around(items), None if x.is_log or y.is_log else frame)
