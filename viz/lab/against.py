"""Tests that measured no suction, set against their water content or degree of saturation."""

from collections.abc import Iterator

import numpy as np

from viz.errors import InputError
from viz.lab.notes import distinct_notes
from viz.lab.sets import BadSet, attempt
from viz.messages import Blank, Message, Remedy
from viz.soil.names import first_few
from viz.soil.strength_kinds import AGAINST
from viz.soil.tests import Tests


def _notes(tests: Tests) -> Iterator[str]:
    axis = tests.strength_kind.third_axis
    yield f"No suction was measured, so the tests are set against their {axis.name}, in total stress."
    percent = 100 * getattr(tests, axis.key)
    joined = [
        f"{own.min():g}% to {own.max():g}% as {axis.show(level)}"
        for level in np.unique(tests.suction)
        if np.ptp(own := percent[tests.suction == level].round(6))
    ]
    if joined:
        yield f"Near values are taken as one level, at their mean: {first_few(joined, 8)}."


def _against(tests: Tests, against: str) -> Tests:
    axis = AGAINST[against].third_axis
    if tests.suction.any():
        raise InputError(
            f"these tests have suctions, and only tests with none are set against their {axis.name}. Plot the results "
            "against it",
            Remedy(figure="results", x=axis.key),
            ", or pass over the suctions",
            Remedy(columns={"suction": "none"}),
            ".",
        )
    if np.isfinite([tests.pore_pressure, tests.excess_pore_pressure]).any():
        raise InputError(
            f"these tests have pore pressures, so their stresses are effective. To set them against {axis.name} in "
            "total stress, pass over those",
            Remedy(columns={"pore_pressure": "none"}),
            ".",
        )
    if np.isnan(getattr(tests, axis.key)).all():
        others = [name for name, kind in AGAINST.items() if np.isfinite(getattr(tests, kind.third_axis.key)).any()]
        instead = [Message(f", or use the {AGAINST[name].third_axis.name}", Remedy(against=name)) for name in others]
        raise InputError(
            f"there is no {axis.name} to set the tests against. Name its column",
            Remedy(columns={axis.key: Blank("HEADER")}),
            ", or give each specimen's in percent",
            Remedy(values={axis.key: Blank("N,N,...")}),
            *instead,
            ".",
        )
    # Unsaturated soil gains strength with confinement even in a UU test, so its envelopes are not held level.
    changed = tests.replace(against=against, undrained=False, reported=None, slips=None)
    return changed.replace(notes=distinct_notes([*tests.notes, *_notes(changed)]))


def set_against(item: Tests | BadSet, against: str | None) -> Tests | BadSet:
    if not against or isinstance(item, BadSet):
        return item
    return attempt(item.name, item.name, lambda: _against(item, against))
