"""What columns hold where their names do not say, by their units and by how their numbers behave.

A guess is only ever offered.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.columns import MEASURED, Columns, column_key
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.spare import is_pore_pressure_like, spare_stresses
from viz.lab.meaning.table import Table
from viz.lab.options import ROLES
from viz.lab.questions import ANY_COLUMN, Question
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.units import FORCE_UNITS, LENGTH_UNITS, STRESS_UNITS, SUCTION_UNITS, VOLUME_UNITS, find_unit

_MOST_COLUMNS, _FEWEST_ROWS, _MOST_CURVES = 60, 4, 8
# A stress that is held wanders by less than this share of itself, and one that starts at zero starts under it.
_SMALL = 0.05
# What a triaxial test's columns would be in a shear box, and the columns that only a triaxial test has.
_IN_A_BOX = {"sigma3": "net_stress", "deviator": "shear_stress"}
_TRIAXIAL_ONLY = {"sigma3", "sigma1", "deviator", "q", "p", "strain", "volume_strain", "pore_pressure", "back_pressure"}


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


def guess_retention(columns: Columns) -> list[dict[str, int]]:
    """Each pair of columns that may be a curve: suction spans a wide range, and the water falls as it rises."""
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
    roles = ("suction", water_role)
    guesses = [
        {role: each.index for role, each in zip(roles, pair, strict=True) if role not in known} for pair in pairs
    ]
    return guesses if len(guesses) <= _MOST_CURVES and all(guesses) else []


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


def _is_pore_pressure(column: Column, cell: Column, deviator: Column | None, runs: list[slice]) -> bool:
    """One that starts from a back pressure may stay as it is. One that starts from zero must behave as one."""
    if not any(_starts_at_zero(column.values[run]) for run in runs):
        return bool((column.values < cell.values).all())
    return deviator is not None and any(
        is_pore_pressure_like(column.values[run], cell.values[run], deviator.values[run]) for run in runs
    )


def _roles_in_log(
    found: list[Column], known: dict[str, Column], runs: list[slice], test: str | None
) -> Iterator[tuple[str, Column]]:
    def in_every_test(behaves: Callable[[Array], bool], units: Collection[str | None]) -> list[Column]:
        own = [each for each in found if each.unit in units and each not in known.values()]
        return [each for each in own if all(behaves(each.values[run]) for run in runs)]

    is_box = test == "shear-box" or bool(known.keys() & {"shear_stress", "net_stress", "normal_force"})
    held = sorted(in_every_test(_is_held, STRESS_UNITS), key=lambda each: -each.values.mean())
    cell = known.get("sigma3") or known.get("net_stress") or next(iter(held), None)
    if cell:
        yield "net_stress" if is_box else "sigma3", cell
    measured = known.get("deviator")
    if not known.keys() & set(MEASURED):
        rising = in_every_test(_starts_at_zero, STRESS_UNITS)
        if forces := in_every_test(_starts_at_zero, FORCE_UNITS):
            yield "force", forces[0]
        elif rising:
            measured = max(rising, key=lambda each: each.values.max())
            yield "shear_stress" if is_box else "deviator", measured
    if cell and not is_box:
        for each in in_every_test(lambda values: True, STRESS_UNITS):
            if each is not measured and _is_pore_pressure(each, cell, measured, runs):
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
            for role, each in _roles_in_log(found, known | {travel_role: travel}, runs, columns.reading.test):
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
        guess=_naming(table, roles),
        otherwise=otherwise,
    )


def _naming(table: Table, roles: dict[str, int]) -> Remedy:
    return Remedy(columns={role: column_key(table, index) for role, index in roles.items()})


def _which(opening: str, answers: Mapping[str, Remedy], otherwise: InputError | None) -> Question:
    ways = Message.joined([Message(words, remedy) for words, remedy in answers.items()], ", ", last=" or ")
    rivals = list(answers.values())
    closing = Message(". Say which, or name others", ANY_COLUMN, ".")
    return Question(opening, ways, closing, guess=rivals[0], rivals=rivals, otherwise=otherwise)


def offer_retention(table: Table, guesses: list[dict[str, int]], otherwise: InputError) -> Question:
    """Several columns of water are as a rule several samples."""
    if len(guesses) == 1:
        return offer(table, guesses[0], otherwise)
    answers = {" with ".join(map(table.label, roles.values())): _naming(table, roles) for roles in guesses}
    return _which("some names are not understood. By units and numbers, the curve may be that of ", answers, otherwise)


def offer_log(columns: Columns, roles: dict[str, int], otherwise: InputError | None = None) -> Question:
    """A displacement, a stress that is held and one that rises may come from either machine."""
    table = columns.table
    is_axial = any(parse_header(table.headers[at[0]]).direction == "axial" for at in columns.sure.values())
    is_triaxial = is_axial or _TRIAXIAL_ONLY & {*columns.sure, *columns.reading.values, *(roles.keys() - _IN_A_BOX)}
    if is_triaxial or columns.reading.test or "sigma3" not in roles:
        return offer(table, roles, otherwise)
    in_a_box = {_IN_A_BOX.get(role, role): index for role, index in roles.items()}
    answers = {"a shear box test": _naming(table, in_a_box), "a triaxial test": _naming(table, roles)}
    return _which("some names are not understood. By its units and numbers, this is ", answers, otherwise)


def offer_strength(columns: Columns, otherwise: InputError) -> Question | None:
    """Beside a confining stress, the only other stress is some measure of the strength."""
    table = columns.table
    spare = spare_stresses(table, [index for at in columns.sure.values() for index in at])
    if len(spare) != 1 or len(columns.sure.keys() & {"sigma3", "net_stress"}) != 1:
        return None
    [column] = spare
    if "net_stress" in columns.sure:
        return offer(table, {"shear_stress": column.index}, otherwise)
    answers = {
        "the deviator stress of drained tests": Remedy(columns={"deviator": column.key}),
        "the deviator stress of undrained tests": Remedy(columns={"deviator": column.key}, undrained=True),
        "the undrained strength, which is half of that": Remedy(columns={"q": column.key}, undrained=True),
    }
    if columns.reading.undrained:
        answers = {words: remedy for words, remedy in answers.items() if "undrained" in remedy.options}
    return _which(f"{column.label} is not understood, and is the only stress beside σ3. It may be ", answers, otherwise)
