"""A study's contents, to and from the fields of `Study`, which are also the keys of its file.

The fields name sets by their labels and tests by their places, and give one choice with each set's differences from
it. Only this module knows that.
"""

import contextlib
import dataclasses
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from viz.errors import InputError, notices
from viz.lab.pooling import pools_by_kind
from viz.lab.sets import BadSet, Sets
from viz.soil.names import listed
from viz.soil.own_models import EQUATION
from viz.soil.power import POWER_SUFFIX
from viz.soil.strength_kinds import UNDRAINED
from viz.soil.tests import Tests
from viz.study.choice import RANGE_ENDS, UNDRAINED_NAMES, Choice
from viz.study.contents import Contents, Pool, Selection, free_name
from viz.study.identities import Register, SetId, SetRecord, TestId, TestRecord, identified
from viz.study.panels import Display, Panel, SetReference, parted, with_lone_figures
from viz.study.pools import free_identity
from viz.study.remembered import sets_in

if TYPE_CHECKING:
    from viz.study.study import Study

CHOICE_FIELDS = tuple(each.name for each in dataclasses.fields(Choice))
PANEL_FIELDS = tuple(each.name for each in dataclasses.fields(Panel))


def _range_in(options: Mapping[str, Any]) -> dict[str, float]:
    return {name: options[name] for name in RANGE_ENDS if name in options}


def choice_in(study: "Study", own: Mapping[str, Any]) -> Choice:
    """The study's choice, with one set's `own` fields in place of the study's."""
    fields = {name: getattr(study, name) for name in CHOICE_FIELDS} | dict(own)
    if fields["model"].endswith(POWER_SUFFIX):
        fields |= {"model": fields["model"].removesuffix(POWER_SUFFIX), "envelope": "power"}
    if own.get("equation") and fields["model"] == "linear":
        fields["model"] = EQUATION
    if fields["characteristic_range"] is None:
        fields["characteristic_range"] = _range_in(study.options)
    fields["other_models"] = tuple(fields["other_models"])
    return Choice(**fields)


def for_undrained(choice: Choice, *, is_beside_drained: bool) -> Choice:
    """Beside drained sets, a held cohesion or phi is c′ or φ′. Among undrained sets alone it is c_u or φ_u."""
    own = {name: value for name, value in choice.held.items() if name in UNDRAINED_NAMES}
    others = {name: value for name, value in choice.held.items() if name not in own}
    if is_beside_drained:
        envelope = choice.envelope if choice.envelope == "power" else choice.asleep.envelope
        choice = choice.with_asleep(values=choice.asleep.values | others, envelope=envelope)
        return choice.replace(held=own, envelope="straight")
    if others.get("cohesion") == 0 and not others.get("phi"):  # It can only have been meant for c′.
        del others["cohesion"]
    return choice.replace(held=UNDRAINED.named(others) | own)


def _as_taken(contents: Contents, identity: SetId, choice: Choice) -> Choice:
    """A choice that is given for every set, as one of them takes it."""
    members = contents.pools[identity].members if identity in contents.pools else (identity,)
    read = [contents.found[name].item for member in members if (name := contents.names[member]) in contents.found]
    if not any(item.undrained for item in read):
        return choice
    return for_undrained(choice, is_beside_drained=contents.has_drained_sets)


def _stored_register(stored: Mapping[str, Any]) -> tuple[Register, dict[str, SetId]]:
    sets, identities = {}, {}
    for number, (label, own) in enumerate(stored.get("sets", {}).items()):
        identities[label] = SetId(number)
        files, tests, earlier = (tuple(own[key]) for key in ("files", "tests", "earlier"))
        sets[SetId(number)] = SetRecord(own["name"], None if own["is_gone"] else label, files, tests, earlier)
    records = {TestId(number): TestRecord(*test) for number, test in enumerate(stored.get("tests", ()))}
    return Register(sets, records), identities


