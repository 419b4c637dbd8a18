"""The text that belongs to a whole figure and to no one point: its title, legend, colour bars and keys."""

from collections.abc import Sequence

import numpy as np

from viz.errors import notices
from viz.typeset.arranging.drawing import MARGIN, Drawing
from viz.typeset.items import Array, Item, Spec, bounds, moved, paragraph
from viz.typeset.labels.colour_bar import colour_bars
from viz.typeset.labels.ink import EMPTY
from viz.typeset.labels.legend import Entry, Legend
from viz.typeset.labels.notes import frame_pin, text_block
from viz.typeset.labels.pins import anchor_share
from viz.typeset.labels.placement import LabelPlacer
from viz.typeset.reading.colours import ColourScale
from viz.typeset.reading.source import Source, get
from viz.typeset.sheet import Overlay
from viz.typeset.text import in_plain_words, wrap

_LEGEND, _COLOUR_BAR = "legend", "colour-bar"
WHOLE_PAPER = np.array([[0.0, 0.0], [1.0, 1.0]])
# Plotly's limit on a legend's place, in frames from the middle. A note that is farther off is a mistake.
_FARTHEST = 2.5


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
            notices.warning(
                f"The annotation {in_plain_words(note.get('text'))!r} lies far off the page. Give x and y near 0 to 1."
            )
    return kept


class TextBlocks:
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
        self.room = source.page.width - 2 * MARGIN
        self._legend = Legend(source, entries)
        self._pin = self._legend.pin and self._legend.pin.within(domain)
        bars = colour_bars(source, scales)
        self._blocks = {f"{_COLOUR_BAR}-{n}" if n > 1 else _COLOUR_BAR: bar for n, bar in enumerate(bars, 1)}
        if self._legend.rows:
            self._blocks[_LEGEND] = self._legend.block(self.room, in_row=is_spread)
        self._has_title = bool(source.title(source.layout))
        self.start()

    def start(self) -> None:
        """Begin a new trial layout."""
        self._waiting, self._unnoted = dict(self._blocks), dict(self._blocks)

    def settled(self, placer: LabelPlacer, frame: Array, paper: Array | None = None) -> None:
        """The legend and colour bars that have their places already. A pin is at a share of `paper`, or of `frame`."""
        while self._unnoted:
            placer.note_dragged(*self._unnoted.popitem(), frame)
        waiting = self._waiting.items()
        self._waiting = {name: block for name, block in waiting if not placer.put_settled(name, block, frame)}
        if _LEGEND in self._waiting and self._pin and not self._pin.way_out:
            placer.put_pinned(_LEGEND, self._waiting.pop(_LEGEND), self._pin, frame, frame if paper is None else paper)

    def _key(self, note: Spec, frame: Array) -> list[Item]:
        overhang = 4 * self.em if self.source.is_3d else 0
        return text_block(self.source, note, max(np.ptp(frame[:, 0]) + overhang, 9 * self.em))

    def settled_keys(self, placer: LabelPlacer, notes: Sequence[Spec], frame: Array, paper: Array) -> list[Spec]:
        """Put in the keys that have their places already, and return the others."""
        waiting = []
        for note in notes:
            if placer.placing.dragged(note.get("name", "")):
                placer.note_dragged(note["name"], self._key(note, frame), frame)
            if placer.placing.planned(note.get("name", "")):
                placer.put_settled(note["name"], self._key(note, frame), frame)
            elif (pin := frame_pin(self.source, note)) and not pin.way_out:
                placer.put_pinned(note.get("name", ""), self._key(note, frame), pin, frame, paper)
            else:
                waiting.append(note)
        return waiting

    def keys(self, placer: LabelPlacer, notes: Sequence[Spec], frame: Array, area: Array, heaviest: int) -> None:
        """Annotations that belong to a corner of `area`, and not to a point."""
        for note in notes:
            if not (block := self._key(note, frame)):
                continue
            if pin := frame_pin(self.source, note):
                placer.put_pinned(note.get("name", ""), block, pin, frame, area)
                continue
            corner, size = np.clip([note.get("x", 0.5), note.get("y", 0.5)], 0, 1), np.ptp(bounds(block), axis=0)
            at = placer.clear_place(note.get("name", ""), block, area, corner, heaviest, rise=size[1] + 1.5 * self.em)
            if at is None or at[1] > area[1, 1]:
                at = self._beside(placer, size, at)
            if at is None:
                left = area[0, 0] + corner[0] * (np.ptp(area[:, 0]) - size[0])
                at = np.array([left, placer.extent[1, 1] + 0.3 * self.em + size[1]])
            placer.put_block(note.get("name", ""), block, at, frame)

    def _beside(self, placer: LabelPlacer, size: Array, otherwise: Array | None) -> Array | None:
        """A place left of a scene, on a page of fixed height such as a slide. A key above it would shrink it."""
        if not (self.source.is_3d and self.source.page.height_mm):
            return otherwise
        (left, _), (right, top) = placer.extent
        start = left - self.em - size[0]
        return np.array([start, top]) if right - start <= self.room else otherwise

    def legend(self, placer: LabelPlacer, frame: Array, area: Array) -> None:
        source = self.source
        asked = np.array([1, 0] if source.is_3d else [1, 1])
        for name, block in list(self._waiting.items()):
            if name == _LEGEND and (self._pin or self._legend.is_row):
                continue
            corner = asked if name == _LEGEND else np.array([0, 1])
            # Far from a corner of a 3D scene, a legend would seem to stand inside it.
            stray = 6 if source.is_3d and name == _LEGEND else 14
            at = placer.clear_place(name, block, area, corner, EMPTY, stray=stray)
            if at is not None:
                placer.put_block(name, self._waiting.pop(name), at, frame)

    def around(self, drawing: Drawing, notes: Sequence[Spec] = ()) -> Drawing:
        """The drawing with its title above, and under it whatever found no place inside.

        `notes` belong to the whole figure, and to no one panel.
        """
        if not (self._waiting or self._has_title or notes):
            return drawing
        placer, frame = LabelPlacer([], self.em, drawing.box, self.source.placing), drawing.area
        paper = placer.extent.copy() if self.source.is_3d else frame
        self.settled(placer, frame, paper)
        for note in self.settled_keys(placer, notes, frame, paper):
            if pin := frame_pin(self.source, note):
                placer.put_pinned(note.get("name", ""), self._key(note, frame), pin, frame, paper, beside=drawing.items)
        if _LEGEND in self._waiting and self._pin:
            placer.put_pinned(_LEGEND, self._waiting.pop(_LEGEND), self._pin, frame, paper, beside=drawing.items)
        extent = placer.extent.copy()
        for name, (block, at) in self._footer(extent).items():
            placer.put_block(name, block, at, frame, floats=False)
        title = title_block(self.source, self.room, extent[:, 0], frame[:, 0], extent[1, 1] + 0.6 * self.em)
        return drawing.with_more([*placer.items, *title], Overlay(placer.handles, dragged=placer.dragged))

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
