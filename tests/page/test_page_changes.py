"""In a study of several files, a change stays with its own set or panel, and its reverse restores everything.

Beside the page is a plain record of what the user chose, and each set must be a fresh `viz.fit` of that record.
A seeded sample runs by default, and many more sequences with UNSATVIZ_EVERY_CASE=1.
"""

import copy
import dataclasses
import functools
import random

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule
from made_up_lab import (
    EQUATION,
    SAMPLES,
    ags_text,
    as_tests,
    log_text,
    made_up_rows,
    sample_name,
    soils_text,
    table_text,
)
from routed_page import EVERY_CASE, Tab, difference, drawing_of, upload

import viz

SUCTIONS, STRESSES = (0, 50, 150, 400), (50, 150, 300)
LOGS = made_up_rows(7, 12, 30, stresses=(100, 200, 300, 400, 500, 600, 700))
PLACES = {sample_name(place): place for place in SAMPLES}
FIRST, SECOND, THIRD = PLACES
SOILS = ["Silt", "Clay"]
ROWS = {
    "spare": made_up_rows(8, 9, 27, SUCTIONS, STRESSES),
    "logs": LOGS[:6],
    "Silt": made_up_rows(9, 12, 29, SUCTIONS, STRESSES),
    "Clay": made_up_rows(10, 22, 24, SUCTIONS, STRESSES),
} | {name: SAMPLES[place] for name, place in PLACES.items()}
POOLS = {"Site": [FIRST, SECOND, THIRD], "Mixed": ["logs", FIRST], "Soils": SOILS}
UNSATURATED = [*SOILS, "Soils"]
# The values that a user holds or types, for each model that has them.
VALUES = {
    "linear": {"cohesion": 8, "phi_b": 9},
    "khalili": {"cohesion": 8, "air_entry": 60},
    "vilar": {"cohesion": 8, "ultimate_cohesion": 140},
    "equation": {"c": 8, "m": 0.6},
    "per-level": {},
}
CAN_CURVE = ["linear", "khalili", "vilar"]
CURVE = {"alpha": 0.02, "n": 1.6}
FIGURES = ["surface", "circles", "suction"]
PANELS = {"a": "circles", "b": "circles", "c": "surface"}


@dataclasses.dataclass
class Record:
    """What the user has said of one set."""

    name: str
    rows: list
    model: str = "linear"
    has_equation: bool = False
    is_curved: bool = False
    is_characteristic: bool = False
    has_curve: bool = False
    regression: str = "pq"
    held: dict = dataclasses.field(default_factory=dict)
    typed: dict = dataclasses.field(default_factory=dict)  # A value by hand, under its model.
    left_out: set = dataclasses.field(default_factory=set)  # Places in `rows`; or, of a pool, its samples.
    dropped: set = dataclasses.field(default_factory=set)

    @property
    def kept(self):
        return [place for place in range(len(self.rows)) if place not in self.dropped]

    @property
    def used(self):
        return [place for place in self.kept if place not in self.left_out]


class NoSuchChangeError(Exception):
    """The study as it stands gives no chance for this change."""


