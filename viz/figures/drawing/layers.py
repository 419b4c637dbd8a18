"""The layers that stress-space figures share, in 2D and 3D: circles, points, failure lines and marks."""

from collections.abc import Sequence

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Axis, Panel
from viz.figures.drawing import pooled
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.drawing.levels import level_names
from viz.figures.registry import FIGURES, other_figure
from viz.figures.subject import Subject, describe_tests, one_stress
from viz.geometry import SHEAR, STRESS, SUCTION
from viz.rounding import round_up
from viz.soil.arrays import Array, atan, tan
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests

FEW_TESTS = 8
# From this many circles on, lines are thinner and points smaller.
_DENSE = 16
# A steep envelope may leave by the top, so that the circles are not dwarfed by empty space. The shear axis is at most
# this many times the highest test.
MOST_HEADROOM = 1.75
# A point needs more room than a circle's edge does: the stress axis runs to this many times its stress.
_PAST_POINTS = 1.15


def axis_titles(subject: Subject, space: str) -> tuple[str, str]:
    kind = subject.strength_kind
    mark = kind.stress_mark(not subject.is_saturated)
    if space == "mohr":
        return f"{kind.stress_name(not subject.is_saturated)} normal stress, <i>σ</i>{mark}", theme.SHEAR
    prime, net = (mark, "") if subject.is_saturated else ("", mark)
    extension = subject.tests is not None and subject.tests.extension.any()
    major, minor = ("<i>σ</i><sub>a</sub>", "<i>σ</i><sub>r</sub>") if extension else (theme.SIGMA1, theme.SIGMA3)
    if space == "lambe":
        mean, shear = f"({major}{prime} + {minor}{prime})/2", f"({major} − {minor})/2"
    else:
        mean, shear = f"({major}{prime} + 2{minor}{prime})/3", f"{major} − {minor}"
    return f"Mean stress, <i>p</i>{prime} = {mean}{net}", f"<i>q</i> = {shear}"


def line_colour(tests: Tests) -> str | None:
    """A saturated pool's line is black, to stand clear of its many points. Any other has its suction's colour."""
    return theme.INK if tests.samples and not tests.has_suction else None


def are_many(tests: Tests) -> bool:
    """Whether their circles would hide each other in 3D."""
    return len(tests) > FEW_TESTS


def down_to_floor(line: Array) -> Array:
    """The grid of an upright mesh, from zero shear stress up to a line."""
    return np.stack([line * [1, 1, 0], line], axis=1)


def draw_circles(
    panel: Panel,
    tests: Tests,
    colours: Sequence[str],
    ids: Sequence[int] | None = None,
    *,
    faint: bool = False,
    legend: str | None = None,
) -> None:
    ids = range(len(tests)) if ids is None else ids
    texts, minor, major = describe_tests(tests, panel.canvas), tests.sigma3, tests.sigma1
    if tests.samples and (left_out := [i for i in ids if not tests.used[i]]):
        # Among faint circles, grey alone would not show.
        dashed = [geometry.mohr_circle(minor[i], major[i], tests.suction[i]) for i in left_out]
        hover = [texts[i] for i in left_out]
        panel.lines("circles", dashed, theme.LEFT_OUT, width=0.8, dash="dot", hover=hover, ids=left_out)
        ids = [i for i in ids if tests.used[i]]
    if not ids:
        return
    circles = [geometry.mohr_circle(minor[i], major[i], tests.suction[i]) for i in ids]
    shades, width = [colours[i] for i in ids], 1.6 if len(ids) < _DENSE and not legend else 1.1
    if pooled.shows_samples(panel, tests) and not tests.has_suction:
        shades, faint = [theme.MUTED] * len(ids), True  # Colour is the samples'.
    if faint:
        shades, width = [theme.MUTED if shade == theme.POINTS else shade for shade in shades], 0.8
    opacity = min(0.55, 2.2 / len(ids) ** 0.5) if faint else 1  # The more they are, the fainter.
    panel.lines(
        "circles", circles, shades, hover=[texts[i] for i in ids], ids=ids, width=width, opacity=opacity, legend=legend
    )


