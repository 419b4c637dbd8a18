"""From the tables of several files and sheets to sets of tests."""

import functools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.lab.grid.sources import Source
from viz.lab.meaning.cells import skipped_notes
from viz.lab.meaning.layouts import views_of
from viz.lab.meaning.ledger import Ledger
from viz.lab.meaning.quantities import GROUP, read_quantities
from viz.lab.meaning.soils import SOIL, with_soils
from viz.lab.meaning.stated import statements
from viz.lab.notes import Omission
from viz.lab.options import Reading
from viz.lab.records.blanks import blank_notes, mark_blanks
from viz.lab.records.curves import Curve
from viz.lab.records.forces import to_stresses
from viz.lab.records.kinds import find_specimens, is_shear_box
from viz.lab.records.lost_readings import channel_doubts, stopped_early
from viz.lab.records.multistage import split_stages
from viz.lab.records.physics import misreadings, settle_effective
from viz.lab.records.record import Record, Specimen
from viz.lab.records.redundant import doubt_repeats
from viz.lab.records.results import dropped_namesakes, results
from viz.lab.records.series import series_of, with_series, without_repeats
from viz.lab.records.shear_box_log import make_record, tests_from_records
from viz.lab.records.signs import make_compression_positive
from viz.lab.records.spikes import failure_rows, spike_notes
from viz.lab.records.stages import keep_shearing
from viz.lab.records.stresses import resolve_stresses
from viz.lab.records.triaxial_log import make_path, tests_from_paths
from viz.lab.records.zero_load import Start, loaded_start, start_notes
from viz.lab.sets import BadSet, attempt
from viz.messages import Message
from viz.soil.retention import joint_water_basis
from viz.soil.tests import Tests


def records_in(source: Source, reading: Reading, notes: Sequence[str] = ()) -> Iterator[Record]:
    for view in views_of(source, reading):
        table = read_quantities(view.table, view.roles, view.reading, is_ragged=bool(view.label))
        table.notes[:0] = [*notes, *view.notes]
        if reading.by and (table.texts[GROUP] == "").any():
            row = table.rows[np.argmax(table.texts[GROUP] == "")]
            raise InputError(f"row {row} has nothing in {reading.by!r}, so it belongs to no set. Fill in the cell.")
        remarks = [*statements(view.table.above), table.footnotes]
        is_box, ledger = is_shear_box(table, reading), view.ledger or Ledger(view.table, reading)
        used = [*view.roles.values()]
        record = Record(source, view.reading, table, is_box, remarks, view.table, used, ledger, view.label)
        record.roles = dict(view.roles)
        mark_blanks(record, view.roles)
        make_compression_positive(record)
        find_specimens(record)
        if record.is_log:
            keep_shearing(record)
        yield record


def give_titles(records: Sequence[Record], sources: Sequence[Source]) -> None:
    """A sheet goes by its own name, unless other workbooks have a sheet of that name too."""
    sheets_in = Counter(source.name for source in sources)
    read = list(dict.fromkeys((record.source.name, record.source.sheet) for record in records))
    read_in, books_with = Counter(name for name, _ in read), Counter(sheet for _, sheet in read)
    for record in records:
        source, title = record.source, record.source.title
        if source.sheet and sheets_in[source.name] > 1 and books_with[source.sheet] == 1:
            title = source.sheet
        elif read_in[source.name] > 1:
            title = f"{title} {source.sheet}"
        record.title = title
        if record.label and record.is_log:
            for specimen in record.specimens:
                specimen.name = specimen.name or (record.label if len(read) == 1 else f"{title} {record.label}")


@dataclass
class Logs:
    """Specimens gathered from any number of files, which together make one set."""

    reading: Reading
    titles: list[str] = field(default_factory=list)
    curves: list[Any] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)
    is_suction_known: bool = True
    water_bases: set[str] = field(default_factory=set)
    undrained: bool = True
    soil_column: str = ""
    soils: list[str] = field(default_factory=list)
    series: list[str] = field(default_factory=list)
    starts: list[Start] = field(default_factory=list)


# The logs of each set, by its name, whether they are a shear box's, and the strength that is taken from them.
Gathered = dict[tuple[str, bool, str], Logs]


def _strength(record: Record) -> str:
    """A triaxial test has no residual strength."""
    state = record.reading.state
    return "peak" if state == "residual" and not record.is_shear_box else state


