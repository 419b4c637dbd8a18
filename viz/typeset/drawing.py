"""What 2D and 3D layouts share: labels, keys and the legend around a drawing, and the fit to the page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from viz.errors import ExportError, notices
from viz.typeset.labels import colour_bar as blocks
from viz.typeset.labels.gaps import cleared
from viz.typeset.labels.ink import EMPTY
from viz.typeset.labels.legend import Entry, Legend
from viz.typeset.labels.notes import frame_pin, text_block
from viz.typeset.labels.pins import anchor_share
from viz.typeset.labels.placement import Board, Label
from viz.typeset.overlay import Overlay, Plan, Plane, Probe, SteadyPlan
from viz.typeset.reading.colours import ColourScale
from viz.typeset.reading.source import Source, get
from viz.typeset.sheet import Array, Item, Shape, Sheet, Spec, bounds, merged, moved, paragraph
from viz.typeset.text import wrap

_MARGIN = 2.0
_LEGEND, _COLOUR_BAR = "legend", "colour-bar"
# Only a drawing grows with its size; about this many ems of type around it do not.
_FIXED_EMS = 6
# Shares of the page's width: the room that a fit aims to leave, and the most that it may.
_AIMED_SPARE, _MOST_SPARE = 0.004, 0.012
WHOLE_PAPER = np.array([[0.0, 0.0], [1.0, 1.0]])
# Plotly's limit on a legend's place, in frames from the middle. A note that is farther off is a mistake.
_FARTHEST = 2.5


@dataclass(frozen=True, eq=False)
class Drawing:
    """`area` is the rectangle that its axes enclose. One that is held steady has an `extent`, whatever its ink."""

    items: list[Item]
    area: Array
    overlay: Overlay = field(default_factory=Overlay)
    extent: Array | None = None

    @property
    def box(self) -> Array:
        """The room that it takes up."""
        return bounds(self.items) if self.extent is None else self.extent

    def shifted(self, shift: Array) -> "Drawing":
        extent = None if self.extent is None else self.extent + shift
        return Drawing(moved(self.items, shift), self.area + shift, self.overlay.shifted(shift), extent)

    def with_more(self, items: Sequence[Item], overlay: Overlay) -> "Drawing":
        extent = self.extent
        if extent is not None and items:
            extent = enclosing([extent, bounds(items)])
        return Drawing([*self.items, *items], self.area, self.overlay + overlay, extent)


def enclosing(boxes: Sequence[Array]) -> Array:
    corners = np.array(boxes)
    return np.array([corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)])


def panel_drawing(board: Board, name: str, area: Array, probes: Sequence[Probe], planes: Sequence[Plane]) -> Drawing:
    overlay = Overlay(board.handles, probes, planes, {board.placing.full_name(name): board.extent})
    return Drawing(board.items, area, overlay, board.placing.extent(name))


def in_grid(drawings: Sequence[Drawing], columns: Array, rows: Array, gap: float) -> Drawing:
    """Drawings with their origins in line, `gap` apart. Columns count to the right, and rows upwards."""
    boxes, shifts = np.array([drawing.box for drawing in drawings]), np.zeros((len(drawings), 2))
    for axis, places in enumerate((columns, rows)):
        reached = None
        for place in np.unique(places):
            members = places == place
            shift = 0 if reached is None else reached + gap - boxes[members, 0, axis].min()
            shifts[members, axis], reached = shift, shift + boxes[members, 1, axis].max()
    placed = [each.shifted(shift) if shift.any() else each for each, shift in zip(drawings, shifts, strict=True)]
    extents = [each.extent for each in placed if each.extent is not None]
    return Drawing(
        [item for each in placed for item in each.items],
        enclosing([each.area for each in placed]),
        sum((each.overlay for each in placed), Overlay()),
        enclosing(extents) if extents else None,
    )


def title_block(source: Source, room: float, whole: Array, frame: Array, foot: float) -> list[Item]:
    """The figure's title, standing on `foot`. `whole` and `frame` are the two sides of the drawing and of its axes."""
    share = get(source.layout, "title.x", 0.5)
    anchor = anchor_share(get(source.layout, "title.xanchor"), share)
    title = paragraph(wrap(source.title(source.layout, 1.15), room), anchor)
    left, right = frame if get(source.layout, "title.xref") == "paper" else whole
    (start, bottom), (end, _) = bounds(title)
    spare = whole[1] - whole[0] - (end - start)
    wanted = left + share * (right - left) - anchor * (end - start) - whole[0]
    indent = min(max(wanted, 0), spare) if spare > 0 else spare / 2
    return moved(title, [whole[0] + indent - start, foot - bottom])


