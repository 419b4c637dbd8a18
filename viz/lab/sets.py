"""What a reader finds: sets of tests, some of which may be unusable."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from viz.errors import InputError
from viz.soil.tests import Tests


@dataclass(frozen=True)
class BadSet:
    """A set that is in the file and cannot be used, and why.

    `reported` holds the laboratory's own `cohesion` and `phi`, if it gave any. When `undrained`, the cohesion is c_u.
    """

    name: str
    error: str
    reported: dict[str, float] = field(default_factory=dict, hash=False)
    undrained: bool = False


class Sets(list[Tests]):
    """The usable sets, in the file's order. Index it by position or by name; `bad` holds the others."""

    def __init__(self, found: Iterable[Tests | BadSet]) -> None:
        self.everything = list(found)
        super().__init__(item for item in self.everything if isinstance(item, Tests))
        self.bad = [item for item in self.everything if isinstance(item, BadSet)]

    def __getitem__(self, key):  # type: ignore[no-untyped-def]
        return self.only(key) if isinstance(key, str) else super().__getitem__(key)

    def matching(self, name: str | None) -> "Sets":
        """The set with this name, or else those whose names hold all of its words."""
        if name is None:
            return self
        words = name.casefold().split()
        for test in (
            lambda found: found == name,
            lambda found: set(words) <= set(found.casefold().split()),
            lambda found: name.casefold() in found.casefold(),
        ):
            if found := [item for item in self.everything if test(item.name)]:
                return Sets(found)
        raise InputError(f"There is no set {name!r}. The sets are: {_listed(self.everything)}.")

    def only(self, name: str | None = None) -> Tests:
        found = self.matching(name)
        if not found:
            raise InputError(found.bad[0].error)
        if len(found) > 1:
            raise InputError(f'There are {len(found)} sets: {_listed(found)}. Choose one (--set "{found[0].name}").')
        return found[0]


def _listed(sets: Sequence[Tests | BadSet]) -> str:
    return "; ".join(item.name for item in sets[:40]) + (f"; and {len(sets) - 40} more" if len(sets) > 40 else "")


def attempt(name: str, place: str, make: Callable[[], Tests]) -> Tests | BadSet:
    try:
        return make()
    except InputError as error:
        return BadSet(name, f"{place}: {error}")
