"""From any number of files and sheets to their sets: the order in which the three stages work."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from viz.errors import InputError
from viz.lab.against import set_against
from viz.lab.grid.cell_errors import CellError
from viz.lab.grid.sources import OWN_OUTPUT, Source
from viz.lab.meaning.encodings import in_encoding
from viz.lab.meaning.pointing import rows_left_out
from viz.lab.meaning.stated import own_column, statements
from viz.lab.notes import Omission, distinct_notes, skipped
from viz.lab.options import VALUES, Reading
from viz.lab.questions import Question
from viz.lab.records.accounting import name_unused
from viz.lab.records.ags import is_ags, no_retention_curve, read_ags
from viz.lab.records.record import Record
from viz.lab.records.retention import retention_sets
from viz.lab.records.series import series_of
from viz.lab.records.stages import other_stages
from viz.lab.records.supplied import lacks, supply_values
from viz.lab.records.tables import Gathered, give_titles, read_record, records_in, sets_of_logs
from viz.lab.sets import BadSet, Sets
from viz.lab.trials import asking_once
from viz.messages import Blank, Message, Remedy
from viz.soil.names import first_few
from viz.soil.retention import RetentionData
from viz.soil.tests import BY_FILE, Tests

_COVER_LETTERS, _MOST_NAMED = 20_000, 6


@contextlib.contextmanager
def _in(source: Source) -> Iterator[None]:
    try:
        yield
    except Question as question:
        raise question.about(source.label) from None
    except InputError as error:
        raise type(error)(f"{source.label}: ", error) from None


def _chosen_sheets(sources: Sequence[Source], sheet: str | None) -> tuple[list[Source], Sequence[Message]]:
    """The sources to read, and a note on each hidden sheet that is left out."""
    results = [source for source in sources if source.text == OWN_OUTPUT]
    own = [skipped(f"{each.label}: it holds results that unsatviz wrote.", source=each.label) for each in results]
    sources = [source for source in sources if source not in results]
    if sheet is None:
        notes = own + [
            skipped(
                f"{source.label}: it is hidden. To read it, name it",
                Remedy(sheet=source.sheet),
                ".",
                source=source.label,
            )
            for source in sources
            if source.hidden
        ]
        shown = [source for source in sources if not source.hidden]
        if not shown:
            raise InputError(
                Message.joined(
                    ["There is nothing to read.", *notes] if notes else ["There is nothing to read. Give a file."]
                )
            )
        return shown, notes
    found = [source for source in sources if source.sheet.casefold() in ("", sheet.casefold())]
    if not any(source.sheet for source in found):
        sheets = ", ".join(source.sheet for source in sources if source.sheet) or "none"
        raise InputError(f"There is no sheet {sheet!r}. The sheets are: {sheets}.")
    return found, own


def no_table(source: Source) -> InputError:
    return InputError(f"{source.label}: it holds no table.")


class _Unread:
    """The sheets that could not be read, and the notes among several files. The rest are read without them."""

    def __init__(self, is_among_others: bool) -> None:
        self._is_among_others = is_among_others
        self.errors: list[tuple[Source, InputError]] = []

    @contextlib.contextmanager
    def trying(self, source: Source) -> Iterator[None]:
        try:
            with _in(source):
                yield
        except InputError as error:
            if self._is_among_others and source.is_prose:
                self.errors.append((source, no_table(source)))
            elif source.sheet and not isinstance(error, CellError):
                self.errors.append((source, error))
            else:
                raise

    def ask_about_data(self, digits_read: int) -> None:
        """A sheet with a question, and about as many numbers as one that was read, is data and not a cover."""
        for source, error in self.errors:
            if isinstance(error, Question) and not error.otherwise and 2 * source.digits > digits_read:
                other = Message(" Or read one sheet alone", Remedy(sheet=Blank("NAME")), ".")
                other = Message(self._also_of(error), other)
                raise Question(error.message, other, guess=error.guess, source=error.source, rivals=error.rivals)

    def likeliest(self, notes: Sequence[str]) -> InputError:
        """The error of the sheet that most looks like the data."""
        if not self.errors:
            return InputError("Every specimen was dropped. Keep at least one.")
        error = max(self.errors, key=lambda pair: (isinstance(pair[1], Question), pair[0].digits))[1]
        if not isinstance(error, Question):
            return type(error)(Message.joined([error.message, *notes]))
        if also := self._also_of(error):
            error.message = Message(error.message, also, kind=error.message.kind)
            error.args = (error.message,)
        return error

    def _also_of(self, question: Question) -> str:
        """One answer serves every sheet that raises the same question."""
        others = [
            source.sheet or source.name
            for source, error in self.errors
            if isinstance(error, Question) and error is not question and error.guess == question.guess
        ]
        return f" The answer is also for {first_few(others, _MOST_NAMED)}." if others else ""


def _worth_reading(records: list[Record], unread: _Unread) -> tuple[list[Record], Sequence[Message]]:
    """Without the sheets of other stages, and those that hold only a part of a test beside sheets that are whole."""
    others = other_stages(records)
    labels = [record.source.label for record in others]
    notes = [Omission(f"{label} holds no shearing, and is not used.", kind="note", source=label) for label in labels]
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
        sheets = [record for record in records if record.source.name == source.name]
        for place, record in enumerate(sheets):
            record.remarks += statements([own_column(row, place, len(sheets)) for row in rows])


def _sets_as_answered(sources: Sequence[Source], reading: Reading) -> Sets:
    sources, hidden = _chosen_sheets(sources, reading.sheet)
    parts: list[Tests | BadSet | Record] = []
    unread = _Unread(len(sources) > 1)
    for source in sources:
        with unread.trying(source):
            own = reading.for_source(source.label)
            source, decoding = in_encoding(source, own)
            own = replace(own, strength="residual") if own.failure == "residual" else own
            if is_ags(source) and own.strength == "critical":
                raise InputError("an AGS file holds no critical state. Read its peaks", Remedy(strength="peak"), ".")
            parts += read_ags(source, own) if is_ags(source) else list(records_in(source, own, decoding))
    records, stages = _worth_reading([part for part in parts if isinstance(part, Record)], unread)
    give_titles(records, sources)
    if reading.by == BY_FILE:
        for record in (record for record in records if record.is_log):
            for specimen in record.specimens:
                specimen.group = series_of(record.source)
    for record in (record for record in records if record.is_log and record.reading.group):
        for specimen in record.specimens:
            specimen.group = str(record.reading.group)
    _add_covers(records, unread)
    supply_values(records, reading)
    name_unused(records)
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
        raise unread.likeliest(hidden)
    found = [set_against(item, reading.against) for item in found]
    unread.ask_about_data(max((record.source.digits for record in records), default=0))
    failed = [skipped(error, source=source.label) for source, error in unread.errors]
    pointed = [note for record in records for note in rows_left_out(record.source, record.reading)]
    sets = Sets(
        _distinct(found, [*_one_suction_each(found), *stages, *failed, *hidden, *_unheeded(records, reading), *pointed])
    )
    if not sets and len(sets.bad) == 1:
        raise InputError(sets.bad[0].error)
    return sets


def _one_suction_each(found: Sequence[Tests | BadSet]) -> list[Message]:
    """Sheets or files that each hold one suction are likely to be one soil's."""
    levels = [set(item.suction.tolist()) for item in found if isinstance(item, Tests)]
    if any(len(level) != 1 for level in levels) or len(set().union(*levels)) < 2:
        return []
    text = "Each set has a single suction, which cannot show what suction adds. If they are one soil, fit them as one"
    return [Message(text, Remedy(pool=True), ".", kind="warning")]