def within_reach(notes: Sequence[Spec]) -> list[Spec]:
    """Of notes that are placed by shares of the frame, those that a page can hold."""
    kept = []
    for note in notes:
        if all(abs(note.get(axis, 0.5) - 0.5) <= _FARTHEST for axis in "xy"):
            kept.append(note)
        else:
            notices.warning(f"The annotation {note.get('text')!r} lies far off the page. Give x and y near 0 to 1.")
    return kept


class Furniture:
    """The blocks of a figure. Each goes where it was put, or into a clear place in a panel, or else under the figure.

    The legend of a figure that `is_spread` over several panels runs in rows. `domain` is the part of Plotly's paper
    that the axes fill.
    """

    def __init__(
        self,
        source: Source,
        entries: Sequence[Entry],
        scales: Sequence[ColourScale],
        *,
        is_spread: bool = False,
        domain: Array = WHOLE_PAPER,
    ) -> None:
        self.source, self.em, self.entries, self.scales = source, source.page.text, entries, scales
        self.room = source.page.width - 2 * _MARGIN
        self._legend = Legend(source, entries)
        self._pin = self._legend.pin and self._legend.pin.within(domain)
        bars = blocks.colour_bars(source, scales)
        self.blocks = {f"{_COLOUR_BAR}-{n}" if n > 1 else _COLOUR_BAR: bar for n, bar in enumerate(bars, 1)}
        if self._legend.rows:
            self.blocks[_LEGEND] = self._legend.block(self.room, in_row=is_spread)
        self._has_title = bool(source.title(source.layout))
        self.start()

    def start(self) -> None:
        """Begin a new trial layout."""
        self._waiting = dict(self.blocks)

    def settled(self, board: Board, frame: Array, paper: Array | None = None) -> None:
        """The legend and colour bars that have their places already. A pin is at a share of `paper`, or of `frame`."""
        waiting = self._waiting.items()
        self._waiting = {name: block for name, block in waiting if not board.put_settled(name, block, frame)}
        if _LEGEND in self._waiting and self._pin and not self._pin.way_out:
            board.put_pinned(_LEGEND, self._waiting.pop(_LEGEND), self._pin, frame, frame if paper is None else paper)

    def label(self, board: Board, labels: Sequence[Label], place: Callable[[Array], Array]) -> None:
        # One that has its place goes first. One that can slide along its line has more places to go, so it goes last.
        def turn(label: Label) -> tuple[bool, bool, bool]:
            return not (label.pin or board.placing.move(label.name)), label.is_inline, label.along is not None

        placed = [label.placed(place) for label in sorted(labels, key=turn)]
        for label in placed:
            board.place(label.among(placed), self.source.line_width(0.8))

    def _key(self, note: Spec, frame: Array) -> list[Item]:
        overhang = 4 * self.em if self.source.is_3d else 0
        return text_block(self.source, note, max(np.ptp(frame[:, 0]) + overhang, 9 * self.em))

    def settled_keys(self, board: Board, notes: Sequence[Spec], frame: Array, paper: Array) -> list[Spec]:
        """Put in the keys that have their places already, and return the others."""
        waiting = []
        for note in notes:
            if board.placing.move(note.get("name", "")):
                board.put_settled(note["name"], self._key(note, frame), frame)
            elif (pin := frame_pin(self.source, note)) and not pin.way_out:
                board.put_pinned(note.get("name", ""), self._key(note, frame), pin, frame, paper)
            else:
                waiting.append(note)
        return waiting

    def keys(self, board: Board, notes: Sequence[Spec], frame: Array, area: Array, heaviest: int) -> None:
        """Annotations that belong to a corner of `area`, and not to a point."""
        for note in notes:
            if not (block := self._key(note, frame)):
                continue
            if pin := frame_pin(self.source, note):
                board.put_pinned(note.get("name", ""), block, pin, frame, area)
                continue
            corner, size = np.clip([note.get("x", 0.5), note.get("y", 0.5)], 0, 1), np.ptp(bounds(block), axis=0)
            at = board.clear_place(block, area, corner, heaviest, rise=size[1] + 1.5 * self.em)
            if at is None or at[1] > area[1, 1]:
                at = self._beside(board, size, at)
            if at is None:
                left = area[0, 0] + corner[0] * (np.ptp(area[:, 0]) - size[0])
                at = np.array([left, board.extent[1, 1] + 0.3 * self.em + size[1]])
            board.put_block(note.get("name", ""), block, at, frame)

    def _beside(self, board: Board, size: Array, otherwise: Array | None) -> Array | None:
        """A place left of a scene, on a page of fixed height such as a slide. A key above it would shrink it."""
        if not (self.source.is_3d and self.source.page.height_mm):
            return otherwise
        (left, _), (right, top) = board.extent
        start = left - self.em - size[0]
        return np.array([start, top]) if right - start <= self.room else otherwise

    def legend(self, board: Board, frame: Array, area: Array) -> None:
        source = self.source
        asked = np.array([1, 0] if source.is_3d else [1, 1])
        for name, block in list(self._waiting.items()):
            if name == _LEGEND and (self._pin or self._legend.is_row):
                continue
            corner = asked if name == _LEGEND else np.array([0, 1])
            # Far from a corner of a 3D scene, a legend would seem to stand inside it.
            at = board.clear_place(block, area, corner, EMPTY, stray=6 if source.is_3d and name == _LEGEND else 14)
            if at is not None:
                board.put_block(name, self._waiting.pop(name), at, frame)

    def around(self, drawing: Drawing, notes: Sequence[Spec] = ()) -> Drawing:
        """The drawing with its title above, and under it whatever found no place inside.

        `notes` belong to the whole figure, and to no one panel.
        """
        if not (self._waiting or self._has_title or notes):
            return drawing
        board, frame = Board([], self.em, drawing.box, self.source.placing), drawing.area
        paper = board.extent.copy() if self.source.is_3d else frame
        self.settled(board, frame, paper)
        for note in self.settled_keys(board, notes, frame, paper):
            if pin := frame_pin(self.source, note):
                board.put_pinned(note.get("name", ""), self._key(note, frame), pin, frame, paper, beside=drawing.items)
        if _LEGEND in self._waiting and self._pin:
            board.put_pinned(_LEGEND, self._waiting.pop(_LEGEND), self._pin, frame, paper, beside=drawing.items)
        extent = board.extent.copy()
        for name, (block, at) in self._footer(extent).items():
            board.put_block(name, block, at, frame, floats=False)
        title = title_block(self.source, self.room, extent[:, 0], frame[:, 0], extent[1, 1] + 0.6 * self.em)
        return drawing.with_more([*board.items, *title], Overlay(board.handles))

    def _footer(self, extent: Array) -> dict[str, tuple[list[Item], Array]]:
        """Each waiting block, and its top left: side by side if they fit, and else one under another."""
        below = dict(self._waiting)
        if _LEGEND in below:
            below[_LEGEND] = self._legend.block(self.room, in_row=True)
        if not below:
            return {}
        (left, bottom), (right, _) = extent
        widths, heights = np.array([np.ptp(bounds(block), axis=0) for block in below.values()]).T
        across, down = (np.cumsum(sizes + gap * self.em) for sizes, gap in ((widths, 3.5), (heights, 1)))
        page, top = self.source.page, bottom - 0.7 * self.em
        is_wide = self.room > 1.5 * page.max_height and list(below) != [_LEGEND]
        if is_wide and widths.max() < 0.42 * self.room:  # A slide has room only at the side.
            corners = np.column_stack([np.full(len(below), right + self.em), bottom + down[-1] - down + heights])
        elif across[-1] - 3.5 * self.em <= self.room:
            corners = np.column_stack(
                [(left + right - across[-1] - 3.5 * self.em) / 2 + across - widths, top + 0 * down]
            )
        else:
            corners = np.column_stack([(left + right - widths) / 2, top - down + heights + self.em])
        return {name: (block, corner) for (name, block), corner in zip(below.items(), corners, strict=True)}


