"""What a study holds: files, the identities of their sets and tests, each set's choice, pools, and what is shown.

Everything here refers to a set or a test by its identity. Names are labels, and are worked out afresh.
"""

import contextlib
import dataclasses
import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from viz.errors import InputError
from viz.fitting.inference import lacks_suction
from viz.lab.sets import BadSet, Sets, attempt
from viz.soil.names import listed
from viz.soil.tests import Tests
from viz.study.changing import for_other_tests
from viz.study.choice import Choice, shared_choice
from viz.study.identities import Register, SetId, TestId, identified, logs_read_again
from viz.study.panels import Display, SetReference
from viz.study.remembered import Files, Found, marked, pool_of, sets_in, with_suction


@dataclass(frozen=True)
class Pool:
    """It leaves out what its members do, and its own `left_out` tests and `left_out_samples` as well.

    A pool that the selection asks for comes ready `made`, with its notes on how the sets were grouped.
    """

    name: str
    members: tuple[SetId, ...]
    left_out: frozenset[TestId] = frozenset()
    left_out_samples: frozenset[SetId] = frozenset()
    made: Tests | None = None


@dataclass(frozen=True)
class Selection:
    """The chosen sets, as `viz.read_sets` takes them. With no `sets`, any is chosen."""

    sets: tuple[SetReference, ...] = ()
    depth: tuple[float, float] | None = None
    stratum: str | tuple[str, ...] | None = None
    pool: bool | str = False


def free_name(name: str, taken: Collection[str]) -> str:
    """
    >>> free_name("Till", ["Till", "Till 2"])
    'Till 3'
    """
    numbered = (f"{name} {number}" for number in itertools.count(2))
    return next(each for each in itertools.chain([name], numbered) if each not in taken)


