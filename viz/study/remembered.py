"""The page sends the same files with every change, so what depends on them alone is remembered by their content."""

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from viz.fitting.inference import with_inferred_suction
from viz.fitting.retention import RetentionFit, fit_retention
from viz.lab.editing import Column, survey
from viz.lab.gathering import retention_from, sets_from
from viz.lab.grid.sources import Source
from viz.lab.options import Reading
from viz.lab.pooling import pool
from viz.lab.read import only_retention
from viz.lab.sets import BadSet, Sets
from viz.soil.strength import MODELS
from viz.soil.tests import Tests

T = TypeVar("T")


class Files(NamedTuple):
    """Files that are read together, and how."""

    sources: tuple[Source, ...]
    reading: Reading


class Found(NamedTuple):
    """A set, the place of its files among the study's, and the name that it has in those files alone."""

    item: Tests | BadSet
    place: int
    own_name: str


class _Key:
    """Lets plain data be a cache's key."""

    def __init__(self, value: Any) -> None:
        self.value, self._text = value, repr(value)

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self._text == other._text


@functools.lru_cache(maxsize=32)
def _sets(sources: tuple[Source, ...], reading: _Key) -> Sets:
    return sets_from(sources, reading.value)


@functools.lru_cache(maxsize=32)
def _retention(sources: tuple[Source, ...], choices: _Key) -> RetentionFit:
    reading, curve, held = choices.value
    return fit_retention(only_retention(retention_from(sources, reading)), curve, hold=held)


@functools.lru_cache(maxsize=32)
def _survey(source: Source, reading: _Key, roles: tuple[str, ...]) -> list[Column]:
    return survey(source, reading.value, roles)


@functools.lru_cache(maxsize=64)
def pool_of(members: tuple[Any, ...], name: str) -> Tests:
    return pool(members, name=name)


@functools.lru_cache(maxsize=256)
def _without(tests: Tests, places: tuple[int, ...]) -> Tests:
    return tests.without(*places)


def marked(item: Tests | BadSet, left_out: tuple[int, ...]) -> Tests | BadSet:
    """The set, with the tests at these places left out."""
    return _without(item, left_out) if left_out and isinstance(item, Tests) else item


with_suction = functools.lru_cache(maxsize=256)(with_inferred_suction)


def sets_in(groups: Sequence[Files]) -> dict[str, Found]:
    """Every set by its name. One that has the name of an earlier one gains a number."""
    found: dict[str, Found] = {}
    for place, (sources, reading) in enumerate(groups):
        for item in _sets(sources, _Key(reading)).everything:
            name, count = item.name, 1
            while name in found:
                count += 1
                name = f"{item.name} ({count})"
            renamed = item
            if count > 1:
                renamed = item.replace(name=name) if isinstance(item, Tests) else dataclasses.replace(item, name=name)
            found[name] = Found(renamed, place, item.name)
    return found


def retention_in(sources: Sequence[Source], reading: Reading, curve: str, held: Mapping[str, float]) -> RetentionFit:
    return _retention(tuple(sources), _Key((reading, curve, held)))


@functools.lru_cache(maxsize=256)
def _fitted(function: Callable[..., Any], tests: Tests, retention: Any, kinds: Any, choices: _Key, _: object) -> Any:
    return function(tests, *kinds, retention=retention, **choices.value)


def fitted(function: Callable[..., T], tests: Tests, retention: Any, *kinds: Any, **choices: Any) -> T:
    """What `fit` or `compare` gives. A change of figure or style then costs no fit."""
    # A notebook may define a model again under its old name.
    return _fitted(function, tests, retention, kinds, _Key(choices), tuple(map(id, MODELS.values())))


def columns_in(source: Source, reading: Reading, roles: tuple[str, ...]) -> list[Column]:
    return _survey(source, _Key(reading), roles)
