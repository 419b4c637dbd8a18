"""A log that peaks, weakens, and then climbs past that peak as its travel runs out."""

from collections.abc import Iterator, Mapping

import numpy as np

from viz.lab.notes import doubt
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.names import first_few

# After a peak the stress stays down by a share between these two. Less is noise, and more is an unloading.
_LEAST_FALL, _MOST_FALL = 0.02, 0.4
# It stays down for this share of the travel, and the largest stress comes in as short a stretch at the end.
_STRETCH = 0.1
# A peak under this share of the largest stress is the seating of the specimen, or an earlier stage.
_LEAST_HEIGHT = 0.7
# A peak is averaged with this share of the readings on each side, so that one noisy reading makes none.
_NEIGHBOURS = 0.02


def first_peak(travel: Array | None, stress: Array, failure: int) -> float | None:
    """The travel at a distinct peak that comes before the largest stress, where that is at the end of the test."""
    if travel is None or not np.isfinite(travel).all():
        return None
    travel, stress = np.abs(travel), np.abs(stress)
    if travel[failure] < (1 - _STRETCH) * travel.max():
        return None
    highs = np.flatnonzero(stress[: failure + 1] >= np.maximum.accumulate(stress[: failure + 1]))
    are_long = (np.diff(travel[highs]) > _STRETCH * travel.max()) & (np.diff(highs) > 2)
    reach = int(_NEIGHBOURS * len(stress))
    for peak, regained in zip(highs[:-1][are_long], highs[1:][are_long], strict=True):
        dip = stress[peak + 1 : regained]
        height = stress[max(peak - reach, 0) : peak + reach + 1].mean()
        has_fallen = np.median(dip) < (1 - _LEAST_FALL) * height and dip.min() > (1 - _MOST_FALL) * height
        if has_fallen and height > _LEAST_HEIGHT * stress[failure]:
            return float(f"{travel[peak]:.4g}")
    return None


def first_peak_doubt(peaks: Mapping[str, float], count: int, travel: str) -> Iterator[Message]:
    """`peaks` are of some of `count` specimens, by name. `travel` is "strain" or "displacement"."""
    if not peaks:
        return
    unit = "% strain" if travel == "strain" else " mm"
    places = first_few([f"{name} at {at:g}{unit}" for name, at in peaks.items()], 6)
    first, *others = set(peaks.values())
    is_shared = len(peaks) == count and not others
    yield doubt(
        f"The stress has a first peak, falls, and then climbs past it: {places}. The largest stress is assumed to be "
        "the strength. To take the first peak, say so",
        Remedy(failure=f"{travel}={first:g}") if is_shared else Remedy(failure_at=dict(peaks)),
        ".",
    )
