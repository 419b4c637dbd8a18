"""The stresses that are written around a specimen: in its names, the title of its block, a header or the settings."""

import bisect
import functools
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.meaning.headers import meaning_of
from viz.lab.meaning.stated import any_stress, differing_numbers, stated_stress, statements, states_a_quantity
from viz.lab.notes import misreading
from viz.lab.questions import give_value
from viz.lab.records.record import Record, Specimen
from viz.messages import Message, Remedy
from viz.soil.names import first_few

Member = tuple[Record, Specimen]
Finder = Callable[[Iterable[str]], float | None]
_ROWS_OF_SETTINGS = 30
_SET_BY_HAND = ("sigma3", "net_stress", "suction")


def _block_stresses(record: Record, find: Finder) -> Callable[[Specimen], float | None]:
    """A block's stress stands over it, or else under it if one ends the table and none begins it."""
    stated = {row: stress for row, text in record.table.captions.items() if (stress := find([text])) is not None}
    rows, numbers = sorted(stated), record.table.rows
    over_table = find(reversed([*statements(record.cells.above)]))
    are_under = bool(rows) and over_table is None and rows[0] > numbers[0] and rows[-1] > numbers[-1]

    def stress_of(specimen: Specimen) -> float | None:
        if not rows:
            return None
        place = bisect.bisect(rows, numbers[specimen.rows[0]])
        if are_under:
            return stated[rows[place]]
        return stated[rows[place - 1]] if place else over_table

    return stress_of


def _headers(record: Record) -> tuple[str, ...]:
    """Of the columns that are read. A bare number in a header counts channels, as in "Load cell 2"."""
    headers = (record.cells.headers[index] for index in record.used_columns)
    return tuple(header for header in headers if "=" in header or any_stress([header]) is not None)


def stresses_in_table(members: Sequence[Member], find: Finder) -> list[float | None]:
    """For each member, the stress in the title of its block, or else in a header."""
    records = {id(record): record for record, _ in members}
    in_blocks = {key: _block_stresses(record, find) for key, record in records.items()}
    in_headers = {key: find(_headers(record)) for key, record in records.items()}
    stresses = [in_blocks[id(record)](specimen) for record, specimen in members]
    return [
        in_headers[id(record)] if stress is None else stress
        for stress, (record, _) in zip(stresses, members, strict=True)
    ]


def _texts_around(record: Record, find: Finder) -> tuple[str, ...]:
    """The title of one block says nothing of the tests above it."""
    has_titles = find(record.table.captions.values()) is not None
    remarks = [text for text in record.remarks if not (has_titles and text == record.table.footnotes)]
    return (*remarks, record.source.sheet, record.source.title)


def stresses_in_headers(members: Sequence[Member]) -> list[float | None]:
    search = functools.cache(any_stress)
    return [search(_headers(record)) for record, _ in members]


def stresses_written(members: Sequence[Member], find: Finder) -> list[float | None]:
    """For each member, the stress in the nearest text that has one: its own names, and then what its table shares.

    A table of results has a member for each row, so the shared texts are searched only once.
    """
    search = functools.cache(find)
    around = {key: _texts_around(record, find) for key, record in {id(each): each for each, _ in members}.items()}
    stresses = []
    for (record, specimen), in_table in zip(members, stresses_in_table(members, find), strict=True):
        stress = search((specimen.name, specimen.group, record.label))
        stress = in_table if stress is None else stress
        if stress is None:
            stress = search(around[id(record)])
        stresses.append(stress)
    return stresses


def states_a_value_used(record: Record, text: str) -> bool:
    """Whether the text gives a stress that the user has accepted for some of the record's specimens."""
    for name in record.supplied.intersection(_SET_BY_HAND):
        stress = stated_stress(name, [text])
        stress = any_stress([text]) if stress is None else stress
        if stress is not None and np.isclose(record.table.values[name], stress).any():
            return True
    return False


def doubt_unused_titles(record: Record) -> None:
    """Titles that differ in a quantity part the tests into series, which may each have a suction of their own."""
    table = record.table
    if record.is_log or table.values.keys() & {"suction", "air_pressure"} or "suction" in record.reading.columns:
        return
    if record.reading.undrained or record.reading.by or not any(row < table.rows[-1] for row in table.captions):
        return
    alike: dict[str, list[str]] = {}
    for text in dict.fromkeys([*statements(record.cells.above), *table.captions.values()]):
        if not states_a_value_used(record, text):
            alike.setdefault(re.sub(r"[\d.,\s]", "", text), []).append(text)
    for words, titles in alike.items():
        is_quantity = states_a_quantity(titles[0]) or "suction" in meaning_of(words) or differing_numbers(titles)
        if len(titles) > 1 and is_quantity and not _only_repeat_the_confining(record, titles):
            table.notes.append(
                misreading(
                    f"The tests under {first_few([repr(title) for title in titles], 3)} are fitted as one saturated "
                    "set. If they differ in suction, give each test its own",
                    give_value("suction"),
                    "; if not, say so",
                    Remedy(columns={"suction": NO_COLUMN}),
                    ".",
                )
            )
            return


def _only_repeat_the_confining(record: Record, titles: Sequence[str]) -> bool:
    stresses, confining = [any_stress([title]) for title in titles], record.confining
    return confining is not None and all(each and np.isclose(confining, each, rtol=0.02).any() for each in stresses)


def _statements_beside(record: Record) -> Iterable[str]:
    """The settings to the right of the first rows."""
    rows = next(record.cells.chunks(_ROWS_OF_SETTINGS), (0, []))[1]
    start = max(record.used_columns) + 1
    headers = record.cells.headers
    start = next((at for at in range(start, len(headers)) if not headers[at].strip()), len(headers))
    return statements([row[start:] for row in (headers, *rows)])


def doubt_stated_pressure(record: Record) -> None:
    """A back or pore pressure that stands only in a remark has not been taken off the cell pressure."""
    table, reading = record.table, record.reading
    has_pressure = table.values.keys() & {"pore_pressure", "air_pressure", "back_pressure"}
    is_excess = has_pressure == {"pore_pressure"} and table.headers["pore_pressure"].is_excess
    has_pressure = set() if is_excess else has_pressure
    if "sigma3" not in table.values or has_pressure or reading.stresses or reading.undrained:
        return
    if any(header.is_net for header in table.headers.values()):
        return
    way_out = Message(", or say that the stresses are net or effective already", Remedy(stresses="net"))
    for text in (*statements(record.cells.above), *table.captions.values(), *_statements_beside(record)):
        if 0 < (stated_stress("pore_pressure", [text]) or 0) < table.values["sigma3"].min():
            table.notes.append(
                misreading(
                    f"The file says {text.strip()!r}, which was not taken off the confining stress. Give that pressure "
                    "a column",
                    Message(", unless it has been taken off already") if is_excess else way_out,
                    ".",
                )
            )
            return