class _Reader:
    """Gives each name in a study's fields its identity."""

    def __init__(self, study: "Study") -> None:
        self.study, self.stored = study, study.identities or {}
        # Places count a set's tests as they were when the fields were written.
        self.then, stored_identities = _stored_register(self.stored)
        self.register = identified(self.then, study.files, sets_in(study.files))
        present = {record.label: own for own, record in self.register.sets.items() if record.label is not None}
        self.identities = present | stored_identities

    def of_files(self, name: str) -> SetId:
        """A name that no set has is kept for a set that may come."""
        if name not in self.identities:
            self.identities[name] = SetId(max(self.register.sets, default=-1) + 1)
            self.register = Register(self.register.sets | {self.identities[name]: SetRecord(name)}, self.register.tests)
        return self.identities[name]

    def tests_of(self, identity: SetId) -> tuple[TestId, ...]:
        return (self.then.sets.get(identity) or self.register.sets[identity]).tests

    def at_places(self, name: str, members: Iterable[SetId]) -> frozenset[TestId]:
        places = set(self.study.left_out.get(name, ()))
        tests = (test for member in members for test in self.tests_of(member)) if places else ()
        return frozenset(test for place, test in enumerate(tests) if place in places)

    def pool(self, name: str, members: tuple[SetId, ...], also_out: Collection[TestId] = ()) -> Pool:
        left_out = self.at_places(name, members).union(also_out)
        samples = frozenset(own for own in members if self.tests_of(own) and left_out.issuperset(self.tests_of(own)))
        single = left_out.difference(*map(self.tests_of, samples))
        return Pool(name, members, single.union(self.stored.get("left_out_of_pools", {}).get(name, ())), samples)

    def contents(self) -> Contents:
        study = self.study
        pools = {
            SetId(-number): self.pool(name, tuple(map(self.of_files, members)))
            for number, (name, members) in enumerate(study.pools.items(), 1)
        }
        left_out = frozenset(self.stored.get("left_out", ())).union(
            *(self.at_places(name, [self.identities[name]]) for name in study.left_out if name in self.identities)
        )
        self.identities |= {pool.name: own for own, pool in pools.items() if pool.name not in self.identities}
        named = [study.set] if isinstance(study.set, str) else study.set or ()
        selection = Selection(tuple(map(self.reference, named)), study.depth, study.stratum, study.pool)
        typed = choice_in(study, {})
        contents = Contents(
            tuple(study.files), self.register, typed=typed, left_out=left_out, pools=pools, selection=selection
        )
        if study.pool and study.data:
            contents = self._with_asked_pools(contents)
        self._warn_of_unused(contents)
        for name in study.per_set:
            self.of_files(name)
        contents = contents.replace(register=self.register, display=self.display())
        return self._by_hand_for_the_chosen(self._with_choices(contents))

    def _warn_of_unused(self, contents: Contents) -> None:
        """A set that the study knows to be gone is no mistake, and nor are the tests of a file that cannot be read."""
        if not contents.found or any(isinstance(each.item, BadSet) for each in contents.found.values()):
            return
        for key in ("left_out", "per_set"):
            for name in sorted(getattr(self.study, key).keys() - self.identities.keys()):
                known = listed(list(contents.found), 8)
                notices.warning(f"{key} names {name!r}, which is not a set, so that is not used. The sets are {known}.")
        for name, places in self.study.left_out.items():
            count = len(self.tests_of(self.identities[name])) if name in contents.found else None
            if count is not None and (past := [place for place in places if not 0 <= place < count]):
                notices.warning(f"{name} has no test {past[0]} to leave out. Its tests count from 0 to {count - 1}.")

    def _with_choices(self, contents: Contents) -> Contents:
        given = {self.identities[name]: own for name, own in self.study.per_set.items()}
        choices = {
            identity: _as_taken(
                contents, identity, choice_in(self.study, given[identity]) if identity in given else contents.typed
            )
            for identity in contents.names
        }
        return contents.replace(choices=choices)

    def _with_asked_pools(self, contents: Contents) -> Contents:
        asked, sets, pooled = contents.selection.pool, contents.selected_among(Sets(contents.as_read.values())), {}
        for tests in pools_by_kind(sets, asked if isinstance(asked, str) else None, self.study.reading.by):
            if not tests.members:
                pooled[contents.identities[tests.name]] = tests
                continue
            name = free_name(tests.name, contents.found)
            members = tuple(contents.identities[member.name] for member in tests.members)
            identity = next((own for own, pool in contents.pools.items() if pool.name == name), free_identity(contents))
            rows = zip((test for member in members for test in contents.tests_in(member)), tests.used, strict=True)
            pool = self.pool(name, members, [test for test, used in rows if not used and test not in contents.left_out])
            pooled[identity] = tests if name == tests.name else tests.replace(name=name)
            pools = contents.pools | {identity: dataclasses.replace(pool, made=pooled[identity])}
            contents, self.identities[name] = contents.replace(pools=pools), identity
        return contents.replace(pooled=pooled)

    def _by_hand_for_the_chosen(self, contents: Contents) -> Contents:
        """The study's own values set by hand are for the chosen sets alone."""
        if self.study.by_hand is None or not self.study.data:
            return contents
        own = {self.identities[name] for name, fields in self.study.per_set.items() if "by_hand" in fields}
        with contextlib.suppress(InputError):
            own |= {contents.identities[item.name] for item in contents.chosen_sets.everything}
        choices = {
            identity: choice if identity in own else choice.replace(by_hand=None)
            for identity, choice in contents.choices.items()
        }
        return contents.replace(choices=choices)

    def reference(self, name: str) -> SetReference:
        return self.identities.get(name, name)

    def panel(self, fields: Mapping[str, Any]) -> Panel:
        panel = Panel(**fields)
        return panel.replace(set=self.reference(fields["set"])) if fields["set"] else panel

    def display(self) -> Display:
        study = self.study
        return parted(
            Display(
                figure=study.figure,
                alone={name: Panel(name, **own) for name, own in study.per_figure.items()},
                composed=tuple(map(self.panel, study.compose)),
                shelved=tuple(map(self.panel, study.shelved)),
                columns=study.columns,
                title=study.options.get("title") if study.compose_title is None else study.compose_title,
                with_chart=study.with_chart,
                all_sets=study.all_sets,
                overlaid=tuple(map(self.reference, study.overlaid_sets)),
                options=study.options,
                style=study.style,
                camera=study.camera,
            )
        )