class Engineer:
    """Each change is a generator: it makes the change, yields, and then reverses it without Undo."""

    def __init__(self):
        self.records = {key: Record(key, list(ROWS.get(key, ()))) for key in [*ROWS, *POOLS]}
        self.steps, self.undue_notices, self.away, self.pick = [], [], set(), None
        self.tab = Tab().act(*map(self.file_of, ("spare", "logs", "Silt")), ("choice", "data by", "soil"))
        self.tab.act(self.file_of(FIRST), ("drawer", "sets"))
        for pool, members in POOLS.items():
            self.tab.act(("ticks", "", list(map(self.name, members))), ("pool",), ("rename-pool", "", pool))
        assert len(self.tab.act(("ticks", "", [])).sets) == len(self.records)
        self.numbers = self.read_numbers()

    def file_of(self, key, places=None):
        records = self.records
        if key == "logs":
            rows = records[key].rows
            return upload({f"log-{rows[n][1]}.csv": log_text(rows[n]) for n in places or range(len(rows))})
        if key in SOILS:
            return upload({"soils.csv": soils_text({records[soil].name: records[soil].rows for soil in SOILS})})
        if key in PLACES:
            return upload({"site.ags": ags_text({place: records[name].rows for name, place in PLACES.items()})})
        return upload({"spare.csv": table_text(records[key].rows)})

    def name(self, key):
        """The logs' name is the page's to choose."""
        if key != "logs":
            return self.records[key].name
        names = [name for name in self.tab.sets if name.startswith("log")]
        self.expect(len(names) == 1, f"the logs should be one set, and are {names}")
        return names[0]

    def expect(self, is_right, fault):
        if not is_right:
            steps = "".join(f"\n  {number}. {step}" for number, step in enumerate(self.steps, 1))
            raise AssertionError(f"After the last of these steps, {fault}{steps}")

    def one_of(self, choices):
        if not (choices := list(choices)):
            raise NoSuchChangeError
        return self.pick(choices)

    def a_set(self, keys=None, suits=lambda record: True):
        """The spare table is left plain, for the figures."""
        key = self.one_of(key for key in keys or list(self.records)[1:] if suits(self.records[key]))
        return key, self.records[key]

    def showing(self, key):
        return "set", "", self.name(key)

    def read_numbers(self):
        """By set: its row of the Sets tab, and its parameters if the row cannot hold them all."""
        numbers = {}
        for key in self.records.keys() - self.away:
            name = self.name(key)
            self.expect(name in self.tab.sets, f"{name} is gone. The sets are {list(self.tab.sets)}")
            fields = ["tests", "cohesion", "phi", *["phi_b"] * (key not in UNSATURATED)]
            numbers[key] = {field: self.tab.sets[name][field] for field in fields}
            if key in UNSATURATED or self.records[key].is_curved:
                numbers[key]["shown"] = self.tab.values(self.showing(key), ("figure", "", "kf"))
        return numbers

    def tests_of(self, key):
        record = self.records[key]
        if key in POOLS:
            return viz.pool(*(self.tests_of(member) for member in POOLS[key] if member not in record.left_out))
        return as_tests([record.rows[place] for place in record.used], key)

    def fresh_values(self, key):
        record = self.records[key]
        if record.model in record.typed:
            return record.typed[record.model]
        if record.model == "all":
            return {}
        try:
            fit = viz.fit(
                self.tests_of(key),
                record.model,
                hold={name: value for name, value in record.held.items() if name in VALUES[record.model]},
                equation=EQUATION if record.model == "equation" else None,
                envelope="power" if record.is_curved else "straight",
                characteristic=record.is_characteristic,
                regression=record.regression,
                retention=viz.VanGenuchten(**CURVE) if record.has_curve else None,
            )
        except viz.InputError:
            raise NoSuchChangeError from None
        return {name: estimate.value for name, estimate in fit.parameters.items() if estimate.value is not None}

    def do(self, step, *actions, changes=(), may_lose=None, may_say=None):
        """`changes` are the sets whose numbers may change. `may_lose` is what the page may say it has set aside."""
        self.steps.append(step)
        fresh = {key: self.fresh_values(key) for key in changes if key not in self.away}
        self.tab.act(*actions)
        self.expect(self.away or self.tab.messages in ("", may_say), f"the page refuses: {self.tab.messages}")
        before, self.numbers = self.numbers, self.read_numbers()
        for key in sorted((self.numbers.keys() & before.keys()) - set(changes)):
            where = difference(before[key], self.numbers[key])
            self.expect(not where, f"{key} has changed. Before and after, {where}")
        for key, values in fresh.items():
            counts = self.numbers[key]["tests"], len(self.tests_of(key))
            self.expect(counts[0] == counts[1], f"{key} has {counts[0]} tests in its fit, and not {counts[1]}")
            shown = self.numbers[key].get("shown", self.numbers[key])
            where = difference({name: shown.get(name) for name in values}, values, absolute=1e-3, relative=1e-3)
            self.expect(not where, f"{key} is not what was chosen. The page and a fresh fit, {where}")
        for notice in self.tab.notices:
            if not may_lose or may_lose not in notice or " and the " in notice:
                self.undue_notices.append(f"“{notice}” at step {len(self.steps)}")

    def check_notices(self):
        """This comes last, so that a notice does not hide a number that was lost."""
        self.expect(not self.undue_notices, f"no choice should be lost, but the page said {self.undue_notices}")

    def choose(self, key, step, *actions, **more):
        self.do(f"{key}: {step}", self.showing(key), *actions, changes=[key], **more)

    def change_tests(self, key, step, *actions, **more):
        holders = [pool for pool, members in POOLS.items() if key in members]
        self.do(f"{key}: {step}", self.showing(key), *actions, changes=[key, *holders], **more)

    def twice(self, change):
        """For a change that is its own reverse."""
        change()
        yield
        change()

    def take_model(self, key, model):
        record = self.records[key]
        is_new = model == "equation" and not record.has_equation
        record.model, record.has_equation = model, record.has_equation or is_new
        action = ("equation", "", EQUATION) if is_new else ("model", "", model)
        self.choose(key, f"{'type' if is_new else 'choose'} {model}", action)

    def look_at_model(self, key, models):
        before = self.records[key].model
        self.take_model(key, self.one_of(model for model in models if model != before))
        yield
        self.take_model(key, before)

    def choose_model(self):
        key, record = self.a_set(UNSATURATED)
        return self.look_at_model(key, CAN_CURVE if record.is_curved or record.is_characteristic else VALUES)

    def choose_best_model(self):
        key, _ = self.a_set(SOILS, lambda record: not record.is_curved and not record.typed)
        return self.look_at_model(key, ["all"])

    def leave_equation(self):
        return self.look_at_model(self.a_set(suits=lambda record: record.model == "equation")[0], CAN_CURVE)

    def leave_typed_model(self):
        return self.look_at_model(self.a_set(UNSATURATED, lambda record: record.typed)[0], CAN_CURVE)

    def leave_held_model(self):
        return self.look_at_model(self.a_set(UNSATURATED, lambda record: record.held)[0], CAN_CURVE)

    def tick(self, field, action):
        key, record = self.a_set(suits=lambda record: record.model in CAN_CURVE and not record.typed)

        def change():
            setattr(record, field, not getattr(record, field))
            self.choose(key, f"{action} {getattr(record, field)}", (action, "", getattr(record, field)))

        return self.twice(change)

    def curve_envelope(self):
        return self.tick("is_curved", "envelope")

    def tick_characteristic(self):
        return self.tick("is_characteristic", "characteristic")

    def choose_regression(self):
        key, record = self.a_set()

        def change():
            record.regression = "deviator" if record.regression == "pq" else "pq"
            self.choose(key, f"regress by {record.regression}", ("regression", "", record.regression))

        return self.twice(change)

    def hold_value(self, key=None, name=None):
        key, record = self.a_set(key and [key], lambda record: not record.typed and not record.is_characteristic)
        names = [name for name in VALUES.get(record.model, ()) if key in UNSATURATED or name == "cohesion"]
        # Once released, an air entry is fitted and no longer taken from the curve.
        name = name or self.one_of(name for name in names if name != "air_entry" or not record.has_curve)

        def change():
            if record.held.pop(name, None) is not None:
                self.choose(key, f"release {name}", ("hold", name, False))
                return
            value = record.held[name] = VALUES[record.model][name]
            self.choose(key, f"hold {name} at {value}", ("hold", name, True), ("parameter", name, str(value)))

        return self.twice(change)

    def type_value(self, key=None):
        key, record = self.a_set(
            key and [key], lambda it: VALUES.get(it.model) and not it.typed and not it.is_characteristic
        )
        name, value = list(VALUES[record.model].items())[-1]
        name, value = (name, value) if key in UNSATURATED and name not in record.held else ("phi", 26)
        record.typed[record.model] = {name: value}
        self.choose(key, f"type {name} {value}", ("parameter", name, str(value)))
        yield
        record.typed.clear()
        self.choose(key, "go back to the fit", ("refit",), may_lose="by hand")

    def add_retention_curve(self):
        key, record = self.a_set(UNSATURATED, lambda record: record.model != "all")

        def change():
            record.has_curve = not record.has_curve
            if record.has_curve:
                values = (("retention", name, str(value)) for name, value in CURVE.items())
                self.choose(key, "type a retention curve", ("retention", "curve"), *values)
            else:
                self.choose(key, "remove the retention curve", ("retention", "remove"), may_lose="retention curve")

        return self.twice(change)

    def leave_out_test(self, key=None):
        key, record = self.a_set([key] if key else list(ROWS)[1:])
        can_spare = len(record.used) > (10 if key in SOILS else 3)
        place = self.one_of(place for place in record.kept if can_spare or place in record.left_out)

        def change():
            record.left_out ^= {place}
            is_used = place not in record.left_out
            self.change_tests(key, f"use test {place} {is_used}", ("use", str(record.kept.index(place)), is_used))

        return self.twice(change)

    def leave_out_sample(self):
        record = self.records["Site"]
        sample = self.one_of(record.left_out or PLACES)

        def change():
            record.left_out ^= {sample}
            is_used = sample not in record.left_out
            self.choose("Site", f"use {sample} {is_used}", ("use-sample", sample, is_used))

        return self.twice(change)

    def drop_specimen(self):
        record = self.records["logs"]
        ends = [place for place in (0, 5) if place not in record.left_out]  # They give the set its name.
        place = self.one_of(place for place in ends if len(record.used) > 3 or place in record.dropped)

        def change():
            record.dropped ^= {place}
            is_kept = place not in record.dropped
            self.change_tests("logs", f"keep specimen {place} {is_kept}", ("keep", f"data {place}", is_kept))

        return self.twice(change)

    def correct_file(self, keys, *, with_new_log=False):
        key, record = self.a_set(keys, lambda record: not with_new_log or len(record.rows) < len(LOGS))
        place = self.one_of(record.used)
        row = record.rows[place]
        record.rows[place] = (*row[:2], round(row[2] * 1.03, 1))
        record.rows += LOGS[-1:] * with_new_log
        step = f"drop its file with test {place} corrected" + ", and a new log" * with_new_log
        self.change_tests(key, step, self.file_of(key, [place, *[-1] * with_new_log]), may_lose="the data")
        yield
        record.rows[place] = row
        self.change_tests(key, "drop its file as it was", self.file_of(key, [place]), may_lose="the data")
        if with_new_log:
            record.dropped.add(6)
            self.change_tests(key, "untick the new log", ("keep", "data 6", False))

    def correct_log(self):
        return self.correct_file(["logs"])

    def correct_log_and_add_one(self):
        return self.correct_file(["logs"], with_new_log=True)

    def correct_table(self):
        return self.correct_file(SOILS)

    def correct_ags(self):
        return self.correct_file(PLACES)

    def rename(self, keys, action_for):
        key, record = self.a_set(keys)

        def change():
            shown, record.name = self.showing(key), f"New {key.lower()}" if record.name == key else key
            self.do(f"{key}: rename it {record.name}", shown, action_for(key, record.name))

        return self.twice(change)

    def rename_pool(self):
        return self.rename(POOLS, lambda _, name: ("rename-pool", "", name))

    def rename_soil(self):
        count = len(ROWS["Silt"])
        return self.rename(
            SOILS,
            lambda key, name: (
                "cells",
                "",
                {"row": SOILS.index(key) * count, "column": 0, "text": f"{name}\n" * count},
            ),
        )

    def pool_again(self):
        site, count = self.name("Site"), self.numbers["Site"]["tests"] + self.numbers["logs"]["tests"]
        actions = [("ticks", "", [site, self.name("logs")]), ("pool",), ("rename-pool", "", "Wider")]
        afresh = "These sets' choices differ, so the pool starts afresh in those that differ."
        self.do("pool Site with the logs", *actions, ("ticks", "", []), may_say=afresh)
        pooled = self.tab.sets["Wider"]["tests"]
        self.expect(pooled == count, f"the new pool fits {pooled} tests, and its members {count}")
        yield
        self.do("remove that pool", ("set", "", "Wider"), ("remove-pool",), may_lose="the pool")

    def take_away(self, keys, step, *actions, **more):
        waiting = [pool for pool, members in POOLS.items() if set(keys) & set(members)]
        self.away = {*keys, *waiting}
        self.do(step, *actions, **more)
        for pool in waiting:
            row = self.tab.sets.get(self.name(pool))
            self.expect(row, f"the pool {pool} is gone")
            is_waiting = row["cohesion"] is None and "wait" in row["doubts"].lower()
            self.expect(is_waiting, f"{pool} lacks a member, but has c′ {row['cohesion']} and says “{row['doubts']}”")

    def bring_back(self, step, *actions):
        back, self.away = sorted(self.away), set()
        self.do(step, *actions, changes=back)

    def unsplit(self):
        self.take_away(SOILS, "unsplit the soils", self.showing("Silt"), ("choice", "data by", ""))
        yield
        self.bring_back("split the soils", ("set", "", "soils"), ("choice", "data by", "soil"))

    def remove_file(self, name, keys):
        (button,) = self.tab.having("aria-label", f"Remove {name}")
        self.take_away(keys, f"remove {name}", ("remove-files", button["data-key"]), may_lose="the data")
        yield
        self.bring_back(f"drop {name} again", self.file_of(keys[0]))

    def remove_other_file(self):
        return self.remove_file("spare.csv", ["spare"])

    def remove_pooled_file(self):
        return self.remove_file("site.ags", list(PLACES))

    def save_and_reopen(self):
        study = self.tab.download("study").decode()
        self.tab = Tab()
        self.do("save the study, and open it in a new tab", upload({"study.json": study}), ("drawer", "sets"))
        yield

    def edit_picture(self, place, step, actions, reverse, pictures):
        """`pictures` gives each figure or panel by its place."""
        before = pictures()
        self.do(f"{place}: {step}", *actions)
        after = pictures()
        for other in before:
            where = difference(before[other], after[other])
            self.expect(other == place or not where, f"{other} has changed too, at {where}")
        self.expect(difference(before[place], after[place]), f"{place} has not changed")
        yield
        self.do(f"{place}: reverse that", *reverse)
        where = difference(before, pictures())
        self.expect(not where, f"the picture is not as it was, at {where}")

    def edit_of(self, kind, figure, letter=""):
        """The actions that make an edit, and those that take it back."""
        axis = f"{letter}." * bool(letter) + ("suction" if figure == "suction" else "stress")
        in_hand = [("panel-in-hand", "", letter)] * bool(letter)
        if kind == "range":
            action = self.one_of([("axis", f"{axis} high", "900"), ("ranges", "", {axis: [20, 450]})])
            return [action], [("axis", f"{axis} low", ""), ("axis", f"{axis} high", "")]
        if kind == "note":
            at = {"stress": 100, "shear": 50} | ({"panel": letter} if letter else {})
            return [("add-note", "note", at)], [("note", "1 remove")]
        if self.one_of(["layer", "option"]) == "layer":
            return [*in_hand, ("layer", "envelopes", False)], [*in_hand, ("layer", "envelopes", True)]
        return [*in_hand, ("option", "max_stress", "1500")], [*in_hand, ("option", "max_stress", "")]

    def edit_figure(self, kind):
        figure = self.one_of(FIGURES if kind == "range" else FIGURES[:2])

        def pictures():
            shown = self.showing("spare")
            return {name: list(map(drawing_of, self.tab.charts(shown, ("figure", "", name)))) for name in FIGURES}

        shown = [self.showing("spare"), ("figure", "", figure)]
        actions, reverse = self.edit_of(kind, figure)
        return self.edit_picture(figure, actions, shown + actions, shown + reverse, pictures)

    def edit_panel(self, kind):
        self.do("compose a figure", self.showing("spare"), ("figure", "", "circles"), ("figure", "", "panels"))
        figures = [("panel", f"{place} figure", figure) for place, figure in enumerate(PANELS.values())]
        self.do(f"give it {PANELS}", *[("panel", "add")] * (len(PANELS) - len(self.tab.charts())), *figures)
        letter = self.one_of(PANELS)
        actions, reverse = self.edit_of(kind, PANELS[letter], letter)

        def pictures():
            return dict(zip(PANELS, map(drawing_of, self.tab.charts()), strict=True))

        yield from self.edit_picture(letter, actions, actions, reverse, pictures)
        self.do("go back to one figure", ("figure", "", "circles"))

    def range_of_figure(self):
        return self.edit_figure("range")

    def note_on_figure(self):
        return self.edit_figure("note")

    def option_of_figure(self):
        return self.edit_figure("option")

    def range_of_panel(self):
        return self.edit_panel("range")

    def note_on_panel(self):
        return self.edit_panel("note")

    def option_of_panel(self):
        return self.edit_panel("option")

    def keep(self, change):
        next(getattr(self, change)())
        self.check_notices()

    def try_out(self, change):
        key = self.one_of(self.records)

        def everything():
            charts = self.tab.charts(self.showing(key), ("figure", "", "circles"))
            return {"numbers": self.numbers, f"circles of {key}": list(map(drawing_of, charts))}

        before = everything()
        for _ in getattr(self, change)():
            pass
        where = difference(before, everything())
        self.expect(not where, f"the reverse has not restored the study. Before and after, {where}")
        self.check_notices()


