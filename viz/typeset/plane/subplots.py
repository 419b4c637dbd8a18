"""Lay out a 2D figure, which has one subplot or several."""

import itertools
from collections.abc import Sequence

import numpy as np

from viz.typeset.arranging.drawing import Drawing, in_grid, panel_drawing
from viz.typeset.arranging.text_blocks import TextBlocks, within_reach
from viz.typeset.axes.axis import Ruler
from viz.typeset.axes.scales import Scale
from viz.typeset.items import Array, Fill, Item, Spec, moved, rectangle
from viz.typeset.labels.ink import TINT
from viz.typeset.labels.legend import legend_entries
from viz.typeset.labels.placement import LabelPlacer
from viz.typeset.overlay import Plane
from viz.typeset.plane import clipping
from viz.typeset.reading.colours import parse_colour
from viz.typeset.reading.rescaled import follow_axis_types
from viz.typeset.reading.shapes import drawn_shape, shape_label
from viz.typeset.reading.source import CannotDrawError, Source, get, numbers
from viz.typeset.reading.traces import TraceReader, reaches

_USUAL_ASPECT = 0.68
# In ems.
_NARROW_COLUMN = 13


def _refs(owner: Spec, suffix: str) -> tuple[str, str]:
    return owner.get(f"x{suffix}", "x"), owner.get(f"y{suffix}", "y")


def _from_paper(spec: Spec, domain: Array) -> Spec:
    """A note or shape with its shares of the paper as shares of the part of it between two corners."""
    found = dict(spec)
    for axis, (start, end) in zip("xy", domain.T.tolist(), strict=True):
        for ref, keys in ((f"{axis}ref", (axis, f"{axis}0", f"{axis}1")), (f"a{axis}ref", (f"a{axis}",))):
            if spec.get(ref) == "paper":
                found |= {key: round((spec[key] - start) / (end - start), 9) for key in keys if key in spec}
    return found


def _is_loose(note: Spec) -> bool:
    """Whether it is placed on the paper, and points at nothing."""
    return _refs(note, "ref") == ("paper", "paper") and not note.get("showarrow", True)


class Subplot:
    """One pair of axes, such as ("x2", "y2"), and what is drawn on it."""

    def __init__(self, source: Source, names: tuple[str, str]) -> None:
        self.source, self.names, self.notes = source, names, list[Spec]()
        # The annotations and shapes that it was given, for a caller that sets them again on other scales.
        self.annotations, self.layout_shapes = list[Spec](), list[Spec]()
        self.paths = f"xaxis{names[0][1:]}", f"yaxis{names[1][1:]}"
        self.scales = [self._scale(name) for name in names]
        self.domains = [tuple(scale.spec.get("domain", (0, 1))) for scale in self.scales]
        self.domain = np.array(self.domains, float).T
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
        values = [each for trace in traces for each in reaches(trace, name[0])]
        for shape in self.source.layout.get("shapes", ()):
            if shape.get(f"{name[0]}ref", name[0]) == name and shape.get("visible", True) is True:
                values.append([shape.get(f"{name[0]}{end}") for end in "01"])
        return Scale(spec_of(name) | shared, values)

    def owns(self, refs: Sequence[str]) -> bool:
        return all(
            ref == "paper" or ref.removesuffix(" domain") == name for ref, name in zip(refs, self.names, strict=True)
        )

    def _shares(self, refs: Sequence[str], values: Sequence[object], *, linear: bool) -> Array:
        columns = [numbers(value, "A position") for value in values]
        shares = []
        for ref, scale, column in zip(refs, self.scales, columns, strict=True):
            if ref in self.names:
                shares.append(scale.share(column) if linear else scale(column))
            else:  # It is a share already.
                shares.append(column)
        return np.stack(shares, axis=-1)

    def annotate(self, note: Spec) -> None:
        self.annotations.append(note)
        note, refs = _from_paper(note, self.domain), _refs(note, "ref")
        in_data = [ref in self.names for ref in refs]
        if not any(in_data) and not note.get("showarrow", True):
            self.notes += within_reach([note])
            return
        point = self._shares(refs, [note.get(axis, 0.5) for axis in "xy"], linear=True)
        tail = point.copy()
        for index, axis in enumerate("xy"):
            ref = note.get(f"a{axis}ref", "pixel")
            if ref == "pixel" or f"a{axis}" not in note:
                continue
            if ref.removesuffix(" domain") not in ("paper", self.names[index]):
                raise CannotDrawError("An arrow from one panel to another")
            value = numbers(note[f"a{axis}"], "A position")
            tail[index] = self.scales[index].share(value) if ref in self.names else value
        self.reader.annotate(note, point, tail, in_data)

    def add_shape(self, spec: Spec) -> None:
        self.layout_shapes.append(spec)
        spec = _from_paper(spec, self.domain)
        corners = [[spec.get(f"{axis}0", 0), spec.get(f"{axis}1", 1)] for axis in "xy"]
        ends = self._shares(_refs(spec, "ref"), corners, linear=False)
        ends = np.nan_to_num(ends, nan=-1)  # Zero is off the end of a log axis.
        shapes = drawn_shape(self.source, spec, ends)
        if get(spec, "label.text") and clipping.clip_line(ends):
            self.reader.annotate(*shape_label(spec, ends))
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

    def draw(self, size: Array, rulers: list[Ruler], clearance: float, blocks: TextBlocks, alone: bool) -> Drawing:
        area, items = np.array([[0, 0], size]), list[Item]()
        background = parse_colour(get(self.source.layout, "plot_bgcolor", "white"))
        if background != self.source.background:
            items.append(Fill([rectangle(0, 0, *size)], background, "background"))
        items += rulers[0].grid(lambda share: [np.array([[share, 0], [share, 1]]) * size])
        items += rulers[1].grid(lambda share: [np.array([[0, share], [1, share]]) * size])
        shapes = [*moved(self.content.shapes, 0, size), *(caps.at_size(size) for caps in self.content.caps)]
        # Axes go over areas and under the data, so that a point on an axis is whole.
        areas = len(list(itertools.takewhile(lambda shape: isinstance(shape, Fill), shapes)))
        items += [*shapes[:areas], *(item for ruler in rulers for item in ruler.rule())]
        for axis, ruler in enumerate(rulers):
            items += ruler.mirrored(size[1 - axis])
        placer = LabelPlacer(items + shapes[areas:], blocks.em, area, self.source.placing)
        for ruler, reach in zip(rulers, (None, clearance), strict=True):
            ruler.write_ticks(placer)
            ruler.write_title(placer, reach)
        keys = blocks.settled_keys(placer, self.notes, area, area)
        if alone:
            blocks.settled(placer, area)
        placer.place_labels(self.content.labels, lambda points: points * size, self.source.line_width(0.8))
        blocks.keys(placer, keys, area, area, TINT)
        if alone:
            blocks.legend(placer, area, area)
        x, y = self.scales
        probes = [probe.at(probe.points * size) for probe in self.content.probes]
        plane = Plane(area, np.array([[x.low, y.low], [x.high, y.high]]), self.paths)
        return panel_drawing(placer, self.paths[1], area, probes, [plane])