def contents_of(study: "Study") -> Contents:
    return _Reader(study).contents()


def _kept_sets(contents: Contents) -> list[SetId]:
    """A set that is gone is kept while the user's choices have anything to do with it."""
    display = contents.display
    named = {member for pool in contents.pools.values() for member in pool.members}
    named |= {*display.overlaid, *(panel.set for panel in (*display.composed, *display.shelved))}  # type: ignore[arg-type]
    missing = contents.left_out - contents.register.present_tests
    return [
        identity
        for identity, record in contents.register.sets.items()
        if record.label is not None
        or identity in named
        or contents.choices[identity] != Choice()
        or not missing.isdisjoint(record.tests + record.earlier)
    ]


def _identities_field(contents: Contents, kept: list[SetId]) -> dict[str, Any] | None:
    """What names and places cannot say. It is None until a set or a test has gone or moved."""
    register, names = contents.register, contents.names
    records = {identity: register.sets[identity] for identity in kept}
    in_pools = {}
    for identity, pool in contents.pools.items():
        placed = {
            test for member in pool.members if member not in pool.left_out_samples for test in contents.tests_in(member)
        }
        in_pools[names[identity]] = pool.left_out - placed
    if not any(in_pools.values()) and not any(each.label is None or each.earlier for each in records.values()):
        return None
    tests = sorted({test for record in records.values() for test in record.tests + record.earlier})
    numbers = {test: number for number, test in enumerate(tests)}

    def numbered(own: Iterable[TestId]) -> list[int]:
        return [numbers[test] for test in own if test in numbers]

    sets = {
        names[identity]: {
            "name": record.name,
            "is_gone": record.label is None,
            "files": list(record.files),
            "tests": numbered(record.tests),
            "earlier": numbered(record.earlier),
        }
        for identity, record in records.items()
    }
    return {
        "tests": [list(register.tests[test]) for test in tests],
        "sets": sets,
        "left_out": sorted(numbered(contents.left_out - register.present_tests)),
        "left_out_of_pools": {name: sorted(numbered(own)) for name, own in in_pools.items() if own},
    }


