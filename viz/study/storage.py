"""The study file: readable JSON with a format version."""

import dataclasses
import json
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from viz.errors import InputError, choose
from viz.export.save import Export
from viz.figures.options import parse_numbers
from viz.fitting.json_values import json_ready
from viz.lab.grid.sources import Source
from viz.lab.options import Reading
from viz.study.choice import Asleep, UnknownModelError
from viz.style import Style
from viz.version import __version__

FORMAT = "unsatviz-study"
REPORT_SCOPES = ("all", "ticked", "shown")
FORMAT_VERSION = 7


def _from_version_1(stored: dict[str, Any]) -> dict[str, Any]:
    """Version 1 had no style, and one figure."""
    return stored | {"version": 2, "style": {}, "compose": [], "columns": None}


def _from_version_2(stored: dict[str, Any]) -> dict[str, Any]:
    """Version 2 had one model for all sets, one way of reading its files, and no pools."""
    choices: dict[str, Any] = {"depth": None, "stratum": None, "pool": False, "pools": {}}
    return stored | choices | {"version": 3, "per_set": {}, "overlaid_sets": [], "added": [], "sliders": {}}


def _from_version_3(stored: dict[str, Any]) -> dict[str, Any]:
    """Version 3 had only straight envelopes, and no title block. Its left-out tests are places, which still serve."""
    return stored | {"version": 4, "envelope": "straight", "characteristic": False, "about": {}}


def _from_version_4(stored: dict[str, Any]) -> dict[str, Any]:
    """Version 4 kept no choice that was not in use, and its options, ranges and notes were for every figure."""
    return stored | {"version": 5, "asleep": {}, "per_figure": {}, "with_chart": False, "shelved": []}


def _from_version_5(stored: dict[str, Any]) -> dict[str, Any]:
    """Version 5 read every row under a header, and had no choice of the kind of test."""
    return stored | {"version": 6}


def _from_version_6(stored: dict[str, Any]) -> dict[str, Any]:
    """Version 6 took every degree of saturation from a curve, and had only suction as its third axis."""
    return stored | {"version": 7, "saturation": "curve"}


# A change of format raises FORMAT_VERSION, adds the step from the old version here, and keeps a sample as a test.
MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {
    1: _from_version_1,
    2: _from_version_2,
    3: _from_version_3,
    4: _from_version_4,
    5: _from_version_5,
    6: _from_version_6,
}
S = TypeVar("S")
# These fields of a reading are written only where they are set.
_RARELY_SET = (
    "header_row",
    "first_row",
    "last_row",
    "test",
    "against",
    "group",
    "values",
    "compression",
    "area",
    "stage",
    "branch",
    "encoding",
    "drop",
    "failure_at",
    "each",
)


def is_study(name: str, data: bytes) -> bool:
    return name.lower().endswith(".json") or (
        data.lstrip(b"\xef\xbb\xbf \r\n\t")[:1] == b"{" and FORMAT.encode() in data
    )


def _stored_source(source: Source) -> dict[str, Any]:
    about: dict[str, Any] = {"name": source.name, "sheet": source.sheet, "exact": source.exact}
    if source.encoding:
        about["encoding"] = source.encoding
    return about | ({"hidden": True} if source.hidden else {}) | {"lines": source.text.split("\n")}


def _stored_reading(reading: Reading) -> dict[str, Any]:
    return {key: each for key, each in json_ready(reading).items() if each or each == 0 or key not in _RARELY_SET}


def _stored(name: str, value: Any) -> Any:
    if name.endswith("data"):
        return [_stored_source(source) for source in value]
    if isinstance(value, Reading):
        return _stored_reading(value)
    if isinstance(value, Asleep):
        return {key: part for key, part in json_ready(value).items() if part}
    if name == "added":
        return [{"start": start, "reading": _stored_reading(reading)} for start, reading in value]
    if name == "per_set":
        return {each: {key: _stored(key, part) for key, part in own.items()} for each, own in value.items()}
    return json_ready(value.changes() if isinstance(value, Style) else value)


def to_dict(study: Any) -> dict[str, Any]:
    about = {"format": FORMAT, "version": FORMAT_VERSION, "written_by": f"unsatviz {__version__}"}
    # The files come last, so that the choices can be read without scrolling.
    names = sorted((field.name for field in dataclasses.fields(study)), key=lambda name: name.endswith("data"))
    if not study.user_figures:  # An earlier release can then open it.
        names.remove("user_figures")
    return about | {name: _stored(name, getattr(study, name)) for name in names}


