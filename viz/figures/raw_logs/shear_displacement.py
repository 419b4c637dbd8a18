"""Raw shear box records against displacement."""

from collections.abc import Collection
from typing import Any

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Canvas, Spec
from viz.figures.raw_logs.channels import MOST_LABELS, Channel, Specimen, draw_logs, tests_of
from viz.figures.registry import figure
from viz.figures.subject import Drawable


@figure(
    "shear-displacement",
    "Shear and displacement",
    "The tests against shear displacement. Dots mark failure.",
    lambda subject: subject.tests is not None and bool(subject.tests.shear_records),
    needs_fit=False,
)
def shear_displacement(
    subject: Drawable,
    *,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Shear stress of shear box logs, with failure marked, over the vertical displacement in the file's own sign."""
    canvas, tests = Canvas(unit, hide, title), tests_of(subject, "shear-displacement")
    if tests is None or not tests.shear_records:
        raise InputError(
            "The shear-displacement figure needs shear box logs: a file with a displacement column and a row for each "
            "reading."
        )
    records = tests.shear_records
    # The net stress's symbol is too long to repeat on each line, so the key gives it once.
    symbol = "" if tests.has_suction else f"<i>σ</i>{tests.strength_kind.prime} = "
    key = [f"Labels: {theme.NET_SYMBOL}"] if tests.has_suction and len(records) <= MOST_LABELS else []
    specimens = [
        Specimen(
            theme.as_text(record.name),
            symbol + canvas.stress(stress),
            geometry.thin(record),
            record.failure % len(record.displacement),
        )
        for record, stress in zip(records, tests.net_stress, strict=True)
    ]
    channels = [
        Channel(theme.SHEAR, "kPa", [record.shear_stress for record in records]),
        Channel("Vertical displacement", "mm", [record.vertical_displacement for record in records]),
    ]
    along = Channel("Shear displacement", "mm", [record.displacement for record in records])
    draw_logs(canvas, tests, specimens, along, channels, key=key)
    return canvas.spec()
