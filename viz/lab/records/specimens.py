"""Which rows belong together."""

import numpy as np

from viz.soil.arrays import Array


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
