"""Which rows belong together."""

import numpy as np

from viz.soil.arrays import Array

# A step is this share of the value, and this share of the largest.
_STEP, _LEAST_STEP = 0.15, 0.03


def split_by(labels: Array | None, rows: Array, *, fill_down: bool = False) -> dict[str, Array]:
    """The rows under each label, in order of first appearance."""
    if labels is None:
        return {"": rows}
    labels = labels[rows]
    if fill_down:  # A merged cell holds its text only in its first row.
        labels = labels[np.maximum.accumulate(np.where(labels != "", np.arange(len(labels)), 0))]
    starts = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1]])
    runs: dict[str, list[Array]] = {}
    for label, run in zip(labels[starts], np.split(rows, starts[1:]), strict=True):
        runs.setdefault(label, []).append(run)
    return {label: np.concatenate(parts) for label, parts in runs.items()}


def cut_at_jumps(rows: Array, *held: Array | None) -> list[Array]:
    """The runs of rows between the steps of quantities that a test holds, such as its normal stress."""
    steps = np.zeros(len(rows) - 1, bool)
    for values in held:
        if values is not None:
            own = np.abs(values[rows])
            steps |= np.abs(np.diff(own)) > np.maximum(_STEP * np.maximum(own[1:], own[:-1]), _LEAST_STEP * own.max())
    return np.split(rows, np.flatnonzero(steps) + 1)


def restarts(travel: Array) -> Array:
    """Where a strain or displacement starts again from zero."""
    reach = np.abs(np.nan_to_num(travel))
    known = np.flatnonzero(np.isfinite(travel))
    before, after = reach[known[:-1]], reach[known[1:]]
    return known[1:][(before > 0.3 * reach.max()) & (after < 0.1 * reach.max())]