def _unheeded(records: Sequence[Record], reading: Reading) -> list[str]:
    """A note on the specimens that were dropped, and on the choices that apply to none."""
    if not records and (reading.values or reading.drop or reading.failure_at):
        return [skipped("the values and the choices of specimens: they do not apply to an AGS file.")]
    names = {name for record in records for specimen in record.specimens for name in record.names_of(specimen)}
    asked = dict.fromkeys(name for record in records for name in (*record.reading.drop, *record.reading.failure_at))
    dropped = [name for name in asked if name in names and any(name in record.reading.drop for record in records)]
    notes = [f"Dropped as asked: {', '.join(dropped)}."] if dropped else []
    return notes + [
        skipped(f"the choice for {name!r}: no specimen has that name.") for name in asked if name not in names
    ]


def _peak_and_end(sources: Sequence[Source], reading: Reading) -> Sets:
    """Beside each peak, a triaxial log's critical state and a shear box's residual, or its critical state if asked."""
    is_critical = reading.failure == "critical"
    at_peak = replace(reading, strength="peak", failure="peak" if reading.state != "peak" else reading.failure)
    peaks = _sets_as_answered(sources, at_peak)
    ends: list[Tests | BadSet] = []
    if not is_critical and not all(tests.paths for tests in peaks):
        residuals = _sets_as_answered(sources, replace(reading, strength="residual", failure_at={}))
        ends += [_named(tests, "residual") for tests in residuals if not tests.is_triaxial]
    if is_critical or any(tests.paths for tests in peaks):
        critical = _sets_as_answered(sources, replace(at_peak, failure="critical", failure_at={}))
        ends += [tests for tests in critical if tests.is_critical and (is_critical or tests.is_triaxial)]
        ends += [bad for bad in critical.bad if bad.name.removesuffix(" critical") in [tests.name for tests in peaks]]
    rule = f"at {at_peak.failure_strain:g}% strain" if at_peak.failure_strain else "peak"
    found = [
        _named(item, rule if item.paths else "peak")
        if isinstance(item, Tests) and (item.paths or not item.is_triaxial)
        else item
        for item in peaks.everything
    ]
    return Sets(_distinct([*found, *ends], []))