class Layout(Protocol):
    """A way to draw a figure at any size. One that `stretches` takes a height apart from its width."""

    source: Source
    furniture: Furniture
    shapes: list[Shape]
    stretches: bool

    def first_size(self) -> Array:
        """An estimate of the size that fills the page."""

    def frame_height(self) -> float:
        """How tall the axes are at that size."""

    def draw(self, size: Array) -> Drawing: ...


def _growth(box: Array, spare: Array, layout: Layout, caution: float = 0.0) -> Array:
    """The factors, across and up, that would bring a drawing to fill its page."""
    page, extent = layout.source.page, box[1] - box[0]
    growing = np.maximum(extent - _FIXED_EMS * page.text, 0.4 * extent)
    factors = np.maximum(1 + (spare - _AIMED_SPARE * page.width) / growing - caution, 0.6)
    return factors if layout.stretches and page.height_mm else np.full(2, factors.min())


def _largest(layout: Layout, room: Array) -> tuple[Array, Drawing, Array]:
    """The size, the drawing and its bounds. Type keeps its size, so several are tried."""
    page, size = layout.source.page, layout.first_size()
    best: tuple[Array, Drawing, Array] | None = None
    too_large = np.full(2, np.inf)
    for trial in range(24):
        drawing = layout.draw(size)
        box = bounds(drawing.items)
        spare = room - (box[1] - box[0])
        if not (spare > -0.01).all():
            too_large = np.where(spare > -0.01, too_large, np.minimum(too_large, size))
        elif best is None or size.prod() > best[0].prod():
            best = size, drawing, box
        slack = spare.max() if layout.stretches and page.height_mm else spare.min()
        if best and (trial > 4 or (best[0] is size and slack < _MOST_SPARE * page.width)):
            break
        size = size * _growth(box, spare, layout, 0.01 * max(trial - 3, 0))
        if best and ((size >= too_large).any() or size.prod() <= best[0].prod()):
            size = best[0] * min((1 + (too_large / best[0]).min()) / 2, 1.2)
    if best is None:
        raise ExportError(
            f"This figure's text does not fit in {page.width_mm:g} mm by {page.max_height / 72 * 25.4:.0f} mm. Make it "
            "larger (--width-mm), or make the text smaller or shorter."
        )
    return best