def to_json(stored: Mapping[str, Any]) -> bytes:
    return (json.dumps(stored, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode(errors="replace")


def from_json(data: bytes, name: str) -> Any:
    try:
        return json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a whole study file ({error}). Save the study again.") from None


def _a(kind: type, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{str(value)[:40]!r} is not a {kind.__name__}")
    return value


def _source(entry: Any) -> Source:
    text = "\n".join(_a(list, entry["lines"]))
    name, sheet = _a(str, entry["name"]), _a(str, entry.get("sheet", ""))
    encoding = _a(str, entry.get("encoding", ""))
    return Source(name, text, sheet, bool(entry.get("exact")), bool(entry.get("hidden")), encoding)


def _values(stored: Any) -> dict[str, Any]:
    return {name: _value(name, value) for name, value in _a(dict, stored).items()}


def _value(name: str, stored: Any) -> Any:
    if stored is None or stored == []:  # Null releases a value that a retention curve or a laboratory would fix.
        return stored
    return parse_numbers(stored, name) if isinstance(stored, list) else parse_numbers([stored], name)[0]


def _reading(stored: Any) -> Reading:
    for name in ("by", "sheet", "group"):
        _a(str, stored.get(name) or "")
    return Reading(**stored)


def _names(stored: Any) -> list[str]:
    return [_a(str, name) for name in _a(list, stored)]


def _asleep(stored: Any) -> Asleep:
    readers: dict[str, Callable[[Any], Any]] = {
        "values": _values,
        **dict.fromkeys(("by_hand", "curves"), lambda tables: {name: _values(own) for name, own in tables.items()}),
        **dict.fromkeys(("equation", "envelope", "model", "saturation"), lambda text: _a(str, text)),
    }
    return Asleep(**{key: readers[key](part) for key, part in _a(dict, stored).items() if part is not None})


def _identities(stored: Any) -> dict[str, Any]:
    """Each number in it must be the place of one of its tests."""
    for set_name, name, row, *checksums in _a(list, stored["tests"]):
        conditions, strength = _names(checksums)
        _names([set_name, name, conditions, strength])
        _a(int, row or 0)
    lists = [stored["left_out"], *stored["left_out_of_pools"].values()]
    for record in stored["sets"].values():
        _names([record["name"], *_a(list, record["files"])])
        _a(bool, record["is_gone"])
        lists += [record["tests"], record["earlier"]]
    for number in (number for own in lists for number in _a(list, own)):
        if not 0 <= _a(int, number) < len(stored["tests"]):
            raise ValueError(f"there is no test {number} among its identities")
    return dict(stored)


def _own_choice(stored: Any) -> dict[str, Any]:
    """Null counts here, where it can take away what the study has."""
    may_be_null = ("by_hand", "curve", "equation", "characteristic_range")
    return {key: None if part is None and key in may_be_null else _READERS[key](part) for key, part in stored.items()}


def _report_menu(stored: Any) -> dict[str, Any]:
    scope = choose(stored["scope"], REPORT_SCOPES, "scope")
    return {"ticked": _names(stored["ticked"]), "scope": scope, "full": _a(bool, stored["full"])}


def _camera(stored: Any) -> dict[str, Any]:
    points = {
        name: dict(zip("xyz", parse_numbers([stored[name][axis] for axis in "xyz"], "The camera"), strict=True))
        for name in ("eye", "up", "center")
        if name in _a(dict, stored)
    }
    is_flat = stored.get("projection", {}).get("type") == "orthographic"
    return points | {"projection": {"type": "orthographic" if is_flat else "perspective"}}


_READERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("data", "retention_data"), lambda stored: tuple(map(_source, _a(list, stored)))),
    **dict.fromkeys(("reading", "retention_reading"), _reading),
    **dict.fromkeys(("held", "by_hand", "retention_held", "characteristic_range"), _values),
    **dict.fromkeys(("model", "regression", "curve", "figure", "envelope", "equation"), lambda stored: _a(str, stored)),
    **dict.fromkeys(("sections", "report_figures", "user_figures"), lambda stored: tuple(_names(stored))),
    "stratum": lambda stored: stored if isinstance(stored, str) else tuple(_names(stored)),
    **dict.fromkeys(("characteristic", "with_chart"), lambda stored: _a(bool, stored)),
    **dict.fromkeys(("compose_title", "saturation"), lambda stored: _a(str, stored)),
    "asleep": _asleep,
    "report_menu": _report_menu,
    "identities": _identities,
    "per_figure": lambda stored: {name: _a(dict, own) for name, own in stored.items()},
    "about": lambda stored: {key: _a(str, text) for key, text in stored.items()},
    "set": lambda stored: stored if isinstance(stored, str) else _names(stored),
    "depth": lambda stored: _a(list, stored),
    "pool": lambda stored: stored if isinstance(stored, str) else _a(bool, stored),
    "pools": lambda stored: {name: _names(members) for name, members in stored.items()},
    "per_set": lambda stored: {name: _own_choice(own) for name, own in stored.items()},
    "sliders": lambda stored: {name: _value(name, _a(list, ends)) for name, ends in stored.items()},
    "overlaid_sets": lambda stored: tuple(_names(stored)),
    "added": lambda stored: tuple((_a(int, each["start"]), _reading(each["reading"])) for each in _a(list, stored)),
    "left_out": lambda stored: {name: [_a(int, index) for index in rows] for name, rows in stored.items()},
    "options": lambda stored: _a(dict, stored),
    "other_models": lambda stored: tuple(_names(stored)),
    "all_sets": bool,
    "camera": _camera,
    "export": lambda stored: Export(**stored),
    "style": Style.from_dict,
    **dict.fromkeys(("compose", "shelved"), lambda stored: tuple(_a(dict, panel) for panel in _a(list, stored))),
    "columns": lambda stored: _a(int, stored),
}


def from_dict(make: Callable[..., S], stored: Any, name: str) -> S:
    if not isinstance(stored, dict) or stored.get("format") != FORMAT or type(stored.get("version")) is not int:
        raise InputError(
            f"{name} is not an unsatviz study. Open one that the explorer saved, or give a table of tests."
        )
    if stored["version"] > FORMAT_VERSION:
        raise InputError(
            f"{name} is in study format version {stored['version']}, from a newer unsatviz. This one reads up to "
            f"version {FORMAT_VERSION}. Upgrade unsatviz to open it."
        )
    try:
        for version in range(stored["version"], FORMAT_VERSION):
            stored = MIGRATIONS[version](stored)
        if unknown := stored.keys() - _READERS.keys() - {"format", "version", "written_by"}:
            raise KeyError(min(unknown))
        return make(**{key: read(stored[key]) for key, read in _READERS.items() if stored.get(key) is not None})
    except UnknownModelError as error:
        raise InputError(f"{name}: ", error) from None
    except (TypeError, KeyError, AttributeError, ValueError, OverflowError) as error:
        cause = f"the entry {error} is missing or unknown" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"{name} is damaged: {cause}. Correct it, or save the study again.") from None
