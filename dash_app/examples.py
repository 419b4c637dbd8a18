"""The examples that the page offers, each with the model that suits it."""

from typing import Any

from viz import Reading, Source, Study
from viz.lab.grid.sources import example_name, load

EXAMPLES: dict[str, tuple[str, dict[str, Any]]] = {
    "triaxial": ("Triaxial tests at two suctions", {}),
    "sand": ("A sand with no saturated test", {}),
    "nonlinear": ("A curved envelope", {"model": "piecewise"}),
    "peak": ("A strength that peaks", {"model": "vanapalli", "held": {"cohesion": 25.0, "phi": 20.0}}),
    "suction-stress-shear": ("Suction stress, direct shear", {"model": "bishop"}),
    "suction-stress-triaxial": ("Suction stress, triaxial", {"model": "bishop", "held": {"cohesion": 0.0}}),
    "undrained-logs": ("Raw logs of undrained tests", {"figure": "kf"}),
    "drained-programme": ("Raw logs of drained tests at three suctions", {}),
    "by-water-content": ("Tests at five water contents", {"reading": Reading(against="water-content")}),
    "two-strata": ("A site with two strata", {}),
}


def example_retention() -> tuple[Source, ...]:
    return tuple(load("example:peak-swcc"))


def example_study(name: str) -> Study:
    retention = example_retention() if name == "peak" else ()
    return Study(tuple(load(f"example:{name}")), retention_data=retention, **EXAMPLES[name][1])


def first_study() -> Study:
    return example_study("triaxial")


def example_of(study: Study) -> str | None:
    """The example whose data the study holds, unchanged."""
    name = example_name(study.data)
    return name if name in EXAMPLES else None
