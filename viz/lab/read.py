"""The readers that users call, and the step from one table to its sets."""

import contextlib
import functools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from viz.errors import InputError, notices
from viz.lab.grid.cell_errors import CellError
from viz.lab.grid.sources import Source, load
from viz.lab.meaning.columns import STRENGTH_ROLES, Columns
from viz.lab.meaning.quantities import GROUP, is_doubt, read_quantities
from viz.lab.meaning.table import table_of
from viz.lab.options import EVERY_COLUMN, Reading
from viz.lab.records.ags import is_ags, read_ags
from viz.lab.records.results import results
from viz.lab.records.retention import retention_sets
from viz.lab.records.specimens import split_by
from viz.lab.records.stresses import resolve_stresses
from viz.lab.records.triaxial_log import looks_like_log, make_path, tests_from_paths
from viz.lab.sets import BadSet, Sets, attempt
from viz.soil.paths import StressPath
from viz.soil.retention import RetentionData
from viz.soil.tests import Tests


@contextlib.contextmanager
def _in(source: Source) -> Iterator[None]:
    try:
        yield
    except CellError as error:
        raise CellError(f"{source.label}: {error}") from None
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


@dataclass
class _Logs:
    """Specimens gathered from any number of files, which together make one set."""

    titles: list[str] = field(default_factory=list)
    paths: list[StressPath] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    undrained: bool = True


def _read_table(source: Source, title: str, reading: Reading, logs: dict[str, _Logs]) -> list[Tests | BadSet]:
    """The sets of a table of results. A log's specimens go to `logs`."""
    table = table_of(source, reading)
    found = read_quantities(table, Columns(table, reading, STRENGTH_ROLES).for_strength(), reading)
    stresses = resolve_stresses(found, reading)
    groups = split_by(found.texts.get(GROUP), np.arange(len(found.rows)))
    if reading.by and "" in groups:
        row = found.rows[groups[""][0]]
        raise InputError(f"row {row} has nothing in {reading.by!r}, so it belongs to no set. Fill in the cell.")
    names = found.texts.get("name")
    if names is not None and len(names) > 10 and len(set(names[:100])) == len(names[:100]):
        names = None  # In a log, a name for each row only counts the readings.
    specimens = {group: split_by(names, rows, fill_down=True) for group, rows in groups.items()}
    strain = found.values.get("strain")
    is_log = reading.layout == "log"
    if reading.layout is None and strain is not None and not found.headers["strain"].is_at_failure:
        is_log = looks_like_log(strain, [rows for group in specimens.values() for rows in group.values()])
    if not is_log:
        if strain is not None:
            found.notes.append("Each row is read as one test at failure, not as a raw log.")
        makers = {
            group or title: functools.partial(results, group or title, found, stresses, rows, reading)
            for group, rows in groups.items()
        }
        return [attempt(name, source.label, make) for name, make in makers.items()]
    if strain is None or not stresses.is_triaxial:
        raise InputError(
            "a raw log must be triaxial, with a strain column (--column strain=HEADER). For direct shear give one row "
            "for each test, at failure (--layout results)."
        )
    for group, members in specimens.items():
        paths = [make_path(name or title, strain, stresses, rows, reading) for name, rows in members.items()]
        gathered = logs.setdefault(group, _Logs())
        gathered.paths += paths
        gathered.titles.append(title)
        gathered.notes += [f"{title}: {note}" if note.startswith("Skipped") else note for note in found.notes]
        gathered.undrained &= stresses.undrained
    return []


def sets_from(sources: Sequence[Source], reading: Reading) -> Sets:
    sources, hidden = _chosen_sheets(sources, reading.sheet)
    found: list[Tests | BadSet] = []
    logs: dict[str, _Logs] = {}
    unread: list[tuple[Source, BadSet]] = []
    for source in sources:
        title = (
            source.sheet if sum(other.name == source.name for other in sources) > 1 and source.sheet else source.title
        )
        try:
            with _in(source):
                found += read_ags(source, reading) if is_ags(source) else _read_table(source, title, reading, logs)
        except InputError as error:
            if not source.sheet or isinstance(error, CellError):
                raise
            unread.append((source, BadSet(title, str(error))))
    skipped = [f"Skipped {bad.error}" for _, bad in unread] + hidden
    for group, log in logs.items():
        name = group or (log.titles[0] if len(log.titles) == 1 else f"{log.titles[0]} to {log.titles[-1]}")
        notes = log.notes + skipped
        found.append(
            attempt(name, name, functools.partial(tests_from_paths, name, log.paths, notes, reading, log.undrained))
        )
    if not found:
        raise InputError(" ".join([max(unread, key=lambda pair: pair[0].digits)[1].error, *hidden]))
    sets = Sets(_distinct(found, skipped))
    if not sets and len(sets.bad) == 1:
        raise InputError(sets.bad[0].error)
    return sets


def _distinct(found: list[Tests | BadSet], skipped: list[str]) -> Iterator[Tests | BadSet]:
    seen: dict[str, int] = {}
    for item in found:
        count = seen[item.name] = seen.get(item.name, 0) + 1
        if isinstance(item, Tests) and (count > 1 or skipped):
            name = item.name if count == 1 else f"{item.name} ({count})"
            item = item.replace(name=name, notes=list(dict.fromkeys([*item.notes, *skipped])))
        yield item


def retention_from(sources: Sequence[Source], reading: Reading) -> list[RetentionData]:
    """One curve's points for each readable sheet, or for each value of `by`."""
    found, errors = [], []
    sources, hidden = _chosen_sheets(sources, reading.sheet)
    for source in sources:
        try:
            with _in(source):
                found += retention_sets(source, reading)
        except CellError:
            raise
        except InputError as error:
            errors.append(str(error))
    if not found:
        raise InputError(" ".join([errors[0], *hidden]))
    return [replace(data, notes=(*data.notes, *hidden)) for data in found]


def _reading(
    unit: str | Mapping[str, str] | None, columns: Mapping[str, Any] | None, options: dict[str, Any]
) -> Reading:
    units = {EVERY_COLUMN: unit} if isinstance(unit, str) else dict(unit or {})
    return Reading(columns=dict(columns or {}), units=units, **options)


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
    The other `options` are the fields of `viz.Reading`. Each set's `notes` say how it was read.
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