LASTING = ["choose_model", "curve_envelope", "tick_characteristic", "choose_regression", "hold_value", "type_value"]
LASTING += ["add_retention_curve", "leave_out_test", "leave_out_sample", "drop_specimen", "rename_pool", "rename_soil"]
LASTING += ["correct_log", "correct_log_and_add_one", "correct_table", "correct_ags", "save_and_reopen"]
LASTING += ["choose_best_model", "leave_equation", "leave_typed_model", "leave_held_model"]
PASSING = ["pool_again", "unsplit", "remove_other_file", "remove_pooled_file"]
PASSING += ["range_of_figure", "note_on_figure", "option_of_figure", "range_of_panel", "note_on_panel"]
PASSING += ["option_of_panel"]


@functools.cache
def _at_work():
    engineer = Engineer()
    engineer.pick = lambda choices: choices[0]
    engineer.take_model("Silt", "vilar")
    engineer.take_model("Clay", "equation")
    next(engineer.hold_value("Silt", "ultimate_cohesion"))
    next(engineer.hold_value("logs"))
    next(engineer.type_value("Soils"))
    next(engineer.leave_out_test(SECOND))
    engineer.pick = lambda choices: choices[-1]
    engineer.keep("leave_out_sample")
    return engineer


def at_work():
    """Four drops of files and three pools, with some choices made already, so that there is something to lose."""
    return copy.deepcopy(_at_work())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5 if EVERY_CASE else 1))
