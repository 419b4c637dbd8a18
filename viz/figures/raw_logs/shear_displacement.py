"""Raw shear box records against displacement."""

from collections.abc import Collection
from typing import Any

from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Canvas, Spec
from viz.figures.raw_logs.channels import Channel, draw_logs
from viz.figures.raw_logs.logs import labelled_sets, logs_of
from viz.figures.registry import figure
from viz.figures.subject import Drawable

_DISPLACEMENT = Channel(
    "Shear displacement", "mm", lambda record: record.displacement, short_title="<i>δ</i><sub>h</sub>"
)
_CHANNELS = [
    Channel(theme.SHEAR, "kPa", lambda record: record.shear_stress),
    Channel("Vertical displacement", "mm", lambda record: record.vertical_displacement, "volume-change", noise=0.002),
]


@figure(
    "shear-displacement",
    "Shear and displacement",
    "The tests against shear displacement. Dots mark failure.",
    lambda subject: subject.tests is not None and bool(subject.tests.shear_records),
    overlays=True,
    needs_fit=False,
    most_models=1,
)
def shear_displacement(
    subject: Drawable,
    *,
    panels: bool | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Shear stress of shear box logs, with failure marked, over each other channel that moves.

    Vertical displacement has the file's own sign. Unless you say, it chooses whether each suction has its own `panels`.
    """
    canvas, sets = Canvas(unit, hide, title), labelled_sets(subject)
    logs = logs_of(canvas, sets, lambda tests: tests.shear_records)
    if not logs:
        raise InputError(
            "The shear-displacement figure needs shear box logs: a file with a displacement column and a row for each "
            "reading."
        )
    draw_logs(canvas, logs, _DISPLACEMENT, _CHANNELS, panels=panels)
    return canvas.spec()
