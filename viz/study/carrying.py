"""When files are edited or read in another way, each choice stays with the test or the soil that it was made for."""

from collections.abc import Hashable, Iterator

from viz.soil.tests import Tests
from viz.study.study import Modelling, Study


def _identities(tests: Tests) -> list[Hashable]:
    """A log is known by its specimen's name, and a result by its row. In a pool, also by its sample."""
    own = tests.rows if len(tests.rows) == len(tests) and not (tests.paths or tests.shear_records) else tests.names
    return list(zip(tests.samples or [""] * len(tests), own, strict=True))


def _shared_tests(before: Tests, after: Tests) -> dict[int, int]:
    """The new place of each test that is in both. Under another set's name, a row must hold the same numbers too."""
    places = {identity: place for place, identity in enumerate(_identities(after))}
    shared = {at: places[identity] for at, identity in enumerate(_identities(before)) if identity in places}
    if before.name == after.name or after.paths or after.shear_records:
        return shared
    return {old: new for old, new in shared.items() if before.measured[old] == after.measured[new]}


def _predecessors(tests: Tests, old: Study, new: Study) -> Iterator[tuple[Tests, dict[int, int]]]:
    """The sets of the same files that its tests were in."""
    for before in old.sets:
        if before.name in old.found and tests.name in new.found:
            is_related = old.found[before.name].place == new.found[tests.name].place
            is_related &= before.name == tests.name or not _is_unchanged(before, new)
        else:
            is_related = before.name == tests.name
        if is_related and (shared := _shared_tests(before, tests)):
            yield before, shared


def _is_unchanged(before: Tests, new: Study) -> bool:
    return before.name in new.sets and len(new.sets[before.name]) == len(before)


def carried_left_out(old: Study, new: Study) -> dict[str, list[int]]:
    found = {}
    for tests in new.sets if old.left_out else ():
        pairs = _predecessors(tests, old, new)
        places = {shared[at] for before, shared in pairs for at in old.left_out.get(before.name, ()) if at in shared}
        if places:
            found[tests.name] = sorted(places)
    return found


def carried_modelling(old: Study, new: Study) -> dict[str, Modelling]:
    """A set under a new name has the model that its tests had, if they had one. A set that is gone may come back."""
    known = old.modelling_by_name()
    found = dict(known)
    for tests in (each for each in new.sets if each.name not in known):
        models = [known[before.name] for before, _ in _predecessors(tests, old, new)]
        are_alike = models and all(each == models[0] for each in models)
        found[tests.name] = models[0] if are_alike else Study().modelling(None)
    return found
