"""The surface itself, in 3D or in plan: its tint, its contours, its outline, and what lies outside the tests."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Panel
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.subject import Subject
from viz.geometry import SHEAR, STRESS, SUCTION, contours
from viz.rounding import round_levels
from viz.soil.arrays import Array
from viz.soil.parameters import significant

_TESTED_OPACITY, _UNTESTED_OPACITY = 0.5, 0.24
# How much white is in the lowest and the highest band, and in a surface with no tint.
_PALEST, _DEEPEST, _PLAIN = 0.6, 0.0, 0.48
# The tested part runs this share of the surface's width past the tests on either side.
_TESTED_MARGIN = 0.04
# As a share of the greatest strength.
_CLOSE = 0.04
_MOST_KINKS, _MOST_CONTOURS = 12, 60


@dataclass(frozen=True, eq=False)
class HeightField:
    """One subject's surface, from zero stress to `end` and over the `suctions`, between which it is straight."""

    subject: Subject
    space: str
    end: float
    suctions: Array
    # Whole circles show which stresses were tested, and a band of tone through them would break the solid up.
    marks_stresses: bool = True

    @property
    def whole(self) -> Array:
        """The lowest and highest stress, and then suction, of the surface."""
        return np.array([[0, self.end], [self.suctions[0], self.suctions[-1]]])

    @property
    def tested(self) -> Array:
        """The part of the `whole` that the tests cover. With no tests it is all."""
        whole = self.whole
        if self.subject.tested is None:
            return whole
        low, high = self.subject.tested_stresses(self.space)
        if not self.marks_stresses:
            low, high = 0, self.end
        covered = np.array([[low - _TESTED_MARGIN * self.end, high + _TESTED_MARGIN * self.end], self.subject.tested])
        return covered.clip(whole[:, :1], whole[:, 1:])

    def is_tested(self, points: Array) -> Array:
        low, high = self.tested.T
        in_plan = points[:, [STRESS, SUCTION]]
        return np.asarray(((in_plan >= low) & (in_plan <= high)).all(axis=1))

    def section(self, stress: object, suction: object) -> Array:
        return geometry.section(self.subject.model, stress, suction, self.space)  # type: ignore[arg-type]

    def line(self, suction: float, ends: Sequence[float] | None = None, *, extension: bool = False) -> Array:
        ends = [0, self.end] if ends is None else ends
        return geometry.failure_line(self.subject.model, ends, suction, self.space, extension=extension)

    def at_levels(self, levels: Array) -> contours.Cuts:
        return contours.at_levels(self.subject.model, levels, self.space, self.end)

    def against(self, other: "HeightField") -> contours.Cuts:
        return contours.against(self.subject.model, other.subject.model, self.space, self.end)

    def levels(self, canvas: BaseCanvas) -> Array:
        """The strengths of the contours. Unless the user sets their step, they are round in the unit that is shown."""
        heights = self.section(np.array([[0], [self.end]]), self.suctions)[..., SHEAR] * canvas.per_kpa
        low, high = max(heights.min(), 0), heights.max()
        step = canvas.contour_step and canvas.contour_step * canvas.per_kpa
        if step is not None and not (step > 0 and high - low <= _MOST_CONTOURS * step):
            raise InputError(f"The contours' step must be over zero, and give at most {_MOST_CONTOURS}. Raise it.")
        levels = round_levels(low, high, step=step) / canvas.per_kpa
        if len(levels) > 1:
            canvas.meta["contour_step"] = float(levels[1] - levels[0])
        return levels

    def beside(self, other: "HeightField") -> "HeightField":
        """With the other's suctions too, so that neither bends between two of them."""
        return HeightField(self.subject, self.space, self.end, np.union1d(self.suctions, other.suctions))

    def rows(self) -> Array:
        return np.union1d(self.suctions, self.tested[SUCTION])

    def tiles(self, cuts: contours.Cuts) -> contours.Tiles:
        stresses = np.union1d(geometry.mesh_stresses(self.subject.model, 0, self.end), self.tested[STRESS]).tolist()
        return contours.tiles(self.subject.model, cuts, stresses, self.rows(), self.space)

    def lines(self, cuts: contours.Cuts) -> list[list[Array]]:
        return contours.cut_lines(self.subject.model, cuts, self.end, self.suctions, self.space)

    def border(self, stresses: Sequence[float], suctions: Sequence[float]) -> list[Array]:
        """The two sides of a piece that run along suction, and then its near and far side."""
        rows = self.rows()
        rows = rows[(rows >= suctions[0]) & (rows <= suctions[1])]
        return [*(self.section(stress, rows) for stress in stresses), *(self.line(s, stresses) for s in suctions)]


