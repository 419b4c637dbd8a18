"""Raw triaxial records against strain."""

from collections.abc import Collection
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.figures.canvas import Canvas, Spec
from viz.figures.raw_logs.channels import Channel, draw_logs
from viz.figures.raw_logs.logs import labelled_sets, logs_of
from viz.figures.registry import figure, other_figure
from viz.figures.subject import Drawable
from viz.messages import Blank, Remedy
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.tests import Tests

_HEIGHT = Remedy(values={"height": Blank("MM")})
_STRAIN = Channel(
    "Axial strain, <i>ε</i><sub>a</sub>", "%", lambda path: path.strain, short_title="<i>ε</i><sub>a</sub>"
)
# A back pressure that is held wanders by this share of the weakest test's deviator stress.
_PORE_PRESSURE_NOISE = 0.02


def _a_bar(path: StressPath) -> Array | None:
    if path.pore_pressure is None:
        return None
    # Where the deviator is small, Ā is one small number over another.
    return np.where(np.abs(path.deviator) > 0.1 * np.abs(path.deviator).max(), path.skempton_a_bar(), np.nan)


def _has_strain(tests: Tests | None) -> bool:
    return tests is not None and any(path.strain is not None for path in tests.paths)


@figure(
    "stress-strain",
    "Stress and strain",
    "The tests against axial strain. Dots mark failure.",
    lambda subject: _has_strain(subject.tests),
    overlays=True,
    needs_fit=False,
    most_models=1,
)
def stress_strain(
    subject: Drawable,
    *,
    a_bar: bool = False,
    panels: bool | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Deviator stress of raw logs, over each other channel that moves. `a_bar` adds Skempton's Ā.

    Unless you say, it chooses whether each suction has its own `panels`. Two sets of the same logs, such as peak and
    critical state, share their curves.
    """
    canvas, sets = Canvas(unit, hide, title), labelled_sets(subject)
    logs = logs_of(canvas, sets, lambda tests: tests.paths)
    paths = [path for tests in sets.values() for path in tests.paths]
    if not logs and any(tests.shear_records for tests in sets.values()):
        raise InputError(
            "A shear box log has no strain. Draw it against displacement",
            other_figure("shear-displacement", "shear_displacement"),
            ".",
        )
    if not logs:
        raise InputError(
            "The stress-strain figure needs raw logs: a file with a strain column and a row for each reading."
        )
    if not any(map(_has_strain, sets.values())):
        raise InputError("These logs have no strain, since the specimens' height is not known", _HEIGHT, ".")
    if unknown := dict.fromkeys(path.name for path in paths if path.strain is None):
        canvas.note(f"Not drawn, for want of a strain: {', '.join(unknown)}. Give the height", _HEIGHT, ".")
    canvas.offer("a_bar", any(path.pore_pressure is not None for path in paths))
    noise = _PORE_PRESSURE_NOISE * min(np.abs(path.deviator).max() for path in paths)
    channels = [
        Channel("Deviator stress", "kPa", lambda path: path.deviator),
        Channel(
            "Excess pore pressure, Δ<i>u</i>", "kPa", lambda path: path.excess_pore_pressure, "pore-pressure", noise
        ),
        Channel("Volume strain, contraction +", "%", lambda path: path.volume_strain, "volume-change", noise=0.05),
    ]
    channels += [Channel("Skempton's <i>Ā</i>", "", _a_bar, noise=-1)] if a_bar else []  # It is drawn even if steady.
    draw_logs(canvas, logs, _STRAIN, channels, panels=panels)
    return canvas.spec()