def _choice_fields(contents: Contents, kept: list[SetId]) -> dict[str, Any]:
    """The first chosen set's choice is written as the study's own."""
    first: Tests | BadSet | None = None
    with contextlib.suppress(InputError):
        first = contents.first_chosen
    shared, usual_range = contents.choice_of(first), _range_in(contents.display.options)
    if first and _as_taken(contents, contents.identities[first.name], contents.typed) == shared:
        shared = contents.typed

    def fields(choice: Choice) -> dict[str, Any]:
        own = {name: getattr(choice, name) for name in CHOICE_FIELDS}
        return own | ({"characteristic_range": None} if choice.characteristic_range == usual_range else {})

    study_fields, per_set = fields(shared), {}
    for identity in (*kept, *contents.pools):
        name, choice = contents.names[identity], contents.choices[identity]
        is_shared = choice == _as_taken(contents, identity, shared)
        own = {} if is_shared else {key: value for key, value in fields(choice).items() if value != study_fields[key]}
        if shared.by_hand is not None and not (first and name == first.name):
            own["by_hand"] = choice.by_hand
        if own:
            per_set[name] = own
    return study_fields | {"per_set": per_set}


def _display_fields(contents: Contents) -> dict[str, Any]:
    display = contents.display

    def panel_fields(panel: Panel) -> dict[str, Any]:
        name = None if panel.set is None else contents.name_of(panel.set)
        return {"figure": panel.figure, "set": name} | panel.changes()

    alone = [display.alone[name] for name in sorted(display.alone)]
    per_figure = {panel.figure: panel.replace(axes={}, notes=(), moves={}).changes() for panel in alone}
    return {
        "figure": display.figure,
        "per_figure": {name: own for name, own in per_figure.items() if own},
        "compose": tuple(map(panel_fields, display.composed)),
        "shelved": tuple(map(panel_fields, display.shelved)),
        "columns": display.columns,
        "compose_title": None if display.title == display.options.get("title") else display.title or "",
        "with_chart": display.with_chart,
        "all_sets": display.all_sets,
        "overlaid_sets": tuple(map(contents.name_of, display.overlaid)),
        "options": display.options,
        "style": with_lone_figures(display.style, alone),
        "camera": display.camera,
    }


def fields_of(contents: Contents) -> dict[str, Any]:
    """All but the files, which `Study.with_files` sets."""
    names, selection, kept = contents.names, contents.selection, _kept_sets(contents)
    chosen = tuple(map(contents.name_of, selection.sets))
    present = [identity for identity in (*kept, *contents.pools) if not contents.is_gone(identity)]
    left_out = {names[identity]: list(contents.left_out_places(identity)) for identity in present}
    pools = {identity: pool for identity, pool in contents.pools.items() if pool.made is None}
    return {
        "set": chosen[0] if len(chosen) == 1 else chosen or None,
        "depth": selection.depth,
        "stratum": selection.stratum,
        "pool": selection.pool,
        "pools": {names[identity]: [names[member] for member in pool.members] for identity, pool in pools.items()},
        "left_out": {name: places for name, places in left_out.items() if places},
        "identities": _identities_field(contents, kept),
        **_choice_fields(contents, kept),
        **_display_fields(contents),
    }
