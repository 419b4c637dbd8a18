"""Several figures as the lettered panels of one."""

import dataclasses
from collections.abc import Callable, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np

from viz.errors import ExportError
from viz.messages import Remedy
from viz.style.meta import MOST_PANELS, FigureMeta, meta_of, with_meta
from viz.typeset.arranging.drawing import Drawing, in_grid
from viz.typeset.arranging.page_fit import Layout
from viz.typeset.arranging.shared_scenes import with_like_scenes_shared
from viz.typeset.arranging.text_blocks import TextBlocks
from viz.typeset.items import Array, Shape, Spec, bounds, moved, paragraph
from viz.typeset.labels.legend import Entry
from viz.typeset.presets import Page
from viz.typeset.reading.source import Source, get
from viz.typeset.sheet import Overlay
from viz.typeset.text import wrap

_NARROWEST_MM = 38
_GAP_EMS = 1.2
_TALLEST = 1.1
# What a panel's text takes of its width and of its height.
_TEXT_EMS = 7, 11


def composed(
    panels: Sequence[Spec], columns: int | None = None, title: str | None = None, *, has_letters: bool = True
) -> Spec:
    """One figure's plain dict. Each panel's title joins its letter."""
    if not 1 <= len(panels) <= MOST_PANELS:
        raise ExportError(f"A composed figure holds 1 to {MOST_PANELS} panels, not {len(panels)}. Choose others.")
    if columns is not None and (type(columns) is not int or columns < 1):
        raise ExportError(f"The number of columns must be a whole number over zero, not {columns!r}.")
    letters, lettered = [], []
    for letter, panel in zip(ascii_lowercase, with_like_scenes_shared(panels), strict=False):
        layout, meta = dict(panel["layout"]), meta_of(panel)
        if meta.keys() & {"panels", "flat_width"}:
            raise ExportError("A flattened or composed figure cannot be a panel. Give the figures that it was made of.")
        if meta.get("facets"):
            raise ExportError(
                "A figure that is printed in panels cannot itself be a panel. Give each soil's figure, or overlay them "
                "in one picture",
                Remedy(panels=False),
                ".",
            )
        heading = get(layout.pop("title", None), "text", "")
        heading = f"({letter}) {heading}".strip() if has_letters else heading
        letters.append({"name": f"panel-{letter}", "text": heading, "showarrow": False})
        scope = f"{letter}:{meta.get('figure', 'figure')}"
        lettered.append(with_meta({"data": panel["data"], "layout": layout}, {"scope": scope}))
    metas = [meta_of(panel) for panel in lettered]
    own = {key: lettered[0]["layout"][key] for key in ("template", "font", "separators") if key in panels[0]["layout"]}
    whole: FigureMeta = {
        "figure": "panels",
        "panels": lettered,
        "columns": columns,
        "axes": {},
        "style": metas[0].get("style", {}),
        "notes": list(dict.fromkeys(note for each in metas for note in each.get("notes", ()))),
        "layers": list(dict.fromkeys(layer for each in metas for layer in each.get("layers", ()))),
    }
    if not has_letters:
        whole["has_letters"] = False
    over_all = {"title": {"text": title}} if title else {}
    return {"data": [], "layout": own | over_all | {"annotations": letters, "meta": whole}}


def _shape(panel: Spec) -> float | None:
    """Height over width of a lone pair of axes that share one scale."""
    layout = panel["layout"]
    ranges = [get(layout, f"{axis}axis.range", [None]) for axis in "xy"]
    if get(layout, "yaxis.scaleanchor") != "x" or "xaxis2" in layout or None in [*ranges[0], *ranges[1]]:
        return None
    return float(np.diff(ranges[1])[0] / np.diff(ranges[0])[0])


def _equally_tall(row: Sequence[Spec]) -> list[Spec]:
    """Panels that cannot be stretched get a longer upright axis instead."""
    shapes = [_shape(panel) for panel in row]
    tallest = min(max(shape or 0 for shape in shapes), _TALLEST)
    found = []
    for panel, shape in zip(row, shapes, strict=True):
        if shape and shape < tallest:
            axis = panel["layout"]["yaxis"]
            low, high = axis["range"]
            axis = axis | {"range": [low, low + (high - low) * tallest / shape]}
            panel = {"data": panel["data"], "layout": panel["layout"] | {"yaxis": axis}}
        found.append(panel)
    return found


