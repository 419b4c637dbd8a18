"""The readers that users call, and the order of their work."""

import contextlib
import functools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from viz.errors import InputError, notices
from viz.lab.grid.cell_errors import CellError
from viz.lab.grid.sources import Source, load
from viz.lab.like import reading_like
from viz.lab.meaning.encodings import in_encoding
from viz.lab.meaning.layouts import turned
from viz.lab.meaning.quantities import is_doubt
from viz.lab.meaning.stated import statements
from viz.lab.options import EVERY_COLUMN, VALUES, Reading
from viz.lab.questions import Question, asking_once
from viz.lab.records.ags import is_ags, read_ags
from viz.lab.records.record import Record
from viz.lab.records.retention import retention_sets
from viz.lab.records.stages import other_stages
from viz.lab.records.supplied import lacks, supply_values
from viz.lab.records.tables import Gathered, give_titles, read_record, records_in, sets_of_logs
from viz.lab.sets import BadSet, Sets
from viz.soil.retention import RetentionData
from viz.soil.tests import Tests

_COVER_LETTERS = 20_000


@contextlib.contextmanager
def _in(source: Source) -> Iterator[None]:
    try:
        yield
    except CellError as error:
        raise CellError(f"{source.label}: {error}") from None
    except Question as question:
        raise question.about(source.label) from None
    except InputError as error:
        raise InputError(f"{source.label}: {error}") from None


def _chosen_sheets(sources: Sequence[Source], sheet: str | None) -> tuple[list[Source], list[str]]:
    """The sources to read, and a note on each hidden sheet that is left out."""
    if sheet is None:
        notes = [
            f'Skipped {source.label}: it is hidden. To read it, name it (--sheet "{source.sheet}").'
            for source in sources
            if source.hidden
        ]
        shown = [source for source in sources if not source.hidden]
        if not shown:
            raise InputError(" ".join(["There is nothing to read.", *(notes or ["Give a file."])]))
        return shown, notes
    found = [source for source in sources if source.sheet.casefold() in ("", sheet.casefold())]
    if not any(source.sheet for source in found):
        sheets = ", ".join(source.sheet for source in sources if source.sheet) or "none"
        raise InputError(f"There is no sheet {sheet!r}. The sheets are: {sheets}.")
    return found, []


class _Unread:
    """The sheets that could not be read. A workbook's other sheets are read without them."""

    def __init__(self) -> None:
        self.errors: list[tuple[Source, InputError]] = []

    @contextlib.contextmanager
    def trying(self, source: Source) -> Iterator[None]:
        try:
            with _in(source):
                yield
        except InputError as error:
            if not source.sheet or isinstance(error, CellError):
                raise
            self.errors.append((source, error))

    def likeliest(self, notes: Sequence[str]) -> InputError:
        """The error of the sheet that most looks like the data."""
        if not self.errors:
            return InputError("Every specimen was dropped. Keep at least one.")
        error = max(self.errors, key=lambda pair: (isinstance(pair[1], Question), pair[0].digits))[1]
        return error if isinstance(error, Question) else InputError(" ".join([str(error), *notes]))


def _worth_reading(records: list[Record], unread: _Unread) -> tuple[list[Record], list[str]]:
    """Without the sheets of other stages, and those that hold only a part of a test beside sheets that are whole."""
    others = other_stages(records)
    notes = [f"{record.source.label} holds no shearing, and is not used." for record in others]
    records = [record for record in records if not any(record is other for other in others)]
    whole = {record.source.name for record in records if not lacks(record)}
    kept = []
    for record in records:
        missing = [name for name in lacks(record) if name not in record.reading.values]
        if missing and record.source.sheet and record.source.name in whole:
            error = InputError(f"{record.source.label}: no column gives the {VALUES[missing[0]][0]}.")
            unread.errors.append((record.source, error))
        else:
            kept.append(record)
    return kept, notes