def _named(tests: Tests, strength: str) -> Tests:
    return tests.replace(name=f"{tests.name.removesuffix(' residual')} {strength}")


def sets_from(sources: Sequence[Source], reading: Reading) -> Sets:
    read = _peak_and_end if reading.strength == "both" else _sets_as_answered
    return asking_once(functools.partial(read, sources), reading)


def _distinct(found: list[Tests | BadSet], notes: Sequence[str]) -> Iterator[Tests | BadSet]:
    seen: dict[str, int] = {}
    for item in found:
        count = seen[item.name] = seen.get(item.name, 0) + 1
        if isinstance(item, Tests) and (count > 1 or notes):
            name = item.name if count == 1 else f"{item.name} ({count})"
            item = item.replace(name=name, notes=distinct_notes([*item.notes, *notes]))
        yield item


def _retention_as_answered(sources: Sequence[Source], reading: Reading) -> list[RetentionData]:
    found: list[RetentionData] = []
    errors: list[InputError] = []
    unread = []
    sources, hidden = _chosen_sheets(sources, reading.sheet)
    for source in sources:
        try:
            with _in(source):
                own = reading.for_source(source.label)
                source, notes = in_encoding(source, own)
                if is_ags(source):
                    raise no_retention_curve(source)
                notes = [*notes, *rows_left_out(source, own)]
                sets = retention_sets(source, own)
                found += [replace(data, notes=distinct_notes([*notes, *data.notes])) for data in sets]
        except CellError:
            raise
        except InputError as error:
            errors.append(error)
            unread.append(skipped(error, source=source.label))
    if not found:
        questions = [error for error in errors if isinstance(error, Question)]
        raise questions[0] if questions else type(errors[0])(Message.joined([errors[0].message, *hidden]))
    return [replace(data, notes=distinct_notes([*data.notes, *unread, *hidden])) for data in found]


def retention_from(sources: Sequence[Source], reading: Reading) -> list[RetentionData]:
    """One curve's points for each readable sheet, or for each value of `by`."""
    return asking_once(functools.partial(_retention_as_answered, sources), reading)