def fitted(layout: Layout) -> Sheet:
    """The largest drawing that fits the page.

    Set to a plan, it is drawn once. Should it then be a little too large, so is the sheet, and its plan is corrected.
    Under a steady plan the first axes have their corner at the origin, and the caller cuts the sheet to size.
    """
    source, first = layout.source, layout.first_size()
    page, plan = source.page, source.placing.plan
    room = np.array([page.width, page.max_height]) - 2 * _MARGIN
    if isinstance(plan, SteadyPlan):
        drawing = layout.draw(first * plan.zoom)
        drawing = drawing.shifted(-drawing.area[0])
        return Sheet(0, 0, merged(cleared(drawing.items)), source.background, None, drawing.overlay, plan)
    if plan is None:
        size, drawing, box = _largest(layout, room)
    else:
        size = first * plan.zoom
        drawing = layout.draw(size)
        box = bounds(drawing.items)
        spare = room - (box[1] - box[0])
        if not -0.01 < spare.min() < 3 * _MOST_SPARE * page.width:
            size = size * _growth(box, spare, layout)
    least = np.array([page.width, page.max_height if page.height_mm else 0])
    whole = np.maximum(least, box[1] - box[0] + 2 * _MARGIN - 0.01)
    drawing = drawing.shifted(whole / 2 - box.mean(axis=0))
    places = {each.name: each.move_to(each.at) for each in drawing.overlay.handles if each.floats}
    plan = Plan((size / first).round(5).tolist(), places)
    items, frame = merged(cleared(drawing.items)), _frame(drawing.overlay, whole, source)
    return Sheet(float(whole[0]), float(whole[1]), items, source.background, frame, drawing.overlay, plan)


def _frame(overlay: Overlay, size: Array, source: Source) -> Array | None:
    """The first panel's data range across and up the whole sheet, if its axes are linear."""
    if not overlay.planes or "panels" in source.meta:
        return None
    plane = overlay.planes[0]
    if any(get(source.layout, f"{path}.type") == "log" for path in plane.axes):
        return None
    per_point = np.diff(plane.values, axis=0) / np.diff(plane.corners, axis=0)
    return plane.values[0] + (np.array([[0, 0], size]) - plane.corners[0]) * per_point
