"""The end of a reading: what the records used is entered in their ledgers, and they are told what is left."""

from collections.abc import Iterator, Sequence

from viz.lab.meaning.ledger import Ledger
from viz.lab.meaning.stated import stated_sizes, statements
from viz.lab.notes import Omission, Unused
from viz.lab.records.captions import states_a_value_used
from viz.lab.records.record import Record
from viz.lab.records.redundant import unlist_idle_pressures
from viz.soil.names import first_few


def _rows_of_sizes(record: Record) -> Iterator[int]:
    """The rows above the table that give a specimen's size, beside its name or under it."""
    above = record.ledger.table.above
    sizes = {size for specimen in record.specimens for size in specimen.sizes.items()}

    def count(first: int, last: int) -> int:
        texts = list(statements(above[max(first, 0) : last]))
        return sum(size in stated_sizes(name, texts) for name, size in sizes)

    return (number for number in range(1, len(above) + 1) if count(number - 2, number) > count(number - 2, number - 1))


def _enter_stresses(record: Record) -> None:
    """A row whose stress the user accepted was used, whether it stands above the table or in it."""
    for number, row in enumerate(record.ledger.table.above, 1):
        if states_a_value_used(record, " ".join(row)):
            record.ledger.enter_setting(number)
    used = {number for number, text in record.table.captions.items() if states_a_value_used(record, text)}
    record.table.notes[:] = [
        note for note in record.table.notes if not (isinstance(note, Omission) and note.rows and {*note.rows} <= used)
    ]


def name_unused(records: Sequence[Record]) -> None:
    """Logs make one set, so what only some of them leave unused is named with its files."""
    by_ledger: dict[Ledger, list[Record]] = {}
    for record in records:
        unlist_idle_pressures(record)
        record.ledger.enter(record.table.rows, record.table.columns, record.table.notes)
        for row in _rows_of_sizes(record):
            record.ledger.enter_setting(row)
        _enter_stresses(record)
        by_ledger.setdefault(record.ledger, []).append(record)
    notes = {ledger: ledger.notes() for ledger in by_ledger}
    logs = {ledger: own[0].title for ledger, own in by_ledger.items() if own[0].is_log}
    for ledger, own in by_ledger.items():
        for note in notes[ledger]:
            titles = [title for other, title in logs.items() if note in notes[other]]
            if isinstance(note, Unused) and ledger in logs and len(titles) < len(logs):
                note = Unused(f"{note.what} in {first_few(titles, 3)}")
            for record in own:
                record.table.notes.append(note)
