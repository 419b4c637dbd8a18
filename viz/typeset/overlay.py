"""What a sheet knows besides its ink: where its labels hang, where its data lie, and how it was laid out."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viz.typeset.items import Item

Array = NDArray[Any]
Move = Sequence[float]


def _distances(path: Array) -> Array:
    return np.concatenate([[0], np.cumsum(np.hypot(*(path[1:] - path[:-1]).T))])


def point_along(path: Array, share: float) -> Array:
    if len(path) == 1:
        return path[0]
    reach = _distances(path)
    return np.array([np.interp(share * reach[-1], reach, column) for column in path.T])


def nearest_along(path: Array, point: Array) -> tuple[Array, float]:
    """The place on a path that is nearest to a point, and its share of the way along."""
    if len(path) == 1:
        return path[0], 0.0
    starts, steps, reach = path[:-1], path[1:] - path[:-1], _distances(path)
    shares = (((point - starts) * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12)).clip(0, 1)
    places = starts + shares[:, None] * steps
    best = int(np.argmin(((places - point) ** 2).sum(axis=1)))
    along = reach[best] + shares[best] * (reach[best + 1] - reach[best])
    return places[best], float(along / max(reach[-1], 1e-12))


def position(move: Move, path: Array, unit: ArrayLike) -> Array:
    """Where a move puts a thing. A move is an offset across and up, in `unit`s, from a share of the way along a path.

    A label's path is its point or its line, and its unit is the type size, so it stays with its object.
    """
    return point_along(path, move[2] if len(move) > 2 else 1.0) + np.multiply(move[:2], unit)


@dataclass(frozen=True, eq=False)
class Handle:
    """Something that can be moved. It stands `at` a point, and fills `box`. One that `floats` chose its own place."""

    name: str
    at: Array
    box: Array
    path: Array
    unit: Array
    floats: bool = True
    is_block: bool = False

    def shifted(self, shift: Array) -> "Handle":
        return dataclasses.replace(self, at=self.at + shift, box=self.box + shift, path=self.path + shift)

    def move_to(self, point: Array) -> list[float]:
        nearest, share = nearest_along(self.path, point)
        return [round(value, 4) for value in (*((point - nearest) / self.unit).tolist(), share)]


@dataclass(frozen=True, eq=False)
class Dragged:
    """A block that the user has moved. It is laid on the finished drawing, and its `items` hang from the origin."""

    items: Sequence[Item]
    handle: Handle


@dataclass(frozen=True, eq=False)
class Probe:
    """A trace that has something to say on hover, and where its points lie, also as `shares` of their axes."""

    trace: Mapping[str, Any]
    points: Array
    shares: Array

    def at(self, points: Array) -> "Probe":
        return Probe(self.trace, points, self.shares)


@dataclass(frozen=True, eq=False)
class Plane:
    """A rectangle's two corners on the sheet and along two axes, which are given by their places in the layout."""

    corners: Array
    values: Array
    axes: tuple[str, str]


@dataclass(frozen=True)
class Plan:
    """How a sheet was laid out. A like figure that is set to the same plan takes little time, and nothing jumps.

    `zoom` is the drawing's size over its first estimate, across and up. `places` are moves.
    """

    zoom: Sequence[float] = (1.0, 1.0)
    places: Mapping[str, Move] = field(default_factory=dict)


@dataclass(frozen=True)
class SteadyPlan(Plan):
    """A plan under which no axis moves by a hair. Each panel takes up its own of the `extents`, whatever it holds."""

    extents: Mapping[str, Array] = field(default_factory=dict)


@dataclass(frozen=True)
class ViewerPlan(Plan):
    """A plan under which a sheet has its axes and words, and leaves an opaque solid for the viewer to paint."""


@dataclass(frozen=True)
class Placing:
    """The places that are settled before anything is searched for: the user's, and then those of a plan."""

    scope: str = "figure"
    moves: Mapping[str, Move] = field(default_factory=dict)
    plan: Plan | None = None

    def full_name(self, name: str) -> str:
        return f"{self.scope}/{name}"

    def extent(self, panel: str) -> Array | None:
        return self.plan.extents.get(self.full_name(panel)) if isinstance(self.plan, SteadyPlan) else None

    def dragged(self, name: str) -> Move | None:
        return self.moves.get(self.full_name(name))

    def planned(self, name: str) -> Move | None:
        return self.plan.places.get(self.full_name(name)) if self.plan else None

    def move(self, name: str) -> Move | None:
        return self.dragged(name) or self.planned(name)
