"""Raw triaxial records: tell them from tables of results, and pick each one's failure."""

from collections.abc import Sequence

import numpy as np

from viz.errors import InputError
from viz.lab.options import Reading
from viz.lab.records.stresses import Stresses, stays_positive, triaxial_stresses
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.tests import Tests

_FEWEST_ROWS = 5


def looks_like_log(strain: Array, specimens: Sequence[Array]) -> bool:
    """Whether strain starts near zero and runs on, where strains at failure would jump about."""

    def runs_on(record: Array) -> bool:
        record = np.abs(record[np.isfinite(record)])
        if len(record) < _FEWEST_ROWS or record[0] > (0.2 if len(record) > 20 else 0.08) * record.max():
            return False
        return len(record) > 200 or bool(np.mean(np.diff(record) >= 0) >= 0.8)

    return 2 * sum(runs_on(strain[rows]) for rows in specimens) > len(specimens)


def make_path(name: str, strain: Array, stresses: Stresses, rows: Array, reading: Reading) -> StressPath:
    """`rows` index one specimen; `strain` is a fraction."""
    rows = rows[np.isfinite(strain[rows])]
    if len(rows) < 2:
        raise InputError(f"{name} has under two rows with a strain. Check the strain column, or remove the specimen.")
    percent, deviator, radial = 100 * strain[rows], stresses.measured[rows], stresses.confining[rows]
    reach = np.abs(percent)
    if ((reach[:-1] > 0.5 * reach.max()) & (reach[1:] < 0.1 * reach.max()) & (reach[1:] < reach[:-1] - 1)).any():
        raise InputError(
            f"the strain of {name} starts again from zero, so the log seems to hold several specimens. Name the "
            "column that tells them apart (--column name=HEADER)."
        )
    direction = _direction(name, percent, deviator, reading)
    records = [percent, deviator, radial, stresses.suction[rows]]
    records += [] if stresses.pore_pressure is None else [stresses.pore_pressure[rows]]
    if target := reading.failure_strain:
        if reach.max() < target * (1 - 1e-9):
            raise InputError(
                f"{name} reaches a strain of only {reach.max():.3g}%. Choose a smaller one "
                f"(--failure strain={np.floor(reach.max() * 10) / 10:g}), or the peak (--failure peak)."
            )
        # The state at that strain is interpolated, and becomes a row of its own.
        failure = max(int(np.argmax(reach >= target * (1 - 1e-9))), 1)
        around = slice(failure - 1, failure + 1)
        records = [np.insert(r, failure, np.interp(target, reach[around], r[around])) for r in records]
    else:
        measure = deviator if reading.failure == "peak" else _stress_ratio(radial, deviator)
        failure = int(np.argmax(direction * measure))
    percent, deviator, radial, suction, *water = records
    return StressPath(name, percent, deviator, radial, suction, water[0] if water else None, failure)


def _direction(name: str, strain: Array, deviator: Array, reading: Reading) -> int:
    """1 for compression and -1 for extension. After K0 consolidation, an extension test starts with a positive q."""
    if reading.loading:
        return 1 if reading.loading == "compression" else -1
    if -strain.min() <= strain.max():
        return 1 if deviator.max() >= -deviator.min() else -1
    if stays_positive(deviator):
        raise InputError(
            f"{name} has a negative strain and a positive deviator stress. Say which way it was sheared "
            "(--loading compression or --loading extension)."
        )
    return -1


def _stress_ratio(radial: Array, deviator: Array) -> Array:
    """q / p, which peaks with σ1 / σ3. Near zero stress, as in liquefaction, it is noise and is passed over."""
    centre = radial + deviator / 2
    return np.where(centre > 0.05 * centre.max(), deviator / np.maximum(centre, 1e-9), 0)


def tests_from_paths(
    name: str, paths: Sequence[StressPath], notes: Sequence[str], reading: Reading, undrained: bool
) -> Tests:
    rule = {"peak": "the peak deviator stress", "stress-ratio": "the peak stress ratio"}
    notes = [
        *notes,
        f"Read as raw logs; failure is at {rule.get(reading.failure, f'{reading.failure_strain}% strain')}.",
    ]
    for path in paths:
        assert path.strain is not None
        if reading.failure_strain is None and path.failure == len(path.deviator) - 1:
            notes.append(f"{path.name} has no peak: its last reading, at {path.strain[-1]:.3g}% strain, is taken.")
        if path.is_extension:
            notes.append(f"{path.name} has a negative deviator stress, so it is an extension test.")

    def at_failure(quantity: str) -> Array:
        records = [getattr(path, quantity) for path in paths]
        return np.array([np.nan if r is None else r[p.failure] for r, p in zip(records, paths, strict=True)])

    return Tests(
        name=name,
        names=[path.name for path in paths],
        suction=at_failure("suction"),
        **triaxial_stresses(at_failure("radial"), at_failure("deviator")),
        pore_pressure=at_failure("pore_pressure"),
        excess_pore_pressure=at_failure("excess_pore_pressure"),
        paths=paths,
        undrained=undrained,
        notes=list(dict.fromkeys(notes)),
    )
