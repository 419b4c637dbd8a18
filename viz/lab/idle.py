"""Which choices of a reading change nothing in some files. Each is found by reading them again without it."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from viz.errors import InputError
from viz.lab.options import Reading
from viz.lab.sets import Sets
from viz.messages import Message, Remedy


def _contents(found: Any) -> str:
    """Of sets, of a list of retention data, or of a tuple of those."""
    if isinstance(found, tuple):
        return repr(list(map(_contents, found)))
    if not isinstance(found, Sets):
        return repr([(data.name, data.notes, data.suction.tolist(), data.water.tolist()) for data in found])
    numbers = [[values.tolist() for values in tests.arrays.values()] for tests in found]
    logs = [[path.strain is None or path.strain[-1] for path in tests.paths] for tests in found]
    return repr(
        [[(tests.name, tests.names, tests.notes, tests.undrained) for tests in found], numbers, logs, found.bad]
    )


def _without_each(reading: Reading, start: Reading) -> Iterator[tuple[Remedy, Reading]]:
    for field in dataclasses.fields(reading):
        given, usual = getattr(reading, field.name), getattr(start, field.name)
        if isinstance(given, Mapping) and field.name != "each":
            for key in (key for key in given if given[key] != usual.get(key)):
                earlier = {key: usual[key]} if key in usual else {}
                others: Any = {field.name: {name: value for name, value in given.items() if name != key} | earlier}
                yield Remedy(**{field.name: {key: given[key]}}), dataclasses.replace(reading, **others)
        elif (field.name, given, reading.strength) == ("failure", "critical", "both"):
            continue  # It names the second strength, which for a triaxial log is that one anyway.
        elif given != usual and field.name != "each":
            yield Remedy(**{field.name: given}), dataclasses.replace(reading, **{field.name: usual})


def idle_choices(read: Callable[[Reading], Any], reading: Reading, start: Reading) -> Iterator[Message]:
    """A warning for each choice that `reading` adds to `start`, and that the result does not depend on."""
    contents = None
    for choice, without in _without_each(reading, start):
        contents = contents or _contents(read(reading))
        try:
            is_idle = _contents(read(without)) == contents
        except InputError:
            is_idle = False
        if is_idle:
            yield Message("These files read the same without this choice", choice, ".", kind="warning")