def draw_tests(
    panel: Panel,
    tests: Tests,
    model: StrengthModel,
    colours: Sequence[str],
    keep: Array | None = None,
    *,
    symbol: str = "circle",
) -> None:
    """Mohr circles, or direct shear points with a drop line to the envelope."""
    ids = np.flatnonzero(np.ones(len(tests)) if keep is None else keep).tolist()
    touching, is_large_pool = geometry.tangent_points(tests, tests.angles_on(model)), pooled.is_large_pool(tests)
    if tests.is_triaxial:
        draw_circles(panel, tests, colours, ids, faint=is_large_pool)
        dense_size = 5 if is_large_pool else 4.5
        size = 6 if len(ids) < _DENSE else dense_size
        pooled.mark_tests(panel, "tangents", tests, touching, colours, ids, size=size, symbol=symbol)
        return
    if not is_large_pool and not pooled.shows_samples(panel, tests):  # Many at one stress would merge into a bar.
        on_surface = geometry.section(model, touching[ids, STRESS], touching[ids, SUCTION])
        drops = list(np.stack([touching[ids], on_surface], axis=1))
        panel.lines("points", drops, [colours[i] for i in ids], width=1.1)
    pooled.mark_tests(panel, "points", tests, touching, colours, ids, symbol=symbol)


def draw_stress_points(panel: Panel, tests: Tests, colours: Sequence[str], axes: str) -> None:
    pooled.mark_tests(panel, "points", tests, geometry.stress_points(tests, axes), colours)


def draw_highlight(panel: Panel, tests: Tests, index: int | None, space: str) -> None:
    if index is None or not 0 <= index < len(tests):
        return
    if tests.is_triaxial and space == "mohr":
        circle = geometry.mohr_circle(tests.sigma3[index], tests.sigma1[index], tests.suction[index])
        panel.lines("selected", [circle], width=3.2)
    else:
        at = geometry.tangent_points(tests, 0) if space == "mohr" else geometry.stress_points(tests, space)
        panel.markers("selected", at[[index]], size=15, symbol="circle-open")


def draw_failure_lines(
    panel: Panel,
    layer: str,
    lines: Sequence[Array],
    colours: theme.SuctionColours,
    *,
    labelled: bool,
    colour: str | None = None,
) -> None:
    """Envelopes or K_f lines, each labelled with its suction."""
    shades = [colour or colours(line[0, SUCTION]) for line in lines]
    panel.lines(layer, lines, shades, width=2.2, readout=True)
    names = level_names(panel.canvas, [line[0, SUCTION] for line in lines])
    for index, (line, shade) in enumerate(zip(lines, shades, strict=True)):
        # Overlaid in 2D the lines of a colour scale lie close, and its bar explains those between.
        if labelled and (panel.is_3d or not colours.is_scale or index in (0, len(lines) - 1)):
            panel.label(layer, line[-1], names[index], colour=shade, along=line)


def kf_intercept(axes: str, prime: str = "") -> str:
    """Cambridge's intercept is about twice Lambe's, so it must not go by the same symbol."""
    return f"<i>d</i>{prime}" if axes == "lambe" else "<i>q</i><sub>0</sub>"


def kf_slope(slope: float, axes: str) -> str:
    return f"<i>α</i> = {atan(slope):.1f}°" if axes == "lambe" else f"<i>M</i> = {slope:.2f}"


def kf_parameters(canvas: BaseCanvas, model: StrengthModel, axes: str) -> list[str]:
    """The intercept and the slope of the K_f line at zero suction, for a key."""
    intercept, slope = geometry.line_coefficients(model, 0, axes)
    symbol = kf_intercept(axes, "′")
    return [f"{symbol} = {canvas.stress(intercept)}", kf_slope(slope, axes)]


def draw_mark(panel: Panel, mark: geometry.Mark, text: str, side: str) -> None:
    panel.lines("marks", mark.lines, width=1)
    if panel.is_3d:  # An angle that is seen from the side is slender, and needs its wedge filled to be noticed.
        (corner, _), arc, *_ = mark.lines
        panel.mesh("marks", np.array([[corner] * len(arc), arc]), theme.INK, 0.2, readout=False)
    panel.label("marks", mark.anchor, text, side)


