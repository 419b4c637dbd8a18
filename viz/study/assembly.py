"""A study's sets: those of its files and its named pools, with the tests that it leaves out marked."""

from collections.abc import Iterable, Mapping, Sequence

from viz.lab.sets import BadSet, Sets, attempt
from viz.soil.tests import Tests
from viz.study.remembered import pool_of

LeftOut = Mapping[str, Sequence[int]]


def marked(items: Iterable[Tests | BadSet], left_out: LeftOut) -> Sets:
    return Sets(
        item.without(*left_out[item.name]) if isinstance(item, Tests) and item.name in left_out else item
        for item in items
    )


def _named_pool(name: str, members: Sequence[str], sets: Sets) -> Tests | BadSet:
    usable = dict(sets.items())
    if any(item.name == name for item in sets.everything):
        return BadSet(f"{name} (pool)", f"A set and a pool are both named {name}. Rename the pool.")
    if missing := [member for member in members if member not in usable]:
        return BadSet(name, f"{name}: its set {missing[0]} is gone, or cannot be read. Make the pool again.")
    return attempt(name, name, lambda: pool_of(tuple(usable[member] for member in members), name))


def with_pools(items: Iterable[Tests | BadSet], pools: Mapping[str, Sequence[str]], left_out: LeftOut) -> Sets:
    """A pool is made after its members are marked, so it leaves out what they do."""
    own = marked(items, left_out)
    pooled = marked((_named_pool(name, members, own) for name, members in pools.items()), left_out)
    return Sets([*own.everything, *pooled.everything])