def draw_fill(panel: Panel, field: HeightField, colour: str = theme.SURFACE, *, is_plain: bool = False) -> None:
    """A deeper tint for greater strength, and all of it faint outside the tests. In plan it steps at each contour."""
    canvas, is_tinted = panel.canvas, not is_plain and panel.canvas.shows("tint")
    levels = field.levels(canvas) if is_tinted and not panel.is_3d else np.zeros(0)
    tiles = field.tiles(field.at_levels(levels))
    depths = tiles.points[:, SHEAR] if panel.is_3d else np.searchsorted(levels, tiles.centres[:, SHEAR])
    paleness = np.full(len(depths), _PLAIN)
    if is_tinted and np.ptp(depths):
        paleness = np.interp(depths, [depths.min(), depths.max()], [_PALEST, _DEEPEST])
    is_tested = field.is_tested(tiles.centres)
    for keep, own, opacity, legend in (
        (is_tested, colour, _TESTED_OPACITY, None),
        (~is_tested, theme.SURFACE, _UNTESTED_OPACITY, theme.OUTSIDE_TESTS),
    ):
        shades = [theme.paler(own, share) for share in (paleness if panel.is_3d else paleness[keep])]
        panel.tiles("surface", tiles.points, tiles.corners[keep], shades, opacity, legend)
    canvas.colours.add(colour)


def draw_stronger_part(panel: Panel, field: HeightField, other: HeightField, colour: str) -> None:
    """Of two surfaces, only the upper is filled at any place, so that their colours never mix."""
    tiles = field.beside(other).tiles(field.against(other))
    stress, suction, _ = tiles.centres.T
    is_upper = field.section(stress, suction)[:, SHEAR] >= other.section(stress, suction)[:, SHEAR]
    is_tested, shade = field.is_tested(tiles.centres), theme.paler(colour, _PLAIN)
    for keep, opacity in ((is_tested, 0.8 * _TESTED_OPACITY), (~is_tested, _UNTESTED_OPACITY)):
        corners = tiles.corners[keep & is_upper]
        with panel.of_soil(field.subject.label):
            panel.tiles("surface", tiles.points, corners, [shade] * len(tiles.points), opacity)


def are_close(field: HeightField, other: HeightField) -> bool:
    """Whether two surfaces differ so little that where they cross is chance, and not worth a line."""
    stresses, suctions = np.linspace(0, field.end, 5)[:, None], np.union1d(field.suctions, other.suctions)
    own, others = (each.section(stresses, suctions)[..., SHEAR] for each in (field, other))
    return bool(np.abs(own - others).max() < _CLOSE * own.max())


def draw_crossing(panel: Panel, field: HeightField, other: HeightField, legend: str) -> None:
    lines = [line for cut in field.beside(other).lines(field.against(other)) for line in cut]
    lines = [
        line[field.subject.is_known_at(line[:, SUCTION]) & other.subject.is_known_at(line[:, SUCTION])]
        for line in lines
    ]
    lines = [line for line in lines if len(line) > 1]
    panel.lines("crossing", lines, width=2, legend=legend, readout=True)


def _unlined(lines: Sequence[Array], lined: Sequence[float]) -> list[Array]:
    return [line for line in lines if np.ptp(line[:, SUCTION]) or line[0, SUCTION] not in lined]


def _kink_lines(field: HeightField) -> list[Array]:
    kinks = [kink for kink in field.subject.model.kinks if field.suctions[0] < kink < field.suctions[-1]]
    return [field.line(kink) for kink in kinks] if len(kinks) < _MOST_KINKS else []


def draw_outline(
    panel: Panel,
    field: HeightField,
    colour: str = theme.SURFACE_EDGE,
    *,
    lined: Sequence[float] = (),
    dash: str = "solid",
    width: float = 1.0,
    legend: str | None = None,
) -> None:
    """A firm line around the tested part, and a light one around the rest. No edge doubles the lines at `lined`."""
    whole = field.whole

    if panel.is_3d:
        panel.lines("surface", _unlined(_kink_lines(field), lined), colour, width=0.7)
    is_part = bool((field.tested != whole).any())
    if is_part:
        outside = theme.OUTSIDE_TESTS if legend is None and colour == theme.SURFACE_EDGE else None
        panel.lines("surface", _unlined(field.border(*whole), lined), colour, width=0.7, dash="dash", legend=outside)
    border = _unlined(field.border(*field.tested), lined)
    with panel.of_soil(field.subject.label):  # Only one of several surfaces has a legend.
        panel.lines("surface", border, colour, width=width, dash=dash, legend=legend, readout=bool(legend))


def draw_edges(panel: Panel, field: HeightField, lined: Sequence[float] = (), *, marks_tested: bool = False) -> None:
    """The edges and kinks of a solid's top. Nothing inside it doubles the lines at `lined`.

    Its two tones tell the tested part from the rest, and a line goes round that part only if it `marks_tested`.
    """
    panel.lines("surface", _unlined(_kink_lines(field), lined), theme.SURFACE_EDGE, width=0.7)
    if marks_tested and (field.tested != field.whole).any():
        panel.lines("surface", _unlined(field.border(*field.tested), lined), theme.SURFACE_EDGE, width=0.6)
    panel.lines("surface", field.border(*field.whole), width=1.1)


def draw_contours(panel: Panel, field: HeightField, legend: str | None, *, width: float = 0.7) -> None:
    canvas = panel.canvas
    if "surface" in canvas.hidden and panel.is_3d:
        return
    levels = field.levels(canvas)
    found = field.lines(field.at_levels(levels))
    lines = [line for each in found for line in each]
    panel.lines("contours", lines, theme.SURFACE_EDGE, width=width, legend=legend, readout=not panel.is_3d)
    for level, pieces in zip(levels, found, strict=True):
        for line in pieces:
            panel.label_on("contours", line, significant(level * canvas.per_kpa, 4), theme.CONTOUR_LABEL)
