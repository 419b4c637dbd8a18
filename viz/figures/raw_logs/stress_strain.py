"""Raw triaxial records against strain."""

from collections.abc import Collection
from typing import Any

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Canvas, Spec
from viz.figures.raw_logs.channels import Channel, Specimen, draw_logs, tests_of
from viz.figures.registry import figure, other_figure
from viz.figures.subject import Drawable
from viz.messages import Blank, Remedy
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.tests import Tests

_HEIGHT = Remedy(values={"height": Blank("MM")})


def _a_bar(path: StressPath) -> Array | None:
    if path.pore_pressure is None:
        return None
    # Where the deviator is small, Ā is one small number over another.
    return np.where(np.abs(path.deviator) > 0.1 * np.abs(path.deviator).max(), path.skempton_a_bar(), np.nan)


def _has_strain(tests: Tests | None) -> bool:
    return tests is not None and any(path.strain is not None for path in tests.paths)


def _specimen(path: StressPath) -> Specimen:
    name, rows, failure = theme.as_text(path.name), geometry.thin(path), path.failure % len(path.deviator)
    return Specimen(name, name, np.union1d(rows[rows >= path.shear_start], failure), failure)


@figure(
    "stress-strain",
    "Stress and strain",
    "The tests against axial strain. Dots mark failure.",
    lambda subject: _has_strain(subject.tests),
    needs_fit=False,
)
def stress_strain(
    subject: Drawable,
    *,
    a_bar: bool = False,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Deviator stress, excess pore pressure and volume strain of raw logs. `a_bar` adds Skempton's Ā."""
    canvas, tests = Canvas(unit, hide, title), tests_of(subject, "stress-strain")
    if tests is not None and tests.shear_records:
        raise InputError(
            "A shear box log has no strain. Draw it against displacement",
            other_figure("shear-displacement", "shear_displacement"),
            ".",
        )
    if tests is None or not tests.paths:
        raise InputError(
            "The stress-strain figure needs raw logs: a file with a strain column and a row for each reading."
        )
    if not _has_strain(tests):
        raise InputError("These logs have no strain, since the specimens' height is not known", _HEIGHT, ".")
    paths = tests.paths
    if unknown := [path.name for path in paths if path.strain is None]:
        canvas.note(f"Not drawn, for want of a strain: {', '.join(unknown)}. Give the height", _HEIGHT, ".")
    canvas.offer("a_bar", any(path.pore_pressure is not None for path in paths))
    channels = [
        Channel("Deviator stress", "kPa", [path.deviator for path in paths]),
        Channel("Excess pore pressure, Δ<i>u</i>", "kPa", [path.excess_pore_pressure for path in paths]),
        Channel("Volume strain, contraction +", "%", [path.volume_strain for path in paths]),
        Channel("Skempton's <i>Ā</i>", "", [_a_bar(path) if a_bar else None for path in paths]),
    ]
    along = Channel("Axial strain, <i>ε</i><sub>a</sub>", "%", [path.strain for path in paths])
    draw_logs(canvas, tests, [_specimen(path) for path in paths], along, channels)
    return canvas.spec()
