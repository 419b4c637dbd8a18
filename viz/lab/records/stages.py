"""The shear stage of a log that also holds saturation and consolidation, and the several tests of one log."""

import dataclasses
import itertools
import re
from collections.abc import Sequence

import numpy as np

from viz.errors import InputError
from viz.lab.questions import name_column
from viz.lab.records.record import Record, Specimen
from viz.lab.records.specimens import cut_at_jumps, restarts, split_by
from viz.lab.records.spikes import spikes
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import Array

_BEFORE_SHEAR = re.compile(
    r"satur|sättig|consol|konsol|adensa|b.?(check|value|test)|dock|equali[sz]|equilib|固结|饱和|圧密|飽和", re.I
)
_SHEAR = re.compile(r"shear|cisa|corte|scher|taglio|ruptur|rotur|剪切|せん断", re.I)
# A stage of shearing has these shares of the greatest rise in stress, and of the greatest travel.
_RISE, _TRAVEL = 0.25, 0.25
_LEAST_RISE = 0.04
_FROM_THE_START = ("strain", "displacement", "vertical_displacement", "volume_strain")


def is_before_shear(name: str) -> bool:
    return bool(_BEFORE_SHEAR.search(name)) and not _SHEAR.search(name) and "drain" not in name.lower()


def _span(values: Array | None, rows: Array) -> float:
    known = np.zeros(0) if values is None else values[rows][np.isfinite(values[rows])]
    return float(np.ptp(known)) if known.size else 0.0


def _sheared(record: Record, stages: dict[str, Array]) -> list[str]:
    """The stages in which the stress rose while the specimen moved."""
    named = [name for name in stages if not is_before_shear(name)] or list(stages)
    measured = record.measured
    rises = {name: _span(measured, stages[name]) for name in named}
    travels = {name: _span(record.travel, stages[name]) for name in named}
    main = max(named, key=lambda name: rises[name] * (travels[name] or 1e-9))
    found = [name for name in named if rises[name] >= _RISE * rises[main] and travels[name] >= _TRAVEL * travels[main]]
    confining = record.confining
    if confining is None or ("sigma3" in record.table.values and record.table.headers["sigma3"].is_net):
        return found
    for name in named:
        rows = stages[name]
        held = float(np.abs(confining[rows]).max())
        if name != main and _span(confining, rows) > 0.1 * held + 3:
            # Anisotropic consolidation raises the deviator too, but the cell pressure with it.
            found = [other for other in found if other != name]
        elif name not in found and not _is_same_test(record, rows, stages[main]):
            # An early stage of a multistage test is short and weak beside the last.
            growth = np.abs(measured[rows]).max() - abs(measured[rows[0]])
            is_strong = growth > _LEAST_RISE * rises[main]
            found += [name] if is_strong and travels[name] >= _LEAST_RISE * travels[main] else []
    return [name for name in named if name in found]


def _held(record: Record, rows: Array) -> Array:
    columns = [record.confining, record.table.values.get("suction")]
    return np.array([0.0 if values is None else values[rows[0]] for values in columns])


def _is_same_test(record: Record, earlier: Array, later: Array) -> bool:
    """Whether shearing merely went on, after a pause or at another rate."""
    before, after = _held(record, earlier[-1:]), _held(record, later)
    return bool(np.allclose(before, after, rtol=0.05, atol=0.01 * np.abs(after).max()))


def _shear_stages(record: Record, specimen: Specimen) -> list[Specimen]:
    stages, wanted = split_by(record.table.texts["stage"], specimen.rows, fill_down=True), record.reading.stage
    if wanted is not None:
        chosen = [name for name in stages if name.casefold() in (wanted.casefold(), f"{wanted}.0")]
        if not chosen:
            raise InputError(f"there is no stage {wanted!r}. The stages are: {', '.join(list(stages)[:20])}.")
    elif len(stages) == 1 or len(stages) > len(specimen.rows) / 3:
        return [specimen]
    else:
        chosen = _sheared(record, stages)
    tests: list[Specimen] = []
    for name in chosen:
        if tests and _is_same_test(record, tests[-1].rows, stages[name]):
            tests[-1].rows = np.concatenate([tests[-1].rows, stages[name]])
        else:
            tests.append(dataclasses.replace(specimen, rows=stages[name], stage=f"stage {name}", before_shear={}))
    _count_from_their_starts(record, tests, specimen.rows)
    others = [name for name in stages if name not in chosen]
    note = f"Shearing is stage {' and '.join(chosen)}, and strains count from its start"
    unused = Message(f"; not used: stage {', '.join(others)}", Remedy(stage=Blank("N"))) if others else ""
    record.table.notes.append(Message(note, unused, "."))
    return tests if len(tests) > 1 else [dataclasses.replace(tests[0], stage="")]


