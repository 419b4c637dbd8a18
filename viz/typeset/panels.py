"""Lay out the panels of a 2D figure."""

import itertools
from collections.abc import Sequence

import numpy as np

from viz.typeset import blocks, clipping
from viz.typeset.axes import Ruler, Scale
from viz.typeset.colours import parse_colour
from viz.typeset.drawing import Drawing, Furniture, in_grid
from viz.typeset.labels import TINT, Board
from viz.typeset.overlay import Overlay, Plane, Probe
from viz.typeset.sheet import Array, Fill, Item, Shape, Spec, Stroke, moved, rectangle
from viz.typeset.source import CannotDrawError, Source, get, numbers
from viz.typeset.traces import TraceReader, coordinates, parse_dash

_USUAL_ASPECT = 0.68


def _refs(owner: Spec, suffix: str) -> tuple[str, str]:
    return owner.get(f"x{suffix}", "x"), owner.get(f"y{suffix}", "y")


class Panel:
    """One pair of axes, such as ("x2", "y2"), and what is drawn on it."""

    def __init__(self, source: Source, names: tuple[str, str]) -> None:
        self.source, self.names, self.notes = source, names, list[Spec]()
        self.paths = f"xaxis{names[0][1:]}", f"yaxis{names[1][1:]}"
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

            return Ruler(self.source, self.scales[axis], place, across * (1 if far else -1), self.paths[axis])

        return [ruler(0), ruler(1)]

    def draw(self, size: Array, rulers: list[Ruler], clearance: float, furniture: Furniture, alone: bool) -> Drawing:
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
        board = Board(items + shapes[areas:], furniture.em, area, self.source.placing)
        for ruler, reach in zip(rulers, (None, clearance), strict=True):
            ruler.write_ticks(board)
            ruler.write_title(board, reach)
        keys = furniture.settled_keys(board, self.notes, area)
        if alone:
            furniture.settled(board, area)
        furniture.label(board, self.content.labels, lambda points: points * size)
        furniture.keys(board, keys, area, area, TINT)
        if alone:
            furniture.legend(board, area, area)
        x, y = self.scales
        probes = [Probe(probe.trace, probe.points * size) for probe in self.content.probes]
        plane = Plane(area, np.array([[x.low, y.low], [x.high, y.high]]), self.paths)
        return Drawing(board.items, area, Overlay(board.handles, probes, [plane]))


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
        contents = [panel.content for panel in self.panels]
        self.shapes = [shape for content in contents for shape in content.shapes]
        self.stretches = not all(panel.shape for panel in self.panels)
        entries = blocks.legend_entries(source, [sample for content in contents for sample in content.samples])
        scales = [scale for content in contents for scale in content.scales]
        self.furniture = Furniture(source, entries, scales, is_spread=len(self.panels) > 1)

    def _owner(self, spec: Spec) -> Panel:
        refs = _refs(spec, "ref")
        owners = [panel for panel in self.panels if panel.owns(refs)]
        if len(owners) != 1:
            raise CannotDrawError("An annotation or shape that belongs to no one panel")
        return owners[0]

    def first_size(self) -> Array:
        page = self.source.page
        width = page.width - 5 * page.text
        tallest = page.max_height - 4.5 * page.text * len(self.tracks[1])
        usual = width * self.source.meta.get("aspect", _USUAL_ASPECT) * (1 if page.width < 400 else 0.88)
        height = tallest if page.height_mm else min(usual, tallest)
        size = np.array([width, max(height, 0.15 * width)])
        return size if self.stretches else size * min(max(tallest, page.text) / self._height(size), 1)

    def _sizes(self, size: Array) -> list[Array]:
        sizes = []
        for panel in self.panels:
            across, up = size * [end - start for start, end in panel.domains]
            if panel.shape and self.stretches:  # Beside panels that stretch, it keeps within its share of the height.
                across = min(across, 1.25 * up / panel.shape)
            sizes.append(np.array([across, across * panel.shape if panel.shape else up]))
        return sizes

    def _height(self, size: Array) -> float:
        heights = list(zip(self.panels, self._sizes(size), strict=True))
        return sum(max(each[1] for panel, each in heights if panel.domains[1] == row) for row in self.tracks[1])

    def frame_height(self) -> float:
        return self._height(self.first_size())

    def draw(self, size: Array) -> Drawing:
        furniture, sizes = self.furniture, self._sizes(size)
        furniture.start()
        rulers = [panel.rulers(each) for panel, each in zip(self.panels, sizes, strict=True)]
        clearance = max(pair[1].clearance for pair in rulers)
        drawings = [
            panel.draw(each, pair, clearance, furniture, len(self.panels) == 1)
            for panel, each, pair in zip(self.panels, sizes, rulers, strict=True)
        ]
        columns, rows = (np.array([self.tracks[i].index(panel.domains[i]) for panel in self.panels]) for i in (0, 1))
        return furniture.around(in_grid(drawings, columns, rows, 0.7 * furniture.em))
