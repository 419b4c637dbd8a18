"""What a reader finds: sets of tests, some of which may be unusable."""

import functools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from viz.display import Displayed
from viz.errors import InputError
from viz.lab.notes import skipped
from viz.messages import Blank, Message, Remedy
from viz.soil.names import listed, places_of
from viz.soil.origin import Origin
from viz.soil.strength_kinds import StrengthKind, strength_kind
from viz.soil.tests import Tests

_BY_NAME = Remedy(set=Blank("NAME"))


@dataclass(frozen=True)
class BadSet:
    """A set that is in the file and cannot be used, and why.

    `reported` holds the laboratory's own `cohesion` and `phi`, if it gave any. When `undrained`, the cohesion is c_u.
    """

    name: str
    error: str
    reported: dict[str, float] = field(default_factory=dict, hash=False)
    undrained: bool = False
    origin: Origin = field(default_factory=Origin)

    @property
    def strength_kind(self) -> StrengthKind:
        return strength_kind(self.undrained)

    @property
    def note(self) -> Message:
        """What the usable sets beside it say of it."""
        return skipped(self.error)


class Sets(list[Tests], Displayed):
    """The usable sets, in the file's order. Index it by position or by name; `bad` holds the others."""

    def __init__(self, found: Iterable[Tests | BadSet]) -> None:
        self.everything = list(found)
        super().__init__(item for item in self.everything if isinstance(item, Tests))
        self.bad = [item for item in self.everything if isinstance(item, BadSet)]

    def __getitem__(self, key):  # type: ignore[no-untyped-def]
        return self.only(key) if isinstance(key, str) else super().__getitem__(key)

    def __contains__(self, item: object) -> bool:
        return item in self.keys() if isinstance(item, str) else super().__contains__(item)

    def keys(self) -> list[str]:
        return [tests.name for tests in self]

    def values(self) -> list[Tests]:
        return list(self)

    def items(self) -> list[tuple[str, Tests]]:
        return [(tests.name, tests) for tests in self]

    def matching(self, name: str | Sequence[str] | None) -> "Sets":
        """The set with this name, or else those whose names hold all of its words. Several names add up."""
        if name is None:
            return self
        names, places = [item.name for item in self.everything], set()
        wanted_names = [name] if isinstance(name, str) else name
        for wanted in wanted_names:
            if not (found := places_of(wanted, names)):
                raise InputError(f"There is no set {wanted!r}. The sets are: {listed(names)}.")
            places.update(found)
        return Sets(self.everything[place] for place in sorted(places))

    def at_depth(self, depth: Any) -> "Sets":
        """The sets whose samples start from one depth to another, in metres, with both ends included."""
        if depth is None:
            return self
        top, base = depth_range(depth)
        known = [(item, item.origin.depth) for item in self.everything if item.origin.depth is not None]
        if not known:
            raise InputError("These sets have no depths, which only an AGS file gives. Choose by name", _BY_NAME, ".")
        if found := [item for item, at in known if top <= at <= base]:
            return _noting(found, [item.name for item in self.everything if item.origin.depth is None], "depth")
        least, most = min(at for _, at in known), max(at for _, at in known)
        raise InputError(f"No set is from {top:g} to {base:g} m. They run from {least:g} to {most:g} m. Widen it.")

    def in_stratum(self, stratum: str | Sequence[str] | None) -> "Sets":
        """The sets with this stratum's code or legend, or else those that all of its words find. Several add up."""
        if stratum is None:
            return self
        origins = {item.origin for item in self.everything if item.origin.stratum}
        chosen: set[Origin] = set()
        for wanted in [stratum] if isinstance(stratum, str) else stratum:
            chosen |= origins_in(wanted, origins) or self._refuse_stratum(wanted)
        found = [item for item in self.everything if item.origin in chosen]
        return _noting(found, [item.name for item in self.everything if not item.origin.stratum], "stratum")

    def _refuse_stratum(self, stratum: str) -> NoReturn:
        strata = [name[:60] for name in dict.fromkeys(item.origin.stratum for item in self.everything) if name]
        if not strata:
            raise InputError(
                "These sets have no strata, which only an AGS file's GEOL group gives. Choose by name",
                _BY_NAME,
                " or by depth",
                Remedy(depth=(Blank("TOP"), Blank("BASE"))),
                ".",
            )
        raise InputError(f"No set is in a stratum {stratum!r}. The strata are: {listed(strata, 20)}.")

    def chosen(self, name: str | Sequence[str] | None = None, depth: Any = None, stratum: Any = None) -> "Sets":
        return self.matching(name).at_depth(depth).in_stratum(stratum)

    def only(self, name: str | None = None) -> Tests:
        found = self.matching(name)
        if not found:
            raise InputError(found.bad[0].error)
        if len(found) > 1:
            names = listed(found.keys())
            raise InputError(f"There are {len(found)} sets: {names}. Choose one", Remedy(set=found[0].name), ".")
        return found[0]


def _noting(found: Sequence[Tests | BadSet], unplaced: Sequence[str], what: str) -> Sets:
    """A set that the file does not place may well belong among the chosen ones, so they say that it is missing."""
    if not unplaced:
        return Sets(found)
    note = skipped(f"the sets whose {what} the file does not give: {listed(unplaced, 8)}.")
    return Sets(item.replace(notes=[*item.notes, note]) if isinstance(item, Tests) else item for item in found)


@functools.lru_cache(maxsize=1024)
def words_in(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", text))


def origins_in(stratum: str, origins: set[Origin]) -> set[Origin]:
    """By code or legend, or else by every word. One in capitals is the main soil, so CLAY finds no clayey SAND."""
    if coded := {each for each in origins if stratum.casefold() in (each.stratum.casefold(), each.legend.casefold())}:
        return coded
    found = set(origins)
    for word in words_in(stratum):
        as_main_soil = {each for each in origins if word in words_in(each.soil)}
        found &= as_main_soil or {
            each for each in origins if word.casefold() in words_in(f"{each.stratum} {each.description}".casefold())
        }
    return found


def depth_range(given: Any) -> tuple[float, float]:
    """
    >>> depth_range("2, 5.5")
    (2.0, 5.5)
    """
    try:
        top, base = map(float, given.split(",") if isinstance(given, str) else given)
    except (TypeError, ValueError):
        top = base = float("nan")
    if not -1e6 < top <= base < 1e6:
        raise InputError(f"A depth range is its top and then its base, in metres, such as 2,5.5, not {given!r}.")
    return top, base


def attempt(name: str, place: str, make: Callable[[], Tests]) -> Tests | BadSet:
    try:
        return make()
    except InputError as error:
        return BadSet(name, Message(f"{place}: ", error, kind="error"))