class SubplotLayout:
    """Panels stand in the grid that their domains make, with as much between them as their type needs."""

    def __init__(self, source: Source) -> None:
        self.source = source
        is_switched = follow_axis_types(source)
        names = dict.fromkeys(_refs(trace, "axis") for trace in source.traces) or [("x", "y")]
        self.panels = [Subplot(source, pair) for pair in names]
        self.tracks = [sorted({panel.domains[axis] for panel in self.panels}) for axis in (0, 1)]
        cells = {tuple(panel.domains) for panel in self.panels}
        overlap = any(a[1] > b[0] + 1e-9 for track in self.tracks for a, b in itertools.pairwise(track))
        if overlap or len(cells) < len(self.panels):
            raise CannotDrawError("An inset or overlaid pair of axes")
        if is_switched:  # A log axis and a linear one have no scale to share.
            for panel in self.panels:
                if any(scale.is_log for scale in panel.scales):
                    panel.shape = None
        domain = np.array([[track[0][0], track[-1][1]] for track in self.tracks], float).T
        self.notes: list[Spec] = []
        is_narrow = source.page.width / len(self.tracks[0]) < _NARROW_COLUMN * source.page.text
        spare = source.meta.get("spare", ()) if is_narrow else ()
        for note in source.layout.get("annotations", ()):
            if note.get("visible", True) and note.get("name") not in spare:
                self._annotate(note, domain)
        for shape in source.layout.get("shapes", ()):
            if shape.get("visible", True) is True:
                self._owner(shape).add_shape(shape)
        contents = [panel.content for panel in self.panels]
        self.shapes = [shape for content in contents for shape in content.shapes]
        self.stretches = not all(panel.shape for panel in self.panels)
        entries = legend_entries(source, [sample for content in contents for sample in content.samples])
        scales = [scale for content in contents for scale in content.scales]
        self.blocks = TextBlocks(source, entries, scales, is_spread=len(self.panels) > 1, domain=domain)

    def _annotate(self, note: Spec, domain: Array) -> None:
        if len(self.panels) == 1 or not _is_loose(note):
            self._owner(note).annotate(note)
            return
        # One on a panel, such as the title of a subplot, goes with it.
        at = np.array([note.get("x", 0.5), note.get("y", 0.5)], float)
        for panel in self.panels:
            if clipping.is_inside((at - panel.domain[0]) / np.ptp(panel.domain, axis=0)):
                panel.annotate(note)
                return
        self.notes += within_reach([_from_paper(note, domain)])

    def _owner(self, spec: Spec) -> Subplot:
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
        usual = max(usual, self.source.meta.get("least_height", 0) * page.text)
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
        blocks, sizes = self.blocks, self._sizes(size)
        blocks.start()
        rulers = [panel.rulers(each) for panel, each in zip(self.panels, sizes, strict=True)]
        clearance = max(pair[1].clearance for pair in rulers)
        drawings = [
            panel.draw(each, pair, clearance, blocks, len(self.panels) == 1)
            for panel, each, pair in zip(self.panels, sizes, rulers, strict=True)
        ]
        columns, rows = (np.array([self.tracks[i].index(panel.domains[i]) for panel in self.panels]) for i in (0, 1))
        return blocks.around(in_grid(drawings, columns, rows, 0.7 * blocks.em), self.notes)
