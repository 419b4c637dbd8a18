"""What a pool adds to a figure: each sample's marker, a mark for the tests left out, and the band on its line."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.drawing import markers
from viz.figures.drawing.marking import groups_by_name
from viz.figures.drawing.panel import Panel
from viz.figures.quantities import quantities_of
from viz.figures.subject import Subject, describe_tests
from viz.geometry import SHEAR
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.tests import Tests

_MOST_CIRCLES, _MOST_LARGE_POINTS = 12, 24
# In place of a marker's number, for a sample that has none.
_GREY_IS_LEFT_OUT = "Grey: left out of the fit"
_SMALL_DOT = -1


def is_large_pool(tests: Tests) -> bool:
    """Whether it is a pool with so many tests that its circles must be faint for its points to show."""
    return bool(tests.samples) and len(tests) > _MOST_CIRCLES


def shows_samples(panel: Panel, tests: Tests) -> bool:
    marked_by = panel.canvas.by_sample
    return bool(marked_by and (tests.samples or isinstance(marked_by, str)))


def list_left_out(panel: Panel, layer: str) -> None:
    panel.legend_marker(layer, _GREY_IS_LEFT_OUT, theme.LEFT_OUT, size=7, is_last=True)


def _groups(panel: Panel, tests: Tests) -> tuple[list[str], list[str]]:
    """In markup, what each test is marked as, and those marks in order: by sample, or by a column or a quantity."""
    if isinstance(name := panel.canvas.by_sample, str):
        return groups_by_name(panel.canvas, [(tests, quantities_of(tests))], name)
    samples = list(map(theme.as_text, tests.samples))
    return samples, list(dict.fromkeys(samples))


def _sample_numbers(panel: Panel, names: list[str]) -> dict[str, int]:
    """Each sample's marker. Those past the last marker share a small dot."""
    if len(names) > markers.COUNT:
        panel.canvas.note(
            f"Only {markers.COUNT} markers can be told apart, so the last {len(names) - markers.COUNT} of the "
            f"{len(names)} samples share a small dot. Pool fewer",
            Remedy(depth=...),
            Remedy(stratum=...),
            " to mark each.",
        )
    return {name: number if number < markers.COUNT else _SMALL_DOT for number, name in enumerate(names)}


def _draw_by_sample(
    panel: Panel, layer: str, tests: Tests, points: Array, colours: Sequence[str], ids: list[int], hover: Sequence[str]
) -> None:
    groups, in_order = _groups(panel, tests)
    numbers = _sample_numbers(panel, in_order)
    panel.canvas.has_marked_samples = True
    # With several suctions, colour is taken, unless the figure gives every test the same one.
    is_free = not tests.has_suction or set(colours) <= {theme.POINTS, theme.LEFT_OUT}
    for (sample, number), name in zip(numbers.items(), markers.short_names(list(numbers))[0], strict=True):
        own = [i for i in ids if groups[i] == sample]
        colour = markers.colour_of(number) if is_free and number != _SMALL_DOT else theme.INK
        shades = [colour if is_free and tests.used[i] else colours[i] for i in own]
        more: dict[str, Any] = {"hover": [hover[i] for i in own], "ids": own}
        if number == _SMALL_DOT:
            panel.markers(layer, points[own], shades, size=3, **more)
            continue
        markers.draw_marker(panel, layer, number, points[own], shades, size=7.5, **more)
        is_used = tests.used[np.array(groups) == sample].any()
        markers.list_marker(panel, layer, number, name, colour if is_used else theme.LEFT_OUT)
    if _SMALL_DOT in numbers.values():
        panel.legend_marker(layer, "Other samples", theme.INK, size=3)
    if not tests.used[ids].all():
        list_left_out(panel, layer)


def mark_tests(
    panel: Panel,
    layer: str,
    tests: Tests,
    points: Array,
    colours: Sequence[str],
    ids: Sequence[int] | None = None,
    *,
    hover: Sequence[str] | None = None,
    **look: Any,
) -> None:
    """Every figure's tests as points. `points`, `colours` and `hover` are of all the tests, and `ids` are drawn."""
    chosen = list(range(len(tests)) if ids is None else ids)
    if not tests.is_measured:  # Only a measurement gets a test's marker. Any other state at failure is a smaller dot.
        if layer == "tangents" or panel.is_3d:
            panel.markers(layer, points[chosen], [colours[i] for i in chosen], size=5.2 if panel.is_3d else 3.5)
        return
    texts = describe_tests(tests, panel.canvas) if hover is None else hover
    if shows_samples(panel, tests):
        _draw_by_sample(panel, layer, tests, points, colours, chosen, texts)
        return

    def draw(own: list[int], **style: Any) -> None:
        panel.markers(layer, points[own], [colours[i] for i in own], hover=[texts[i] for i in own], ids=own, **style)

    if tests.samples and len(tests) > _MOST_LARGE_POINTS:
        look["size"] = min(look.get("size", 8), 6)
    left_out = [i for i in chosen if not tests.used[i]] if tests.samples else []
    others = [i for i in chosen if i not in left_out]
    if not tests.used[others].all():
        others.sort(key=lambda i: not tests.used[i])  # The legend takes the first point's colour.
        if look.get("legend") or any(trace.get("showlegend") for trace in panel.canvas.data):
            list_left_out(panel, layer)
        elif panel.canvas.shows(layer):  # Alone in a legend, the grey dot would read as a test that is named.
            panel.canvas.footnote = _GREY_IS_LEFT_OUT
    draw(others, **look)
    if left_out:
        draw(left_out, size=7, symbol="x")
        panel.legend_marker(layer, "Left out of the fit", theme.LEFT_OUT, size=7, symbol="x", is_last=True)


def draw_bands(
    panel: Panel, subject: Subject, space: str, suctions: Sequence[float] | Array, *, always: bool = False
) -> None:
    """The band on the envelope or K_f line at each suction. Unless it is `always` wanted, only a pool has one."""
    fit = subject.fit
    if fit is None or not (fit.tests.samples or always) or fit.is_typed or not panel.canvas.shows("band"):
        return
    stress = np.linspace(0, panel.x.high, 41)
    has_extension = panel.y.low < 0
    for suction in suctions:
        for extension in (False, True) if has_extension else (False,):

            def heights(model: Any, suction: float = suction, extension: bool = extension) -> Array:
                return geometry.section(model, stress, suction, space, extension=extension)[:, SHEAR]

            if (band := fit.solution.band(heights)) is None:
                panel.canvas.note("This pool has no confidence band, since its samples are too few to give one.")
                return
            panel.band(stress, band, is_pool=True)