def mark_envelope(panel: Panel, subject: Subject, levels: Array) -> None:
    """c′ and φ′ on the lowest envelope, as the surface has them."""
    model, lowest = subject.model, float(levels[0])
    if not subject.strength_kind.knows_pore_pressures:
        return
    if lowest == 0 and model.cohesion > 0.01 * panel.y.high:
        intercept = geometry.cohesion_mark(model)
        panel.lines("marks", intercept.lines, width=2.6)
        panel.label(
            "marks", intercept.anchor, "<i>c</i>′", "right" if model.cohesion > 0.15 * panel.y.high else "above"
        )
    if model.is_straight and model.phi > 0 and "envelopes" not in panel.canvas.hidden:
        # The corner is near the envelope's end, which may be at the top of the axes.
        end = min(panel.x.high, float((panel.y.high - model.total_cohesion(lowest)) / tan(model.phi_at(lowest))))
        if end > 0.3 * panel.x.high:
            draw_mark(panel, geometry.phi_mark(model, 0.8 * end, 0.13 * end, lowest), theme.PHI, "right")


def require_triaxial(tests: Tests, figure: str) -> None:
    if not tests.is_triaxial:
        raise InputError(
            "Direct shear tests give no p and q, so there is no ",
            FIGURES[figure].term(),
            " figure. Draw envelopes",
            other_figure("circles", "mohr_circles"),
            ".",
        )


def stress_axes(
    subject: Subject,
    space: str,
    content: Sequence[Array],
    lines: Sequence[Subject],
    suctions: Array | Sequence[Array],
    *,
    max_stress: float | None = None,
    line_end: float | None = None,
) -> tuple[Axis, Axis]:
    """Axes that hold the origin, `content`, and the failure lines of each of `lines` at its `suctions`.

    The lines run to the end of the stress axis, unless they have a `line_end`.
    """
    if isinstance(suctions, np.ndarray):
        suctions = [suctions] * len(lines)
    drawn = list(zip(lines, suctions, strict=True))
    stress, _, shear = np.vstack([np.zeros((1, 3)), *content]).T
    if max_stress is None:
        intercept = max(geometry.section(s.model, 0, at, space)[:, SHEAR].max() for s, at in drawn)
        # A little past the content, and long enough that a high intercept or circle does not make a tall strip.
        width = round_up(max(1.06 * stress.max(), 1.1 * intercept, 0.5 * np.ptp(shear), 1e-3))
    else:
        width = one_stress(max_stress, "max_stress", positive=True)
    end = line_end or width
    top = max(geometry.section(s.model, end, at, space)[:, SHEAR].max() for s, at in drawn)
    bottom = 0.0
    has_extension = shear.min() < -0.02 * np.ptp(shear)  # A smaller dip under zero is taken for noise.
    if has_extension:
        lowest = min(geometry.section(s.model, end, at, space, extension=True)[:, SHEAR].min() for s, at in drawn)
        bottom = min(lowest, shear.min())
    low = 1.03 * bottom
    high = max(1.03 * top, 1.1 * shear.max(), 0.25 * width)
    x_title, y_title = axis_titles(subject, space)
    return Axis(x_title, 0, width), Axis(y_title, low, high)


def extent_of(tests: Tests, space: str) -> Array:
    """Points that bound the tests and their circles."""
    if space != "mohr":
        return geometry.stress_points(tests, space) * [_PAST_POINTS, 1, 1]
    if tests.is_triaxial:
        return np.column_stack([tests.sigma1, tests.suction, tests.q])
    return geometry.tangent_points(tests, 0) * [_PAST_POINTS, 1, 1]


def points_at_failure(tests: Tests, model: StrengthModel, space: str) -> Array:
    """Each test's stresses on its failure plane, or its p and q."""
    if space == "mohr":
        return geometry.tangent_points(tests, tests.angles_on(model))
    return geometry.stress_points(tests, space)
