"""A set and a test keep their identities, whatever becomes of their names, rows and numbers."""

import random

import pytest
from pytest import approx

import viz
from viz.study.remembered import Files

BY_SOIL = viz.Reading(by="soil")


def table(rows, name="lab.csv"):
    lines = (f"{soil},{minor},{deviator}\n" for soil, minor, deviator in rows)
    return viz.Source(name, "soil,sigma3 (kPa),deviator stress (kPa)\n" + "".join(lines))


def reread(study, *groups):
    """By way of its file, so that whatever is asleep has to be written and read."""
    changed = study.holding(study.contents.with_files([Files((source,), reading) for source, reading in groups]))
    return viz.Study.from_json(changed.to_json())


def left_out(study):
    return sorted(float(value) for name in study.found for value in study.sets[name].measured[~study.sets[name].used])


ROWS = [(soil, minor, 2 * minor + start) for soil, start in (("A", 21), ("B", 47)) for minor in (50, 100, 200, 400)]


@pytest.mark.parametrize("seed", range(20))
def test_a_left_out_test_stays_out_through_any_edits_and_no_other_goes_out(seed):
    pick, rows, reading, removed = random.Random(seed), [list(row) for row in ROWS], BY_SOIL, []
    out = rows[1]
    study = viz.Study((table(rows),), reading, left_out={"A": [1]})
    for step in range(12):
        change = pick.choice(["insert", "remove", "restore", "correct", "move", "rename", "split"])
        if change == "insert":
            rows.insert(pick.randrange(len(rows)), [pick.choice(rows)[0], 500 + step, 1000 + 3 * step])
        elif change == "remove" and len(rows) > 5:
            removed.append(rows.pop(pick.randrange(len(rows))))
        elif change == "restore" and removed:
            rows.insert(pick.randrange(len(rows)), removed.pop())
        elif change == "correct":
            pick.choice(rows)[pick.choice([1, 2])] += 0.25
        elif change == "move":
            pick.shuffle(rows)
        elif change == "rename":
            old = pick.choice(rows)[0]
            for row in (row for row in rows if row[0] == old):
                row[0] = f"Soil {step}"
        elif change == "split":
            reading = viz.Reading() if reading.by else BY_SOIL
        study = reread(study, (table(rows), reading))
        assert left_out(study) == approx([out[2]] * any(row is out for row in rows)), (step, change)


def test_a_soil_that_is_renamed_a_cell_at_a_time_keeps_its_pool_and_model():
    rows = [list(row) for row in ROWS]
    study = viz.Study((table(rows),), BY_SOIL, pools={"Both": ["A", "B"]}, per_set={"A": {"held": {"phi": 25}}})
    for row in rows[:4]:
        row[0] = "Till"
        study = reread(study, (table(rows), BY_SOIL))
    assert (study.pools, len(study.sets["Both"])) == ({"Both": ["Till", "B"]}, 8)
    assert [study.fit(study.sets[name]).parameters["phi"].held for name in ("Till", "B")] == [True, False]


def test_soils_that_swap_their_names_keep_their_own_choices():
    study = viz.Study((table(ROWS),), BY_SOIL, per_set={"A": {"held": {"phi": 25}}})
    swapped = reread(study, (table([("BA"["AB".index(soil)], *rest) for soil, *rest in ROWS]), BY_SOIL))
    assert [swapped.fit(swapped.sets[name]).model.phi for name in "BA"] == approx([25, 30])


def test_a_namesake_in_another_file_does_not_take_a_missing_members_place():
    other = table([(soil, minor, deviator + 9) for soil, minor, deviator in ROWS], "other.csv")
    study = viz.Study((table(ROWS),), BY_SOIL, pools={"Both": ["A", "B"]}, left_out={"Both": [5]})
    away = reread(study, (other, BY_SOIL))
    assert "waits" in away.sets.bad[0].error and away.sets.keys() == ["A", "B"]
    back = reread(away, (other, BY_SOIL), (table(ROWS), BY_SOIL))
    assert back.pools == {"Both": ["A (2)", "B (2)"]}
    assert back.sets["Both"].measured[~back.sets["Both"].used] == approx([ROWS[5][2]])


def test_a_repeat_test_with_a_name_of_its_own_is_not_left_out_for_the_one_that_it_replaces():
    text = "specimen,sigma3 (kPa),deviator stress (kPa)\nS1,50,120\nS2,100,{}\nS3,200,420\n"
    study = viz.Study((viz.Source("lab.csv", text.format(900)),), left_out={"lab": [1]})
    assert left_out(reread(study, (viz.Source("lab.csv", text.format(220)), viz.Reading()))) == [220]
    assert left_out(reread(study, (viz.Source("lab.csv", text.format(220).replace("S2", "S4")), viz.Reading()))) == []


def test_a_pool_with_a_sets_name_gets_one_of_its_own():
    study = viz.Study((table(ROWS),), BY_SOIL, pool="A")
    assert {tests.name: len(tests) for tests in study.sets} == {"A": 4, "B": 4, "A 2": 8}


def test_a_study_in_which_nothing_has_gone_stores_no_identities():
    study = viz.Study((table(ROWS),), BY_SOIL, pools={"Both": ["A", "B"]}, left_out={"A": [1], "Both": [6]})
    assert study.holding(study.contents) == study


def test_the_command_pools_a_pool_again_with_what_it_left_out(run):
    rows = [*ROWS, ("C", 50, 130), ("C", 100, 235)]
    viz.Study((table(rows),), BY_SOIL, pools={"Both": ["A", "B"]}, left_out={"Both": [0, 1, 2, 3]}).save("s.json")
    assert "6 triaxial tests of 2 samples" in run("fit", "s.json", "--set", "Both", "--set", "C", "--pool")[1]


@pytest.mark.parametrize("has_names", [False, True])
def test_a_left_out_test_stays_out_when_its_file_returns_corrected_and_is_split_afterwards(has_names):
    def source(rows):
        if not has_names:
            return table(rows)
        lines = (f"ST-{place},{soil},{minor},{deviator}\n" for place, (soil, minor, deviator) in enumerate(rows))
        return viz.Source("lab.csv", "specimen,soil,sigma3 (kPa),deviator stress (kPa)\n" + "".join(lines))

    corrected, other = [ROWS[0], ("A", 100, 230), *ROWS[2:]], (table(ROWS[:4], "other.csv"), viz.Reading())
    study = reread(viz.Study((source(ROWS),), BY_SOIL, left_out={"A": [1]}), other)
    study = reread(study, other, (source(corrected), viz.Reading()))
    assert left_out(study) == left_out(reread(study, other, (source(corrected), BY_SOIL))) == [230]