def _usual_columns(count: int, page: Page) -> int:
    """A page that is wide and low, as a screen is, takes more columns if that makes the panels larger."""
    most = max(int(page.width_mm // 60), 1)
    usual = min(2 if count <= 4 else 3, most)

    def room(columns: int) -> float:
        rows = -(-count // columns)
        return min(page.width / columns - _TEXT_EMS[0] * page.text, page.max_height / rows - _TEXT_EMS[1] * page.text)

    return max(range(usual, max(min(most, count), usual) + 1), key=room)


class Composition:
    """Panels stand in a grid by the corners of their axes, and share one legend."""

    def __init__(self, source: Source, layout_of: Callable[[Source], Layout]) -> None:
        self.source, panels, page = source, source.meta["panels"], source.page
        self.columns = min(source.meta.get("columns") or _usual_columns(len(panels), page), len(panels))
        self.rows = -(-len(panels) // self.columns)
        if page.width_mm / self.columns < _NARROWEST_MM:
            raise ExportError(
                f"{self.columns} panels do not fit side by side in {page.width_mm:g} mm. Make the figure wider",
                Remedy(width_mm=...),
                ", or use fewer columns.",
            )
        cell = dataclasses.replace(
            page,
            width_mm=page.width_mm / self.columns,
            height_mm=None,
            most_height_to_width=Page.most_height_to_width,
            tallest_mm=(page.height_mm or page.tallest_mm) / self.rows,
        )
        rows = [panels[start : start + self.columns] for start in range(0, len(panels), self.columns)]
        self.panels = [
            layout_of(Source(panel, cell, source.placing.plan)) for row in rows for panel in _equally_tall(row)
        ]
        self.stretches = all(panel.stretches for panel in self.panels)
        self.shapes: list[Shape] = [shape for panel in self.panels for shape in panel.shapes]
        scales = [scale for panel in self.panels for scale in panel.blocks.scales]
        self.blocks = TextBlocks(source, self._entries(), scales, is_spread=True)
        for panel in self.panels:
            panel.blocks = TextBlocks(panel.source, [], [])

    def _entries(self) -> list[Entry]:
        """Each entry once. One that is not in every panel names those that it is in."""
        found: dict[Any, tuple[Entry, list[str]]] = {}
        for letter, panel in zip(ascii_lowercase, self.panels, strict=False):
            for entry in panel.blocks.entries:
                found.setdefault((entry.name, entry.look), (entry, []))[1].append(letter)
        has_letters = self.source.meta.get("has_letters", True)
        return [
            entry
            if len(letters) == len(self.panels) or not has_letters
            else Entry(f"{entry.name} ({', '.join(letters)})", entry.shapes)
            for entry, letters in found.values()
        ]

    def first_size(self) -> Array:
        """The drawing's width and height, roughly; each panel is drawn in proportion to its own estimate."""
        heights = [max(panel.frame_height() for panel in row) for row in self._rows()]
        return np.array([self.source.page.width, sum(heights)])

    def frame_height(self) -> float:
        return float(self.first_size()[1])

    def _rows(self) -> list[list[Layout]]:
        return [self.panels[start : start + self.columns] for start in range(0, len(self.panels), self.columns)]

    def draw(self, size: Array) -> Drawing:
        em, zoom, drawings = self.source.page.text, size / self.first_size(), []
        self.blocks.start()
        for row in self._rows():
            fixed = [panel.frame_height() for panel in row if not panel.stretches]
            for panel in row:
                width, height = panel.first_size()
                # Charts that stand one over another would be squashed to the height of a lone one.
                if panel.stretches and "yaxis2" not in panel.source.layout:
                    tallest = max(height, _TALLEST * width)
                    height = min(max(fixed or [each.frame_height() for each in row]), tallest)
                drawing = panel.draw(np.array([width, height]) * zoom)
                drawings.append(drawing.shifted(-drawing.area[0]))
        rows, columns = np.divmod(np.arange(len(drawings)), self.columns)
        drawings = self._lettered(drawings, rows, columns)
        return self.blocks.around(in_grid(drawings, columns, -rows, _GAP_EMS * em))

    def _lettered(self, drawings: Sequence[Drawing], rows: Array, columns: Array) -> list[Drawing]:
        """Letters line up along each row and down each column."""
        boxes = np.array([drawing.box for drawing in drawings])
        notes, found = self.source.layout["annotations"], []
        for drawing, row, column, box, note in zip(drawings, rows, columns, boxes, notes, strict=True):
            left, top = boxes[columns == column, 0, 0].min(), boxes[rows == row, 1, 1].max()
            lines = self.source.lines(note.get("text"), {"weight": "bold"})
            if not lines:
                found.append(drawing)
                continue
            letter = paragraph(wrap(lines, box[1, 0] - left))
            letter = moved(letter, np.array([left, top + 0.1 * self.source.page.text]) - bounds(letter)[0])
            found.append(drawing.with_more(letter, Overlay()))
        return found
