"""Changes to a study's pools, and to the tests and samples that its fits leave out."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from viz.errors import InputError
from viz.lab.pooling import pool as pooled_tests
from viz.study.choice import Asleep, Choice, shared_choice
from viz.study.contents import Contents, Pool, free_name
from viz.study.identities import SetId


def free_identity(contents: Contents) -> SetId:
    """Pools count down from zero, so that no set that a file brings later has a pool's identity."""
    return SetId(min([0, *contents.pools]) - 1)


def choice_for_pool(contents: Contents, sets: Sequence[SetId]) -> Choice:
    """Values that were set by hand for one sample are not the pool's."""
    return shared_choice([contents.choices[each].replace(by_hand=None).with_asleep(by_hand={}) for each in sets])


def agree(contents: Contents, sets: Sequence[SetId]) -> bool:
    """Whether the sets would each give a pool the same choice."""
    first, *others = (choice_for_pool(contents, [each]).replace(asleep=Asleep()) for each in sets)
    return all(other == first for other in others)


def with_pool_of(contents: Contents, sets: Sequence[SetId]) -> tuple[Contents, SetId]:
    """A pool among the sets brings its samples, and what it leaves out stays out."""
    pools = [contents.pools[each] for each in sets if each in contents.pools]
    brought = (contents.pools[each].members if each in contents.pools else (each,) for each in sets)
    wanted = {member for members in brought for member in members}
    members = tuple(identity for identity in contents.items if identity in wanted)
    tests = pooled_tests(contents.sets.matching([contents.names[member] for member in members]))
    name = " ".join(filter(None, [tests.name, tests.origin.code or tests.origin.legend]))
    pool = Pool(
        free_name(name, [item.name for item in contents.items.values()]),
        members,
        frozenset().union(*(each.left_out for each in pools)),
        frozenset().union(*(each.left_out_samples for each in pools)),
    )
    identity = free_identity(contents)
    choices = contents.choices | {identity: choice_for_pool(contents, sets)}
    return contents.replace(pools=contents.pools | {identity: pool}, choices=choices), identity


def _changed(contents: Contents, identity: SetId, **changes: Any) -> Contents:
    return contents.replace(pools=contents.pools | {identity: dataclasses.replace(contents.pools[identity], **changes)})


def renamed(contents: Contents, identity: SetId, name: str) -> Contents:
    if not name or (name != contents.names[identity] and any(item.name == name for item in contents.items.values())):
        raise InputError("A pool needs a name that no other set has. Type another.")
    return _changed(contents, identity, name=name)


def without_pool(contents: Contents, identity: SetId) -> Contents:
    """A panel of the pool shows the chosen set from now on."""
    display = contents.display.with_each_panel(
        lambda panel: panel.replace(set=None) if panel.set == identity else panel
    )
    return contents.choosing(each for each in contents.selection.sets if each != identity).replace(
        pools={each: pool for each, pool in contents.pools.items() if each != identity},
        display=display.replace(overlaid=tuple(each for each in display.overlaid if each != identity)),
    )


def without_missing_members(contents: Contents, identity: SetId) -> Contents:
    pool = contents.pools[identity]
    members = tuple(member for member in pool.members if member not in contents.missing_members(pool))
    if not members:
        raise InputError("None of the pool's sets is left. Bring them back, or remove the pool.")
    return _changed(contents, identity, members=members, left_out_samples=pool.left_out_samples.intersection(members))


def with_test_used(contents: Contents, identity: SetId, place: int, is_used: bool) -> Contents:
    """A test that is put back into a pool is put back into its own set too, if that is why it was out."""
    test, pool = contents.tests_in(identity)[place], contents.pools.get(identity)
    if pool is None:
        return contents.replace(left_out=contents.left_out - {test} if is_used else contents.left_out | {test})
    if not is_used:
        return _changed(contents, identity, left_out=pool.left_out | {test})
    samples = {sample for sample in pool.left_out_samples if test in contents.tests_in(sample)}
    left_out = pool.left_out.union(*map(contents.tests_in, samples)) - {test}
    changed = _changed(contents, identity, left_out=left_out, left_out_samples=pool.left_out_samples - samples)
    return changed.replace(left_out=contents.left_out - {test})


def with_sample_used(contents: Contents, identity: SetId, sample: SetId, is_used: bool) -> Contents:
    """Single tests that are left out of the sample stay out."""
    samples = contents.pools[identity].left_out_samples
    return _changed(contents, identity, left_out_samples=samples - {sample} if is_used else samples | {sample})