@pytest.mark.parametrize("change", LASTING + PASSING)
def test_a_change_touches_nothing_else_and_its_reverse_restores_everything(change, seed):
    engineer = at_work()
    engineer.pick = random.Random(f"{change} {seed}").choice if seed else lambda choices: choices[0]
    engineer.try_out(change)
    assert len(engineer.steps) > len(_at_work().steps)


class Changes(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.engineer = at_work()

    def attempt(self, way, change, data):
        """A change that the tests cannot bear, such as a curve through too few, is not made."""
        engineer = copy.deepcopy(self.engineer)
        engineer.pick = lambda choices: data.draw(st.sampled_from(choices))
        try:
            way(engineer, change)
        except NoSuchChangeError:
            return
        self.engineer = engineer

    @rule(change=st.sampled_from(LASTING), data=st.data())
    def keep(self, change, data):
        self.attempt(Engineer.keep, change, data)

    @rule(change=st.sampled_from(LASTING + PASSING), data=st.data())
    def try_out(self, change, data):
        self.attempt(Engineer.try_out, change, data)


# The message lists the steps, and shrinking them would take many minutes.
TestChanges = pytest.mark.slow(pytest.mark.timeout(3600 if EVERY_CASE else 300)(Changes.TestCase))
TestChanges.settings = settings(
    max_examples=40 if EVERY_CASE else 3, stateful_step_count=15 if EVERY_CASE else 6, phases=[Phase.generate]
)
