"""Many saturated sets in one picture: each has its marker, and a line only as long as its own tests."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.canvas import Panel
from viz.figures.drawing import layers, markers, pooled
from viz.figures.drawing.compatibility import note_repeats
from viz.figures.subject import Subject, describe_tests, distinct_tests
from viz.soil.tests import Tests

# Past these, the legend has room for names alone, and circles would hide the points.
_MOST_WITH_VALUES, _MOST_CIRCLES = 8, 48
# A set's line runs on by this share of the stress at each end of its tests.
_PAST_TESTS = 0.12


def _tests_to_draw(tests: Tests, soils: Sequence[Tests]) -> list[int]:
    """A pool's tests are not drawn again where their own set is in the figure."""
    shown = {each.name for each in soils if each is not tests}
    return [i for i in range(len(tests)) if not tests.samples or tests.samples[i] not in shown]


def _draw_circles(panel: Panel, soils: Sequence[Tests]) -> None:
    ends = [(each.sigma3[i], each.sigma1[i]) for each in soils if each.is_triaxial for i in _tests_to_draw(each, soils)]
    if len(ends) > _MOST_CIRCLES:
        panel.canvas.note(f"{len(ends)} circles would hide each other, so each is drawn as its point on the envelope.")
        return
    panel.lines("circles", [geometry.mohr_circle(*pair) for pair in ends], theme.MUTED, width=0.6, opacity=0.35)


def draw_many_sets(panel: Panel, shown: Sequence[Subject], space: str, key: Callable[[Subject], list[str]]) -> None:
    """A pool has a heavy line right across, and its band if it is the only pool."""
    canvas, layer = panel.canvas, "envelopes" if space == "mohr" else "kf"
    soils = distinct_tests(shown)
    pools = [each for each in shown if each.tests and each.tests.samples]
    marked = [id(tests) for tests in soils if _tests_to_draw(tests, soils)]
    markers.require_markers(len(marked))
    sets = [each for each in shown if not any(each is pool for pool in pools)]
    note_repeats(canvas, [each for each in shown if id(each.tests) in marked], len(theme.LEVELS))
    names, shared = markers.short_names([each.label for each in sets])
    short = dict(zip(map(id, sets), names, strict=True))
    if len(pools) == 1:
        pooled.draw_bands(panel, pools[0], space, [0])
    if space == "mohr":
        _draw_circles(panel, soils)
    seen, entries = Counter[int](), []
    for subject in (*sets, *pools):
        tests = subject.tests
        assert tests is not None
        number = marked.index(id(tests)) if id(tests) in marked else -1
        colour = markers.colour_of(number) if number >= 0 else theme.INK
        name, values = short.get(id(subject), subject.label), ", ".join(key(subject))
        name = f"{name}: {values}" if tests.samples or len(sets) <= _MOST_WITH_VALUES else name
        ends = np.array([0, panel.x.high])
        if not tests.samples and tests.used.any():
            ends = np.array(subject.tested_stresses(space)) * [1 - _PAST_TESTS, 1 + _PAST_TESTS]
        lines = [geometry.failure_line(subject.model, ends.tolist(), 0, space)]
        if tests.extension.any() and space != "mohr":
            lines.append(geometry.failure_line(subject.model, ends.tolist(), 0, space, extension=True))
        has_entry = bool(tests.samples) or len(soils) < len(shown)
        panel.lines(
            layer,
            lines,
            colour,
            width=2.2 if tests.samples else 0.9,
            dash=theme.pick(theme.DASHES, seen[id(tests)]),
            legend=name if has_entry else None,
            hover=[f"<b>{subject.label}</b><br>{values}"] * len(lines),
        )
        if not seen[id(tests)] and number >= 0:
            entries.append((subject, tests, number, name))
        seen[id(tests)] += 1
    for subject, tests, number, name in entries:
        ids, texts, colour = _tests_to_draw(tests, soils), describe_tests(tests, canvas), markers.colour_of(number)
        shades = [colour if tests.used[i] else theme.LEFT_OUT for i in ids]
        points = layers.points_at_failure(tests, subject.model, space)[ids]
        markers.draw_marker(panel, "points", number, points, shades, hover=[texts[i] for i in ids], ids=ids)
        markers.list_marker(panel, "points", number, name, colour)
    if not all(tests.used[_tests_to_draw(tests, soils)].all() for tests in soils):
        pooled.list_left_out(panel, "points")
    panel.key([shared[:1].upper() + shared[1:]] if shared else [], layer="heading")
