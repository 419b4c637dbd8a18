"""Which set and which test is which, when files are corrected, added, taken away or read in another way.

An identity is a number that is neither a name nor a place. A set or a test that is gone keeps its own, and has it
again if it returns.
"""

import dataclasses
import functools
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, NewType

from viz.lab.sets import BadSet
from viz.soil.tests import Tests
from viz.study.remembered import Files, Found

SetId = NewType("SetId", int)
TestId = NewType("TestId", int)


class TestRecord(NamedTuple):
    """What a test is recognised by. `conditions` and `strength` are checksums of its stresses."""

    set_name: str
    name: str  # Empty for a test that is only numbered by its place.
    row: int | None  # None for a log.
    conditions: str
    strength: str


@dataclass(frozen=True)
class SetRecord:
    """`name` is the one that its `files` give it. It once held the `earlier` tests too.

    `label` is its unique name among the study's sets, or None while it is gone.
    """

    name: str
    label: str | None = None
    files: tuple[str, ...] = ()
    tests: tuple[TestId, ...] = ()
    earlier: tuple[TestId, ...] = ()


@dataclass(frozen=True)
class Register:
    sets: dict[SetId, SetRecord] = field(default_factory=dict)
    tests: dict[TestId, TestRecord] = field(default_factory=dict)

    @functools.cached_property
    def present_tests(self) -> frozenset[TestId]:
        return frozenset(test for record in self.sets.values() if record.label is not None for test in record.tests)


def _checksum(*numbers: float) -> str:
    return f"{zlib.crc32(' '.join(f'{number + 0.0:.9g}' for number in numbers).encode()):08x}"


@functools.lru_cache(maxsize=4096)
def _records_of(tests: Tests, set_name: str) -> tuple[TestRecord, ...]:
    is_table = len(tests.rows) == len(tests) and not (tests.paths or tests.shear_records)
    return tuple(
        TestRecord(
            set_name,
            "" if is_table and re.fullmatch(r"Test \d+", name) else name,
            int(tests.rows[place]) if is_table else None,
            _checksum(tests.suction[place], tests.confining[place]),
            _checksum(tests.measured[place]),
        )
        for place, name in enumerate(tests.names)
    )


Key = Callable[[TestRecord], Hashable]
# What two records of one test have in common, the surest first. A key of None says nothing.
_SAME_TEST: tuple[Key, ...] = (
    lambda test: test,
    lambda test: (test.set_name, test.name, test.conditions, test.strength),  # Its row has moved.
    lambda test: (test.name, test.conditions, test.strength),  # It is in another set.
)
# These count only where one record on each side has the key.
_CORRECTED_TEST: tuple[Key, ...] = (
    lambda test: (test.set_name, test.name) if test.name else None,
    lambda test: test.name if test.row is None else None,
    lambda test: (test.conditions, test.strength),  # It has another name.
    lambda test: (test.name, test.conditions) if test.name else None,  # It is in another set.
)
# A row that is gone leaves its place to another test, so these are not for a test that returns without its file.
_CORRECTED_ROW: tuple[Key, ...] = (
    lambda test: (test.set_name, test.name, test.conditions),
    lambda test: (test.set_name, test.name, test.row) if test.row else None,
    lambda test: (test.name, test.conditions, test.row) if test.row else None,  # It is in another set.
)


def _pair_tests(
    known: dict[TestId, TestRecord], read: dict[int, TestRecord], keys: Iterable[Key], *, only_unique: bool
) -> dict[int, TestId]:
    """The identity of each read test that a key recognises. Both are taken out of their tables."""
    pairs: dict[int, TestId] = {}
    for key in keys if known and read else ():
        waiting: dict[Hashable, list[TestId]] = defaultdict(list)
        for identity, test in reversed(known.items()):
            waiting[key(test)].append(identity)
        counts = Counter(map(key, read.values()))
        for place, test in list(read.items()):
            own = key(test)
            if own is not None and waiting[own] and not (only_unique and len(waiting[own]) * counts[own] > 1):
                pairs[place] = waiting[own].pop()
                del known[pairs[place]], read[place]
    return pairs