@dataclass(frozen=True, eq=False)
class Contents:
    """`typed` is the choice where there are no files, and for tests that are not the study's own.

    `pooled` is what the selection's `pool` makes of the chosen sets. A set that is alone of its kind stays in it.
    """

    files: tuple[Files, ...] = ()
    register: Register = field(default_factory=Register)
    choices: dict[SetId, Choice] = field(default_factory=dict)
    typed: Choice = field(default_factory=Choice)
    left_out: frozenset[TestId] = frozenset()
    pools: dict[SetId, Pool] = field(default_factory=dict)
    selection: Selection = field(default_factory=Selection)
    pooled: dict[SetId, Tests] = field(default_factory=dict)
    display: Display = field(default_factory=Display)

    def replace(self, **changes: Any) -> "Contents":
        return dataclasses.replace(self, **changes)

    @cached_property
    def found(self) -> dict[str, Found]:
        """The files' own sets as they were read, by their names."""
        return sets_in(self.files)

    @cached_property
    def has_drained_sets(self) -> bool:
        return any(isinstance(each.item, Tests) and not each.item.undrained for each in self.found.values())

    @cached_property
    def names(self) -> dict[SetId, str]:
        """A unique name for each set: the files' sets in their order, then the pools, then the sets that are gone."""
        records = self.register.sets
        present = {record.label: identity for identity, record in records.items() if record.label is not None}
        names, taken = {present[label]: label for label in self.found}, set(self.found)
        later = {identity: pool.name for identity, pool in self.pools.items()}
        later |= {identity: record.name for identity, record in records.items() if record.label is None}
        for identity, name in later.items():
            names[identity] = free_name(name, taken)
            taken.add(names[identity])
        return names

    @cached_property
    def identities(self) -> dict[str, SetId]:
        return {name: identity for identity, name in self.names.items()}

    def name_of(self, reference: SetReference) -> str:
        return reference if isinstance(reference, str) else self.names[reference]

    def is_gone(self, reference: SetReference) -> bool:
        return reference in self.register.sets and self.register.sets[reference].label is None  # type: ignore[index]

    def tests_in(self, identity: SetId) -> list[TestId]:
        """In the order of the set's or the pool's rows."""
        members = self.pools[identity].members if identity in self.pools else (identity,)
        return [test for member in members for test in self.register.sets[member].tests]

    def left_out_places(self, identity: SetId) -> tuple[int, ...]:
        """Of the tests that a set leaves out, or that a pool leaves out beyond those of its members."""
        out: Collection[TestId] = self.left_out
        if pool := self.pools.get(identity):
            out = pool.left_out.union(*map(self.tests_in, pool.left_out_samples))
        return tuple(place for place, test in enumerate(self.tests_in(identity)) if test in out) if out else ()

    def missing_members(self, pool: Pool) -> list[SetId]:
        """Those that are gone, or cannot be read."""
        return [member for member in pool.members if not isinstance(self._of_files.get(member), Tests)]

    @cached_property
    def _of_files(self) -> dict[SetId, Tests | BadSet]:
        items = {self.identities[name]: each.item for name, each in self.found.items()}
        return {identity: marked(item, self.left_out_places(identity)) for identity, item in items.items()}

    def _pool(self, identity: SetId) -> Tests | BadSet:
        pool, name = self.pools[identity], self.names[identity]
        if missing := [self.register.sets[member].name for member in self.missing_members(pool)]:
            gone = "its set {} is gone" if len(missing) == 1 else "its sets {} are gone"
            remedy = "The pool waits. Bring back what is missing, or go on without it."
            return BadSet(name, f"{name}: {gone.format(listed(missing, 8))}, or cannot be read. {remedy}")
        members = tuple(self._of_files[member] for member in pool.members)
        item = pool.made or attempt(name, name, lambda: pool_of(members, name))
        return marked(item, self.left_out_places(identity))

    @cached_property
    def as_read(self) -> dict[SetId, Tests | BadSet]:
        """Every set and pool, with its left-out tests marked."""
        return self._of_files | self.pooled | {identity: self._pool(identity) for identity in self.pools}

    @cached_property
    def items(self) -> dict[SetId, Tests | BadSet]:
        """The same, with any suctions that a set's retention curve gives."""
        items = dict(self.as_read)
        for identity, item in items.items():
            # The fit raises the same error. Until then the set stays usable, so the test at fault can be left out.
            with contextlib.suppress(InputError):
                if isinstance(item, Tests) and lacks_suction(item):
                    items[identity] = with_suction(item, self.choices[identity].retention)
        return items

    @cached_property
    def sets(self) -> Sets:
        return Sets(self.items.values())

    @cached_property
    def chosen_sets(self) -> Sets:
        if self.pooled:
            return Sets(self.items[identity] for identity in self.pooled)
        return self.selected_among(self.sets) if self.files else self.sets

    def selected_among(self, sets: Sets) -> Sets:
        selection = self.selection
        return sets.chosen(tuple(map(self.name_of, selection.sets)) or None, selection.depth, selection.stratum)

    @property
    def first_chosen(self) -> Tests | BadSet | None:
        """A usable set comes before one that is not."""
        return next(iter([*self.chosen_sets, *self.chosen_sets.bad]), None)

    @property
    def sets_to_overlay(self) -> Sets:
        """Those that are named for it; or else the chosen sets, if they are several; or else all."""
        if names := [self.name_of(each) for each in self.display.overlaid if not self.is_gone(each)]:
            return self.sets.matching(names)
        return self.chosen_sets if len(self.chosen_sets) > 1 else self.sets

    def choice_of(self, soil: Tests | BadSet | None) -> Choice:
        identity = None if soil is None else self.identities.get(soil.name)
        return self.typed if identity is None else self.choices[identity]

    def with_choice(self, soil: Tests | BadSet | None, choice: Choice) -> "Contents":
        choice.check()
        if soil is None:
            return self.replace(typed=choice)
        return self.replace(choices=self.choices | {self.identities[soil.name]: choice})

    def with_display(self, **changes: Any) -> "Contents":
        return self.replace(display=self.display.replace(**changes))

    def choosing(self, sets: Iterable[SetReference] = ()) -> "Contents":
        """With other sets chosen, or all. A pool that the selection asked for stays among the sets."""
        pools = {identity: dataclasses.replace(pool, made=None) for identity, pool in self.pools.items()}
        return self.replace(selection=Selection(tuple(sets)), pools=pools, pooled={})

    def with_files(self, files: Sequence[Files]) -> "Contents":
        """Each choice stays with its set. A new set starts with the choice of the sets that held its tests."""
        register = identified(self.register, files, sets_in(files))
        left_out = self.left_out | logs_read_again(self.register, register, self.left_out)
        changed = self.replace(files=tuple(files), register=register, left_out=left_out, pooled={})
        holders: dict[TestId, SetId] = {test: own for own in self._of_files for test in self.tests_in(own)}
        choices = dict(self.choices)
        for name, found in changed.found.items():
            identity = changed.identities[name]
            if identity not in choices:
                sources = [holders[test] for test in changed.tests_in(identity) if test in holders]
                files_now = set(register.sets[identity].files)
                sources = sources or [own for own in self._of_files if files_now & set(self.register.sets[own].files)]
                choices[identity] = shared_choice([self.choices[source] for source in dict.fromkeys(sources)])
            before = self._of_files.get(identity)
            if (
                isinstance(before, Tests)
                and isinstance(found.item, Tests)
                and before.strength_kind != found.item.strength_kind
            ):
                choices[identity] = for_other_tests(choices[identity], before, found.item)
        return changed.replace(choices=choices)