def _count_from_their_starts(record: Record, tests: Sequence[Specimen], whole: Array) -> None:
    for role in _FROM_THE_START:
        values = record.table.values.get(role)
        if values is None or not all(np.isfinite(values[test.rows]).any() for test in tests):
            continue
        first, *starts = (values[rows][np.isfinite(values[rows])][0] for rows in (whole, *(t.rows for t in tests)))
        for test, start in zip(tests, starts, strict=True):
            test.before_shear[role] = float(start - first)
            values[test.rows] -= start


def _between_steps(rows: Array, confining: Array | None, suction: Array | None) -> list[Array]:
    """A spike in a stress that is held starts no new test. A longer run does, unless it has no load."""
    is_spike, held = np.zeros(len(rows), bool), (confining, suction)
    for values in held:
        if values is not None:
            is_spike[1:-1] |= spikes(values[rows], with_dropouts=False)[1:-1]
    if confining is not None:
        is_spike[1:-1] |= (spikes(confining[rows]) & (confining[rows] <= 0))[1:-1]
    starts = [part[0] for part in cut_at_jumps(rows[~is_spike], *held)[1:]]
    return np.split(rows, np.flatnonzero(np.isin(rows, starts)))


def _separate_tests(record: Record, specimen: Specimen) -> list[Specimen]:
    """Tests that follow each other with no names, told apart by their confining stresses."""
    rows, travel = specimen.rows, record.travel
    if record.is_shear_box or travel is None:
        suction = record.table.values.get("suction") if record.is_shear_box else None
        parts, measured = _between_steps(rows, record.confining, suction), record.measured
        least = 0.02 * _span(measured, rows)  # Less than this is the loading before shear.
        parts = [part for part in parts if len(part) > 2 and _span(measured, part) > least] or [rows]
    else:
        parts = np.split(rows, restarts(travel[rows]))
        if any(np.allclose(_held(record, one), _held(record, other), 0.02) for one, other in itertools.pairwise(parts)):
            parts = [rows]
    if len(parts) == 1:
        return [dataclasses.replace(specimen, rows=parts[0])]
    record.table.notes.append(f"The log holds {len(parts)} tests, told apart by their stresses.")
    return [
        dataclasses.replace(specimen, rows=part, stage=f"{specimen.stage} ({n})".strip())
        for n, part in enumerate(parts, 1)
    ]


def keep_shearing(record: Record) -> None:
    """Leave a log with one specimen for each test, and only the rows of its shearing."""
    specimens = record.specimens
    if "stage" in record.table.texts:
        specimens = [test for specimen in specimens for test in _shear_stages(record, specimen)]
    elif record.reading.stage is not None and not record.source.sheet:
        raise InputError("no column gives the stage. Name it", name_column("stage"), ".")
    record.specimens = specimens = [test for specimen in specimens for test in _separate_tests(record, specimen)]
    if sum(len(each.rows) for each in specimens) < len(record.table.rows):
        record.table = record.table.take(np.concatenate([each.rows for each in specimens]))
        ends = np.cumsum([len(each.rows) for each in specimens])
        for specimen, end in zip(specimens, ends, strict=True):
            specimen.rows = np.arange(end - len(specimen.rows), end)


def other_stages(records: Sequence[Record]) -> list[Record]:
    """The files and sheets among these that hold no shearing, by their names or by their numbers."""
    logs = [record for record in records if record.is_log or record.source.sheet]
    rises = [float(np.ptp(record.measured)) for record in logs]
    found = []
    for record, rise in zip(logs, rises, strict=True):
        sheets = [other.source.sheet for other in logs if other.source.name == record.source.name]
        is_named = is_before_shear(record.source.sheet) and not all(map(is_before_shear, sheets))
        is_named &= record.is_log or any(other.is_log for other in logs)
        confining = record.table.values.get("sigma3", record.table.values.get("net_stress"))
        is_long = record.is_log or len(record.table.rows) > 20
        is_idle = (
            is_long
            and confining is not None
            and "force" not in record.table.values
            and rise < 0.05 * np.abs(confining).max()
        )
        if is_named or (is_idle and rise < 0.1 * max(rises)):
            found.append(record)
    return found
