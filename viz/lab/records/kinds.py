"""What kind of record a table is: a shear box's or a triaxial cell's, and a log of readings or a table of results."""

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.quantities import GROUP, Quantities
from viz.lab.notes import doubt
from viz.lab.options import Reading
from viz.lab.questions import ANY_COLUMN, Question, either
from viz.lab.records.record import Record, Specimen
from viz.lab.records.specimens import cut_at_jumps, split_by
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.tests import MAX_TESTS

_FEWEST_ROWS, _FEWEST_IN_A_RUN = 5, 8
# Results seldom run to the first number of rows, and never to the second.
_MANY_ROWS, _VERY_MANY_ROWS = 20, 200
# A stress that is held wanders by this share of itself, and this many kPa more.
_HELD_SHARE, _HELD_SLACK = 0.1, 3.0
_TRIAXIAL_ROLES = {"deviator", "q", "sigma1", "sigma3", "p"}


def is_shear_box(table: Quantities, reading: Reading) -> bool:
    roles, given = table.values.keys(), reading.values.keys()
    if roles & _TRIAXIAL_ROLES or roles & {"shear_stress", "net_stress", "normal_force"}:
        is_box = not roles & _TRIAXIAL_ROLES
        if reading.test and is_box != (reading.test == "shear-box"):
            found, said = ("a shear box", "triaxial") if is_box else ("a triaxial test", "a shear box's")
            raise InputError(f"its columns are those of {found}, and not {said}. Say what each holds", ANY_COLUMN, ".")
        return is_box
    if reading.test:
        return reading.test == "shear-box"
    directions = {table.headers[role].direction for role in ("force", "displacement") if role in roles}
    if given & {"net_stress", "width"} or given & {"sigma3", "height"} or reading.undrained:
        return bool(given & {"net_stress", "width"})
    # With only a force and a stroke, the question about the confining stress names the other kind too.
    return "horizontal" in directions or "vertical_displacement" in roles


def _runs_on(travel: Array) -> bool:
    """Whether it starts near zero and keeps on, where strains at failure would jump about."""
    travel = np.abs(travel[np.isfinite(travel)])
    if len(travel) < _FEWEST_ROWS or not travel.any():
        return False
    latest_start = 0.2 if len(travel) > _MANY_ROWS else 0.08
    if travel[0] > latest_start * travel.max():
        return False
    mostly_rises = bool(np.mean(np.diff(travel) >= 0) >= 0.8)
    return mostly_rises or len(travel) > _VERY_MANY_ROWS


def _varies(values: Array, slack: float) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size and np.ptp(known) > _HELD_SHARE * np.abs(known).max() + slack)


def _is_under_one_stress(record: Record, rows: Array) -> bool:
    """Whether nothing that would make the rows different tests changes from one to another."""
    values = record.table.values
    held = dict.fromkeys(("sigma3", "net_stress", "p", "suction"), _HELD_SLACK)
    held |= {"normal_force": 0.0, "water_content": 0.0, "saturation": 0.0}
    if "deviator" in values and "sigma3" not in values:
        held["sigma1"] = _HELD_SLACK
    return not any(_varies(values[role][rows], slack) for role, slack in held.items() if role in values)


def _is_smooth_run(record: Record, rows: Array) -> bool | None:
    """Whether rows are readings. None if they could as well be results in some order."""
    if len(rows) < _FEWEST_IN_A_RUN:
        return False
    values = np.abs(record.measured[rows])
    steps, top = np.diff(values), values.max()
    starts_low, starts_at_zero = values[0] < 0.35 * top, values[0] < 0.01 * top
    # A log that starts low may rise in a few large steps.
    allowance = 0.1 * top if starts_low else 0
    is_level = np.ptp(values) <= 0.1 * top
    jumps_about = np.std(steps) > 0.5 * np.std(values) + allowance
    if is_level or jumps_about:
        return False
    if not _is_under_one_stress(record, rows):
        has_small_steps = np.median(np.abs(steps)) < 0.1 * top
        return None if starts_at_zero and has_small_steps and len(rows) > _MANY_ROWS else False
    names = record.table.texts.get("name")
    if names is not None and any(letter.isalpha() for letter in names[rows[0]]) and len(set(names[rows])) == len(rows):
        return None
    is_in_order = (steps >= 0).all() or (steps <= 0).all()
    is_even = np.median(np.abs(np.diff(steps))) < 0.5 * np.median(np.abs(steps))
    has_a_peak = not is_in_order and (is_even or len(rows) > _MANY_ROWS)
    return True if starts_at_zero or has_a_peak else None


def _is_log(record: Record, specimens: list[Specimen]) -> bool:
    table, travel = record.table, record.travel
    if record.reading.layout:
        return record.reading.layout == "log"
    is_at_failure = any(
        table.headers[role].is_at_failure for role in ("strain", "displacement") if role in table.values
    )
    running = 0 if travel is None or is_at_failure else sum(_runs_on(travel[each.rows]) for each in specimens)
    if 2 * running > len(specimens):
        return True
    runs = [run for each in specimens for run in cut_at_jumps(each.rows, record.confining)]
    verdicts = [_is_smooth_run(record, run) for run in runs]
    if 2 * sum(len(run) for run, verdict in zip(runs, verdicts, strict=True) if verdict) > len(table.rows):
        table.notes.append(
            doubt(
                "The rows are a smooth run under one confining stress, and are assumed to be readings. If each is a "
                "test, say so",
                Remedy(layout="results"),
                ".",
            )
        )
        return True
    for run, verdict in zip(runs, verdicts, strict=True):
        if verdict is not False:
            raise Question(
                f"rows {table.rows[run[0]]} to {table.rows[run[-1]]} change smoothly, as the readings of one test do. "
                "Say whether they are readings, or each a test",
                *either("layout", "log", "results"),
                ".",
                guess=Remedy(layout="log" if len(run) > 12 and "name" not in table.texts else "results"),
            )
    return False


def find_specimens(record: Record) -> None:
    """Settle whether the record is a log, and which rows are whose."""
    table, every = record.table, np.arange(len(record.table.rows))
    names = table.texts.get("name")
    if names is not None and len(names) > 10 and len(set(names[:100])) == len(names[:100]):
        names = None  # In a log, a name for each row only counts the readings.
    groups = split_by(table.texts.get(GROUP), every)
    record.specimens = [
        Specimen(name, group, rows)
        for group, own in groups.items()
        for name, rows in split_by(names, own, fill_down=True).items()
    ]
    record.is_log = _is_log(record, record.specimens)
    if not record.is_log:
        own_names = table.texts.get("name")
        record.specimens = [
            Specimen((own_names is not None and own_names[row]) or f"Test {number}", group, every[row : row + 1])
            for group, own in groups.items()
            for number, row in enumerate(own[: MAX_TESTS + 1], 1)
        ]
        record.specimens.sort(key=lambda specimen: specimen.rows[0])