def _add_covers(records: Sequence[Record], unread: _Unread) -> None:
    """A workbook's cover or settings sheet speaks of its other sheets."""
    for source, _ in unread.errors:
        rows = [line.split("\t") for line in source.text[:_COVER_LETTERS].splitlines()]
        for record in records:
            if record.source.name == source.name:
                record.remarks += statements(rows)


def _sets_as_answered(sources: Sequence[Source], reading: Reading) -> Sets:
    sources, notes = _chosen_sheets(sources, reading.sheet)
    parts: list[Tests | BadSet | Record] = []
    unread = _Unread()
    for source in sources:
        with unread.trying(source):
            own = reading.for_source(source.label)
            source, decoding = in_encoding(source, own)
            own = replace(own, strength="residual") if own.failure == "residual" else own
            parts += read_ags(source, own) if is_ags(source) else list(records_in(source, own, decoding))
    records, stages = _worth_reading([part for part in parts if isinstance(part, Record)], unread)
    give_titles(records, sources)
    _add_covers(records, unread)
    supply_values(records, reading)
    found: list[Tests | BadSet] = []
    gathered: Gathered = {}
    for part in parts:
        if not isinstance(part, Record):
            found.append(part)
        elif any(part is record for record in records):
            with unread.trying(part.source):
                found += read_record(part, gathered)
    found += sets_of_logs(gathered)
    if not found:
        raise unread.likeliest(notes)
    notes = [*stages, *(f"Skipped {error}" for _, error in unread.errors), *notes, *_unheeded(records, reading)]
    sets = Sets(_distinct(found, notes))
    if not sets and len(sets.bad) == 1:
        raise InputError(sets.bad[0].error)
    return sets


def _unheeded(records: Sequence[Record], reading: Reading) -> list[str]:
    """A note on the specimens that were dropped, and on the choices that apply to none."""
    if not records and (reading.values or reading.drop or reading.failure_at):
        return ["Skipped the values and the choices of specimens: they do not apply to an AGS file."]
    names = {record.name_of(specimen) for record in records for specimen in record.specimens}
    asked = dict.fromkeys(name for record in records for name in (*record.reading.drop, *record.reading.failure_at))
    dropped = [name for name in asked if name in names and any(name in record.reading.drop for record in records)]
    notes = [f"Dropped as asked: {', '.join(dropped)}."] if dropped else []
    return notes + [
        f"Skipped the choice for {name!r}: no specimen has that name." for name in asked if name not in names
    ]


def _peak_and_residual(sources: Sequence[Source], reading: Reading) -> Sets:
    found: list[Tests | BadSet] = []
    for strength in ("peak", "residual"):
        own = replace(reading, strength=strength, failure_at=reading.failure_at if strength == "peak" else {})
        for item in _sets_as_answered(sources, own).everything:
            name = f"{item.name.removesuffix(' residual')} {strength}"
            if isinstance(item, Tests) and not item.is_triaxial:
                found.append(item.replace(name=name))
            elif strength == "peak":
                found.append(item)
    return Sets(_distinct(found, []))


def sets_from(sources: Sequence[Source], reading: Reading) -> Sets:
    read = _peak_and_residual if reading.strength == "both" else _sets_as_answered
    return asking_once(functools.partial(read, sources), reading)


def _distinct(found: list[Tests | BadSet], skipped: list[str]) -> Iterator[Tests | BadSet]:
    seen: dict[str, int] = {}
    for item in found:
        count = seen[item.name] = seen.get(item.name, 0) + 1
        if isinstance(item, Tests) and (count > 1 or skipped):
            name = item.name if count == 1 else f"{item.name} ({count})"
            item = item.replace(name=name, notes=list(dict.fromkeys([*item.notes, *skipped])))
        yield item