def _recognised_tests(
    register: Register, candidates: Iterable[TestId], read: Sequence[TestRecord]
) -> dict[int, TestId]:
    waiting, ordered = dict(enumerate(read)), sorted(candidates)
    present = {test: register.tests[test] for test in ordered if test in register.present_tests}
    gone = {test: register.tests[test] for test in ordered if test not in register.present_tests}
    if not present:  # The whole file returns.
        present, gone = gone, {}
    pairs = _pair_tests(present, waiting, _SAME_TEST, only_unique=False)
    pairs |= _pair_tests(gone, waiting, _SAME_TEST, only_unique=False)
    pairs |= _pair_tests(present, waiting, _CORRECTED_TEST + _CORRECTED_ROW, only_unique=True)
    return pairs | _pair_tests(gone, waiting, _CORRECTED_TEST, only_unique=True)


def _recognised_sets(
    known: Mapping[SetId, SetRecord], read: Sequence[SetRecord], old_tests: frozenset[TestId]
) -> dict[int, SetId]:
    """A set is the one that held the same tests, or else the one of its name. Sets that are gone come second.

    `old_tests` are the read tests that were known before.
    """
    pairs: dict[int, SetId] = {}
    ways: tuple[Callable[[SetRecord], Hashable], ...] = (
        lambda record: old_tests.intersection(record.tests + record.earlier) or None,
        lambda record: record.name,
    )
    for is_present in (True, False):
        for key in ways:
            taken = set(pairs.values())
            waiting = {
                key(record): identity
                for identity, record in reversed(list(known.items()))
                if (record.label is not None) == is_present and identity not in taken
            }
            for place, record in enumerate(read):
                if place not in pairs and key(record) is not None and key(record) in waiting:
                    pairs[place] = waiting.pop(key(record))
    present = [identity for identity, record in known.items() if record.label is not None]
    return {0: present[0]} if not pairs and len(read) == len(present) == 1 else pairs


def identified(register: Register, groups: Sequence[Files], found: Mapping[str, Found]) -> Register:
    """The register, with each set that the files now give in it under its old identity, or under a new one."""
    sets = {identity: dataclasses.replace(record, label=None) for identity, record in register.sets.items()}
    tests, claimed_sets, claimed_tests = dict(register.tests), set[SetId](), set[TestId]()
    for place, group in enumerate(groups):
        files = tuple(dict.fromkeys(source.name for source in group.sources))
        items = {label: each for label, each in found.items() if each.place == place}
        known = {
            identity: record
            for identity, record in register.sets.items()
            if identity not in claimed_sets and _is_of(record, files, items)
        }
        records = [
            () if isinstance(each.item, BadSet) else _records_of(each.item, each.own_name) for each in items.values()
        ]
        every = [test for own in records for test in own]
        candidates = {test for record in known.values() for test in record.tests + record.earlier} - claimed_tests
        recognised, free = _recognised_tests(register, candidates, every), max(tests, default=-1) + 1
        identities = [recognised.get(number, TestId(free + number)) for number in range(len(every))]
        tests.update(zip(identities, every, strict=True))
        claimed_tests.update(identities)
        in_order = iter(identities)
        read = [
            SetRecord(each.own_name, label, files, tuple(next(in_order) for _ in own))
            for (label, each), own in zip(items.items(), records, strict=True)
        ]
        pairs, free = _recognised_sets(known, read, frozenset(recognised.values())), max(sets, default=-1) + 1
        for number, record in enumerate(read):
            identity = pairs.get(number, SetId(free + number))
            before = sets.get(identity, record)
            earlier = {*before.tests, *before.earlier}.difference(record.tests)
            sets[identity] = dataclasses.replace(record, earlier=tuple(sorted(earlier))) if earlier else record
            claimed_sets.add(identity)
    return Register(sets, tests)


def logs_read_again(before: Register, after: Register, chosen: frozenset[TestId]) -> frozenset[TestId]:
    """The new tests that are a `chosen` log read at another failure, as when its peak and its end each give a set."""
    logs = {
        (record.files, before.tests[test].name)
        for record in before.sets.values()
        for test in chosen.intersection(record.tests)
        if before.tests[test].row is None
    }
    return frozenset(
        test
        for record in after.sets.values()
        for test in record.tests
        if test not in before.present_tests and (record.files, after.tests[test].name) in logs
    )


def _is_of(record: SetRecord, files: Sequence[str], labels: Iterable[str]) -> bool:
    """Whether a known set may be one of these files'. One that is known by its name alone may be any file's."""
    return not set(record.files).isdisjoint(files) if record.files else record.name in labels