def read_record(record: Record, gathered: Gathered) -> list[Tests | BadSet]:
    """The sets of a table of results. A log's specimens are `gathered`."""
    to_stresses(record)
    settle_effective(record)
    table, reading = record.table, record.reading
    stresses = resolve_stresses(table, reading)
    if record.is_log:
        split_stages(record, stresses)
    kept = [specimen for specimen in record.specimens if not record.is_dropped(specimen)]
    table.notes += doubt_repeats(record, stresses, kept) if record.is_log else []
    if not record.is_log:
        table.notes += dropped_namesakes(record)
        table.notes += blank_notes(record, table.rows[[specimen.rows[0] for specimen in kept]])
        if "strain" in table.values:
            table.notes.append("Each row is read as one test at failure, not as a raw log.")
        groups: dict[str, list[Specimen]] = {}
        for specimen in kept:
            groups.setdefault(specimen.group, []).append(specimen)
        found = []
        for group, members in groups.items():
            name = group or record.title
            found.append(
                attempt(name, record.source.label, functools.partial(results, name, record, stresses, members))
            )
        return found
    # All are made before any is kept, so that a sheet with a fault is skipped whole.
    is_box = record.is_shear_box
    curve_of: Callable[[Specimen], Curve] = functools.partial(make_record if is_box else make_path, record, stresses)
    curves = [curve_of(specimen) for specimen in kept]
    at_failure = [failure_rows(record, *pair) for pair in zip(kept, curves, strict=True)]
    doubts = blank_notes(record, np.array([row for rows in at_failure for row in rows]))
    doubts += misreadings(record, stresses, kept)
    for specimen, rows in zip(kept, at_failure, strict=True):
        doubts += channel_doubts(record, stresses, specimen, rows)
    notes = [*table.notes, *doubts, *_rows_without(record, kept, "displacement" if is_box else "strain")]
    notes = [Message(f"{record.title}: ", note) if isinstance(note, Omission) else note for note in notes]
    for specimen, curve in zip(kept, curves, strict=True):
        logs = gathered.setdefault((specimen.group, is_box, _strength(record)), Logs(reading))
        logs.curves.append(curve)
        logs.titles.append(record.title)
        logs.series.append(series_of(record.source))
        logs.starts += loaded_start(record, stresses, specimen)
        spikes = spike_notes(record, stresses, specimen, curve, curve_of)
        logs.notes |= dict.fromkeys([*notes, *spikes, *table.split_notes(specimen.group)])
        logs.water_bases.add(table.water_basis)
        logs.undrained &= stresses.undrained
        if table.soil_column:
            logs.soil_column = table.soil_column
            logs.soils.append(table.texts[SOIL][specimen.rows[0]])
        logs.is_suction_known &= bool(table.values.keys() & {"suction", "air_pressure"})
    return []


def _rows_without(record: Record, specimens: Sequence[Specimen], role: str) -> list[Omission]:
    """Notes on the rows that a curve leaves out, for want of a strain or a displacement."""
    values = record.table.values.get(role)
    if values is None:
        return []
    rows = [row for specimen in specimens for row in specimen.rows[~np.isfinite(values[specimen.rows])]]
    return skipped_notes([(int(number), f"has no {role}") for number in np.unique(record.table.rows[rows])])


def sets_of_logs(gathered: Gathered) -> Iterator[Tests | BadSet]:
    for (group, is_box, strength), logs in gathered.items():
        first, last = logs.titles[0], logs.titles[-1]
        name = group or (first if first == last else f"{first} to {last}")
        name += "" if strength == "peak" else f" {strength}"
        logs.notes |= dict.fromkeys([*start_notes(logs.starts), *stopped_early(logs.curves)])
        make: Callable[[], Tests]
        if is_box:
            make = functools.partial(tests_from_records, name, logs.curves, [*logs.notes], logs.reading, strength)
        else:
            make = functools.partial(tests_from_paths, name, logs.curves, [*logs.notes], logs.reading, logs.undrained)
        found = attempt(name, name, make)
        if isinstance(found, Tests):
            if logs.is_suction_known and not found.has_suction:  # Zero was measured, and is not to be inferred.
                found = found.replace(water_content=np.nan, saturation=np.nan)
            found = found.replace(water_basis=joint_water_basis(logs.water_bases))
            found = with_soils(found, logs.soil_column, logs.soils)
            found = without_repeats(with_series(found, logs.series), logs.curves)
        else:  # A misreading is the likely cause, and has a remedy.
            causes = [note for note in logs.notes if isinstance(note, Message) and note.kind == "misreading"]
            found = BadSet(name, Message.joined([found.error, *causes]))
        yield found
