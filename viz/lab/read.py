"""The readers that users call."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from viz.errors import InputError, notices
from viz.lab.gathering import retention_from, sets_from
from viz.lab.grid.sources import Source, load
from viz.lab.idle import idle_choices
from viz.lab.like import reading_like
from viz.lab.notes import is_doubt
from viz.lab.options import Reading
from viz.lab.pooling import pooled_if_asked
from viz.lab.sets import Sets
from viz.messages import EVERY_COLUMN, Message
from viz.soil.retention import RetentionData
from viz.soil.tests import Tests

T = TypeVar("T")


def _reading(
    unit: str | Mapping[str, str] | None, columns: Mapping[str, Any] | None, options: dict[str, Any]
) -> Reading:
    units = {EVERY_COLUMN: unit} if isinstance(unit, str) else dict(unit or {})
    like, values = options.pop("like", None), options.pop("value", None) or options.pop("values", None)
    start = Reading() if like is None else reading_like(like)
    return start.answered({"columns": dict(columns or {}), "units": units, "values": dict(values or {}), **options})


def _read(reader: Callable[..., T], source: Any, unit: Any, columns: Any, options: dict[str, Any]) -> T:
    sources, start = load(source), _reading(None, None, {"like": options.get("like")})
    reading = _reading(unit, columns, options)
    found = reader(sources, reading)
    for warning in idle_choices(lambda own: found if own is reading else reader(sources, own), reading, start):
        notices.warning(warning)
    return found


def _chooser(names: Any, depth: Any, stratum: Any, pool: bool | str) -> Callable[[Sequence[Source], Reading], Sets]:
    def chosen(sources: Sequence[Source], reading: Reading) -> Sets:
        return pooled_if_asked(sets_from(sources, reading).chosen(names, depth, stratum), pool, reading.by)

    return chosen


def _announce(notes: Sequence[str]) -> None:
    for note in dict.fromkeys(notes):
        if is_doubt(note):
            notices.warning(note)


def _named_notes(sets: Sets) -> Iterator[str]:
    """Among several sets, a note that is about only one names it."""
    counts = Counter(note for tests in sets for note in tests.notes)
    for tests in sets:
        for note in filter(is_doubt, tests.notes):
            yield Message(f"{tests.name}: ", note) if counts[note] == 1 and len(sets.everything) > 1 else note


def read_sets(
    source: Any,
    *,
    set: str | Sequence[str] | None = None,
    depth: Sequence[float] | None = None,
    stratum: str | Sequence[str] | None = None,
    pool: bool | str = False,
    columns: Mapping[str, Any] | None = None,
    unit: str | Mapping[str, str] | None = None,
    **options: Any,
) -> Sets:
    """Every set in a file, in several files, in pasted text, in a dict of columns or in a DataFrame.

    Parameters
    ----------
    source : path, str, dict, DataFrame or list
        What to read. "example:NAME" is one of the synthetic examples.
    set, stratum : str, optional
        Only the sets whose names, or strata, hold these words.
    depth : (float, float), optional
        Only those between this top and base, in metres.
    pool : bool or str
        Join the chosen sets of each kind, perhaps under this name. With by="stratum" or "hole", one pool for each.
    columns : dict, optional
        From a role to a header.
    unit : str or dict, optional
        The unit of the columns that name none, or a unit for each role.
    **options
        The other fields of `viz.Reading`, and `like`: a study, or its file, whose choices to start from.

    Returns
    -------
    Sets
        A list of `Tests`, which also takes a set's name as an index. Each set's `notes` say how it was read.
    """
    sets = _read(_chooser(set, depth, stratum, pool), source, unit, columns, options)
    _announce([*_named_notes(sets), *(bad.note for bad in sets.bad)])
    return sets


def read(
    source: Any,
    *,
    set: str | Sequence[str] | None = None,
    depth: Sequence[float] | None = None,
    stratum: str | Sequence[str] | None = None,
    pool: bool | str = False,
    columns: Mapping[str, Any] | None = None,
    unit: str | Mapping[str, str] | None = None,
    **options: Any,
) -> Tests:
    """Read one set of tests, from a table, a workbook, an AGS file or raw logs. Stresses come back in kPa.

    Parameters
    ----------
    source : path, str, dict, DataFrame or list
        What to read. "example:NAME" is one of the synthetic examples.
    set, depth, stratum, pool, columns, unit, **options
        As for `read_sets`. If the source holds several sets, choose one with `set`, or join them with `pool`.

    Returns
    -------
    Tests

    Examples
    --------
    >>> read({"suction (kPa)": [0, 50], "σ3 (bar)": [1, 1], "σ1 (bar)": [3, 4]}).deviator
    array([200., 300.])
    """
    sets = _read(_chooser(set, depth, stratum, pool), source, unit, columns, options)
    tests = sets.only()
    _announce([*tests.notes, *(bad.note for bad in sets.bad if set is None)])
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
    """Suction against water content or degree of saturation.

    Parameters
    ----------
    source, columns, unit, **options
        As for `read_sets`.

    Returns
    -------
    RetentionData
    """
    data = only_retention(_read(retention_from, source, unit, columns, options))
    _announce(data.notes)
    return data