def _retention_as_answered(sources: Sequence[Source], reading: Reading) -> list[RetentionData]:
    found: list[RetentionData] = []
    errors = []
    sources, hidden = _chosen_sheets(sources, reading.sheet)
    for source in sources:
        try:
            with _in(source):
                own = reading.for_source(source.label)
                source, notes = in_encoding(source, own)
                sets = retention_sets(turned(source, own) or source, own)
                found += [replace(data, notes=(*notes, *data.notes, *hidden)) for data in sets]
        except CellError:
            raise
        except InputError as error:
            errors.append(error)
    if not found:
        questions = [error for error in errors if isinstance(error, Question)]
        raise questions[0] if questions else InputError(" ".join([str(errors[0]), *hidden]))
    return found


def retention_from(sources: Sequence[Source], reading: Reading) -> list[RetentionData]:
    """One curve's points for each readable sheet, or for each value of `by`."""
    return asking_once(functools.partial(_retention_as_answered, sources), reading)


def _reading(
    unit: str | Mapping[str, str] | None, columns: Mapping[str, Any] | None, options: dict[str, Any]
) -> Reading:
    units = {EVERY_COLUMN: unit} if isinstance(unit, str) else dict(unit or {})
    like, values = options.pop("like", None), options.pop("value", None) or options.pop("values", None)
    start = Reading() if like is None else reading_like(like)
    return start.answered({"columns": dict(columns or {}), "units": units, "values": dict(values or {}), **options})


def _announce(notes: Sequence[str]) -> None:
    for note in dict.fromkeys(notes):
        if is_doubt(note):
            notices.warning(note)


def _named_notes(sets: Sets) -> Iterator[str]:
    """Among several sets, a note that is about only one names it."""
    counts = Counter(note for tests in sets for note in tests.notes)
    for tests in sets:
        for note in filter(is_doubt, tests.notes):
            yield f"{tests.name}: {note}" if counts[note] == 1 and len(sets.everything) > 1 else note


def read_sets(
    source: Any,
    *,
    columns: Mapping[str, Any] | None = None,
    unit: str | Mapping[str, str] | None = None,
    **options: Any,
) -> Sets:
    """Every set in a file, in several files, in pasted text, in a dict of columns or in a DataFrame.

    `columns` maps a role to a header. `unit` is the unit of the columns that name none, or a unit for each role.
    The other `options` are the fields of `viz.Reading`, and `like`: a study, or its file, whose choices to start from.
    Each set's `notes` say how it was read.
    """
    sets = sets_from(load(source), _reading(unit, columns, options))
    _announce([*_named_notes(sets), *(f"Skipped {bad.error}" for bad in sets.bad)])
    return sets


def read(
    source: Any,
    *,
    set: str | None = None,
    columns: Mapping[str, Any] | None = None,
    unit: str | Mapping[str, str] | None = None,
    **options: Any,
) -> Tests:
    """One set of tests; `set` chooses among several. The other arguments are those of `read_sets`.

    >>> read({"suction (kPa)": [0, 50], "σ3 (bar)": [1, 1], "σ1 (bar)": [3, 4]}).deviator
    array([200., 300.])
    """
    sets = sets_from(load(source), _reading(unit, columns, options))
    tests = sets.only(set)
    _announce([*tests.notes, *(f"Skipped {bad.error}" for bad in sets.bad if set is None)])
    return tests


def only_retention(found: Sequence[RetentionData]) -> RetentionData:
    if len(found) > 1:
        names = ", ".join(data.name for data in found)
        raise InputError(f"There are {len(found)} retention curves: {names}. Keep one, or choose its sheet.")
    return found[0]


def read_retention(
    source: Any,
    *,
    columns: Mapping[str, Any] | None = None,
    unit: str | Mapping[str, str] | None = None,
    **options: Any,
) -> RetentionData:
    """Suction against water content or degree of saturation. The arguments are those of `read_sets`."""
    data = only_retention(retention_from(load(source), _reading(unit, columns, options)))
    _announce(data.notes)
    return data
