"""What columns hold where their names do not say, by their units and by how their numbers behave.

A guess is only ever offered.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.columns import MEASURED, Columns, column_key
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.table import Table
from viz.lab.options import ROLES
from viz.lab.questions import ANY_COLUMN, Question
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.units import FORCE_UNITS, LENGTH_UNITS, STRESS_UNITS, SUCTION_UNITS, VOLUME_UNITS, find_unit

_MOST_COLUMNS, _FEWEST_ROWS = 60, 4
# A stress that is held wanders by less than this share of itself, and one that starts at zero starts under it.
_SMALL = 0.05


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    unit: str | None
    values: Array


def _columns(columns: Columns) -> list[Column]:
    """Those of numbers, over the rows in which they all have one."""
    table = columns.table
    sample = table.sample(range(min(len(table.headers), _MOST_COLUMNS)), columns.reading.decimal)
    counts = np.isfinite(sample).sum(axis=0)
    indices = np.flatnonzero(counts > 0.7 * counts.max(initial=0)).tolist()
    sample = sample[np.isfinite(sample[:, indices]).all(axis=1)]
    found = []
    for index in indices if len(sample) >= _FEWEST_ROWS else ():
        unit = find_unit(parse_header(table.headers[index]).unit or table.units[index])
        found.append(Column(index, unit, sample[:, index] * STRESS_UNITS.get(unit or "", 1.0)))
    return found


def _agreement(one: Array, other: Array) -> float:
    """From −1, if one always falls as the other rises, to 1."""
    steps = np.diff(other[np.argsort(one, kind="stable")])
    return float(steps.sum() / np.abs(steps).sum()) if steps.any() else 0.0


def _known(columns: Columns, found: list[Column]) -> dict[str, Column]:
    return {role: each for role, at in columns.sure.items() for each in found if each.index == at[0]}


def guess_retention(columns: Columns) -> dict[str, int]:
    """Suction spans a wide range, and the water falls as it rises."""
    found = _columns(columns)
    known = _known(columns, found)
    suctions = [each for each in found if each.unit in SUCTION_UNITS and np.ptp(each.values)]
    waters = [each for each in found if each.unit in (None, "%", "fraction") and each.values.min() >= 0]
    water_role = "saturation" if "saturation" in known else "water_content"
    pairs = [
        (suction, water)
        for suction in ([known["suction"]] if "suction" in known else suctions)
        for water in ([known[water_role]] if water_role in known else waters)
        if water.values.max() <= 105 and _agreement(np.abs(suction.values), water.values) < -0.5
    ]
    if len(pairs) != 1:
        return {}
    return {role: each.index for role, each in zip(("suction", water_role), pairs[0], strict=True) if role not in known}


def _runs(travel: Array) -> list[slice]:
    """Each test's rows, if this is a strain or a displacement that runs on from zero in each."""
    reach = np.abs(travel)
    starts = [0, *(np.flatnonzero(np.diff(reach) < -0.3 * reach.max()) + 1).tolist()]
    runs = [slice(start, end) for start, end in zip(starts, [*starts[1:], len(reach)], strict=True)]
    are_logs = all(len(reach[run]) >= _FEWEST_ROWS and np.mean(np.diff(reach[run]) > 0) > 0.9 for run in runs)
    return runs if are_logs and all(map(_starts_at_zero, (reach[run] for run in runs))) else []


def _starts_at_zero(values: Array) -> bool:
    return bool(abs(values[0]) < 2 * _SMALL * np.abs(values).max())


def _is_held(values: Array) -> bool:
    return bool(np.ptp(values) <= _SMALL * np.abs(values).max())


def _roles_in_log(found: list[Column], known: dict[str, Column], runs: list[slice]) -> Iterator[tuple[str, Column]]:
    def in_every_test(behaves: Callable[[Array], bool], units: Collection[str | None]) -> list[Column]:
        own = [each for each in found if each.unit in units and each not in known.values()]
        return [each for each in own if all(behaves(each.values[run]) for run in runs)]

    is_box = bool(known.keys() & {"shear_stress", "net_stress", "normal_force"})
    held = sorted(in_every_test(_is_held, STRESS_UNITS), key=lambda each: -each.values.mean())
    cell = known.get("sigma3") or known.get("net_stress") or next(iter(held), None)
    if cell:
        yield "net_stress" if is_box else "sigma3", cell
    if not known.keys() & set(MEASURED):
        rising = in_every_test(_starts_at_zero, STRESS_UNITS)
        if forces := in_every_test(_starts_at_zero, FORCE_UNITS):
            yield "force", forces[0]
        elif rising:
            yield "shear_stress" if is_box else "deviator", max(rising, key=lambda each: each.values.max())
    for each in in_every_test(lambda values: not _starts_at_zero(values), STRESS_UNITS) if cell and not is_box else ():
        if cell and (each.values < cell.values).all():
            yield "pore_pressure", each
    for each in in_every_test(_starts_at_zero, VOLUME_UNITS):
        yield "volume_strain", each
    for each in in_every_test(lambda values: not np.ptp(values), [None]):
        if len(runs) > 1 and len(np.unique(each.values)) == len(runs):
            yield "name", each


def guess_log(columns: Columns) -> dict[str, int]:
    """A strain runs on from zero, the confining stress is held, and the deviator stress rises from zero."""
    found = _columns(columns)
    known = _known(columns, found)
    travels: list[tuple[str, Column]] = [(role, known[role]) for role in ("strain", "displacement") if role in known]
    for role, units in (("strain", ["%"]), ("displacement", LENGTH_UNITS)):
        travels += [(role, each) for each in found if each.unit in units and each not in known.values()]
    for travel_role, travel in travels:
        if runs := _runs(travel.values):
            guessed = {travel_role: travel.index}
            for role, each in _roles_in_log(found, known | {travel_role: travel}, runs):
                guessed.setdefault(role, each.index)
            settled = {*columns.sure, *columns.reading.columns}
            new = {role: index for role, index in guessed.items() if role not in settled}
            return new if {*columns.sure, *new} & set(MEASURED) else {}
    return {}


def offer(table: Table, roles: dict[str, int], otherwise: InputError | None = None) -> Question:
    """`otherwise` is what to say instead, if the guess turns out not to work."""
    guesses = "; ".join(f"{table.label(index)} is the {ROLES[role]}" for role, index in roles.items())
    return Question(
        f"some names are not understood. By their units and numbers, {guesses}. Say so, or name others",
        ANY_COLUMN,
        ".",
        guess=Remedy(columns={role: column_key(table, index) for role, index in roles.items()}),
        otherwise=otherwise,
    )
