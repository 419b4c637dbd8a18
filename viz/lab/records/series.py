"""Logs that come in one file each: the series that their names put them in, and those that are given twice."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from viz.lab.grid.sources import Source
from viz.lab.notes import skipped
from viz.soil.names import listed
from viz.soil.tests import BY_FILE, Tests


def series_of(source: Source) -> str:
    """A file's folder, where it is named with one; or else its name, up to any number.

    >>> series_of(Source("silt_100kPa.csv", "")), series_of(Source("soil 2/test1.csv", ""))
    ('silt', 'soil 2')
    """
    folder, _, title = source.title.rpartition("/")
    return folder or re.split(r"\d", title)[0].strip(" -_.(") or "Numbered files"


def with_series(tests: Tests, series: Sequence[str]) -> Tests:
    """The tests, marked if their files' names fall into series, which may well be soils."""
    counts = Counter(series)
    if tests.soils or len(counts) < 2 or sum(count > 1 for count in counts.values()) < 2:
        return tests
    return tests.replace(soils=(BY_FILE, list(counts)))


def without_repeats(tests: Tests, curves: Sequence[Any]) -> Tests:
    """A log that is given twice, as with a backup copy, would count twice and narrow the intervals."""

    def readings(curve: Any) -> Any:
        return curve.deviator if tests.is_triaxial else curve.shear_stress

    repeats = [
        place
        for place, curve in enumerate(curves)
        if any(
            tests.confining[earlier] == tests.confining[place]
            and tests.suction[earlier] == tests.suction[place]
            and np.array_equal(readings(curves[earlier]), readings(curve))
            for earlier in np.flatnonzero(tests.measured[:place] == tests.measured[place]).tolist()
        )
    ]
    if not repeats:
        return tests
    names = listed([tests.names[place] for place in repeats])
    note = skipped(f"in the fit, as each repeats an earlier log reading for reading: {names}.")
    return tests.without(*repeats).replace(notes=[*tests.notes, note])
