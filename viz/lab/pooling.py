"""Several sets as one, such as all those of a stratum."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.lab.notes import distinct_notes, doubt, is_doubt
from viz.lab.sets import BadSet, Sets
from viz.messages import Message, Remedy
from viz.soil.names import how_many, listed
from viz.soil.origin import Origin
from viz.soil.retention import joint_water_basis
from viz.soil.tests import LISTS, MAX_TESTS, Tests

_UNLIKE = "Unlike kinds of test measure different strengths, and are never pooled"
# What the sets of an AGS file can be pooled by, and the part of their origin that says it.
POOLED_BY = {"stratum": "stratum_name", "hole": "hole"}


def _flattened(given: Iterable[Any]) -> Iterator[Tests]:
    for item in given:
        if isinstance(item, Tests):
            yield item
        elif isinstance(item, Iterable) and not isinstance(item, str | bytes):
            yield from _flattened(item.values() if isinstance(item, Mapping) else item)
        else:
            raise InputError(
                f"A pool is made of sets of tests, not of a {type(item).__name__}. Read them with viz.read_sets(...), "
                "and give the pool's name as name=."
            )


def _check_alike(sets: Sequence[Tests]) -> None:
    kinds = Counter(tests.strength for tests in sets)
    if len(kinds) > 1:
        found = " and ".join(f"{count} {kind}" for kind, count in kinds.items())
        raise InputError(f"{_UNLIKE}: these sets are {found}. Pool each kind alone.")
    if len({tests.water_basis for tests in sets} - {""}) > 1:
        raise InputError("Some of these water contents are gravimetric, and some volumetric. Give them on one basis.")
    measured = [tests for tests in sets if tests.has_suction and not (tests.is_suction_inferred or tests.against)]
    wet = [tests for tests in sets if tests.is_suction_inferred or (_is_moist(tests) and not tests.has_suction)]
    if measured and wet:
        raise InputError(
            f"{measured[0].name} has measured suctions, and {wet[0].name} has only a water content or saturation. "
            "Pool each kind alone, or give every test its suction."
        )


def _is_moist(tests: Tests) -> bool:
    return bool(np.isfinite([tests.water_content, tests.saturation]).any())


def _samples(sets: Sequence[Tests]) -> list[Tests]:
    """Each under a name of its own. A pool among them gives its samples, with what it left out."""
    found: dict[str, Tests] = {}
    for number, tests in enumerate([sample for each in sets for sample in each.by_sample()], 1):
        name = tests.name or f"Sample {number}"
        if name in found and np.array_equal(found[name].measured, tests.measured):
            raise InputError(f"{name} is given twice, and would count twice in the pool. Give it once.")
        name = f"{name} ({number})" if name in found else name
        found[name] = tests if name == tests.name else tests.replace(name=name)
    return list(found.values())


def _notes(samples: Sequence[Tests]) -> Iterator[str]:
    yield f"A pool of {how_many(len(samples), 'sample')}: {listed([tests.name for tests in samples])}."
    conditions = list(dict.fromkeys(tests.origin.condition for tests in samples if tests.origin.condition))
    if len(conditions) > 1:
        yield doubt(f"Specimens that are {' and '.join(conditions)} are assumed to share one envelope.")
    soils = {code: tests.origin.soil for tests in samples if (code := tests.origin.code or tests.origin.legend)}
    if len(soils) > 1:
        strata = ", ".join(f"{code} ({soil})" if soil else code for code, soil in soils.items())
        yield doubt(f"Samples of {len(soils)} strata, {strata}, are assumed to share one envelope.")
    yield from _sample_notes(samples)


def _sample_notes(samples: Sequence[Tests]) -> Iterator[str]:
    """Each note once. Samples may be read in different ways, so a note that not all have says whom it is for."""
    owners: dict[str, list[str]] = {}
    for tests in samples:
        for note in dict.fromkeys(tests.notes):
            if isinstance(note, Message) and Remedy(pool=True) in note.remedies:  # That advice has been taken.
                continue
            owners.setdefault(note, []).append(tests.name)
    for note, names in owners.items():
        is_shared_by_all = len(names) == len(samples)
        if len(names) == 1 and (is_doubt(note) or not is_shared_by_all):
            yield Message(f"{names[0]}: ", note)
        elif is_shared_by_all:
            yield note
        else:
            yield Message(f"In {len(names)} samples: ", note)


def _shared_origin(samples: Sequence[Tests]) -> Origin:
    def shared(part: str) -> str:
        values = {getattr(tests.origin, part) for tests in samples}
        return values.pop() if len(values) == 1 else ""

    return Origin(
        hole=shared("hole"),
        code=shared("code"),
        legend=shared("legend"),
        description=shared("description"),
        condition=shared("condition"),
    )


def pool(*sets: Tests | Iterable[Tests], name: str | None = None) -> Tests:
    """The tests of several sets of one kind as one set, in which each test remembers its sample.

    A fit to a pool has intervals that allow for its samples, since the stages of one are not independent tests.

    Parameters
    ----------
    *sets : Tests
        The sets, or lists of them.
    name : str, optional
        By default it is made from theirs.

    Returns
    -------
    Tests

    Examples
    --------
    >>> first, second = Tests(name="A", sigma3=[50, 100], deviator=[110, 210]), Tests(name="B", sigma3=80, deviator=175)
    >>> pool(first, second, name="Till").names
    ('A, Test 1', 'A, Test 2', 'B, Test 1')
    """
    given = list(_flattened(sets))
    if not given:
        raise InputError("There are no sets to pool. Choose some.")
    _check_alike(given)
    if (count := sum(map(len, given))) > MAX_TESTS:
        raise InputError(f"These sets hold {count:,} tests, and a pool holds at most {MAX_TESTS:,}. Pool fewer sets.")
    samples, first = _samples(given), given[0]
    arrays = {key: np.concatenate([tests.arrays[key] for tests in samples]) for key in first.arrays}
    lists = {key: [item for tests in samples for item in getattr(tests, key)] for key in LISTS}
    lists = {key: items for key, items in lists.items() if len(items) == len(arrays["used"])}
    lists["names"] = [f"{tests.name}, {own}" for tests in samples for own in tests.names]
    lists["samples"] = [tests.name for tests in samples for _ in tests.names]
    keywords: dict[str, Any] = arrays | lists
    if first.against:  # The levels are found afresh, among all the samples.
        keywords |= {"against": first.against, "suction": 0.0}
    return Tests(
        name=str(name) if name else f"Pooled {first.strength}",
        members=samples,
        origin=_shared_origin(samples),
        undrained=first.undrained,
        is_residual=first.is_residual,
        is_critical=first.is_critical,
        water_basis=joint_water_basis(tests.water_basis for tests in samples),
        is_suction_inferred=any(tests.is_suction_inferred for tests in samples),
        notes=distinct_notes(_notes(samples)),
        **keywords,
    )


def _pools_by_origin(chosen: Sets, name: str | None, by: str) -> list[Tests]:
    groups: dict[str, list[Tests | BadSet]] = {}
    for item in chosen.everything:
        groups.setdefault(getattr(item.origin, POOLED_BY[by]), []).append(item)
    found = []
    for label, members in sorted(groups.items()):
        soils = {item.origin.soil for item in members}
        soil = soils.pop() if len(soils) == 1 and by == "stratum" else ""
        title = " ".join(filter(None, [name, label[:60] or f"No {by}", soil if soil not in label else ""]))
        for kind in dict.fromkeys(tests.strength for tests in Sets(members)):
            own = [tests for tests in Sets(members) if tests.strength == kind]
            pooled = pool(own, name=f"{title}, {kind}")
            unusable = [bad.note for bad in Sets(members).bad if bad.undrained == pooled.undrained]
            found.append(pooled.replace(notes=[*pooled.notes, *unusable]))
    return found


def _each_sample_once(chosen: Sets) -> Sets:
    """A pool among the sets gives its samples. A test that any of them leaves out stays out."""
    samples: dict[object, Tests | BadSet] = {}
    for place, item in enumerate(chosen.everything):
        if isinstance(item, BadSet) or not item.members:
            samples[place if item.name in samples else item.name] = item
    for sample in (sample for tests in chosen if tests.members for sample in tests.by_sample()):
        known = samples.setdefault(sample.name, sample)
        if isinstance(known, Tests) and len(known) == len(sample) and (known.used & ~sample.used).any():
            samples[sample.name] = known.replace(used=known.used & sample.used)
    return Sets(samples.values())


def pools_by_kind(chosen: Sets, name: str | None = None, by: str | None = None) -> list[Tests]:
    """A pool for each kind of test among the sets. A set that is alone of its kind stays as it is."""
    if not chosen:
        raise InputError(chosen.bad[0].error)
    is_by_origin = bool(by and by.casefold() in POOLED_BY)
    plain = _each_sample_once(chosen) if len(chosen) > 1 or is_by_origin else chosen
    if by and is_by_origin and all(tests.origin.hole for tests in plain):
        return _pools_by_origin(plain, name, by.casefold())
    kinds: dict[str, list[Tests]] = {}
    for tests in plain:
        kinds.setdefault(tests.strength, []).append(tests)
    apart = [Message(f"{_UNLIKE}. These stay apart: {', '.join(kinds)}.")] if len(kinds) > 1 else []
    found = []
    for kind, members in kinds.items():
        own_name = f"{name} {kind}" if name and len(kinds) > 1 else name
        pooled = pool(members, name=own_name) if len(members) > 1 else members[0]
        unusable = [bad.note for bad in chosen.bad if bad.undrained == pooled.undrained]
        found.append(pooled.replace(notes=[*apart, *pooled.notes, *unusable]))
    return found


def pooled_if_asked(chosen: Sets, asked: bool | str | None, by: str | None = None) -> Sets:
    """The sets as the keyword `pool` asks for them: as they are, pooled, or pooled under the name that it gives."""
    if not asked:
        return chosen
    name = asked if isinstance(asked, str) else None
    return Sets(pools_by_kind(chosen, name, by))
