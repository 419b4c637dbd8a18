"""Reading the rows that a user points at."""

import random

import pytest
from refusals import refused

import viz
from viz.lab.editing import Cells

TWO_TABLES = """Synthetic tests
sigma3 (kPa),sigma1 (kPa)
50,150
100,300

normal stress,shear stress
(kPa),(MPa)
40,0.02
80,0.04
120,0.06
"""
FORCES = "stroke (mm),load (N)\n" + "".join(f"{n / 2},{min(n, 8) * 45}\n" for n in range(14))


def test_each_of_two_tables_can_be_read():
    assert viz.read(TWO_TABLES, last_row=4).sigma3.tolist() == [50, 100]
    for rows in ({"first_row": 6}, {"first_row": 8}, {"header_row": 6, "first_row": 8}):
        assert viz.read(TWO_TABLES, **rows).measured == pytest.approx([20, 40, 60])
    tests = viz.read(TWO_TABLES, header_row=6, first_row=9, last_row=10)
    assert tests.measured == pytest.approx([40, 60])
    assert any("Only rows 9 to 10" in note for note in tests.notes)


@pytest.mark.parametrize("seed", range(30))
def test_any_block_of_numbers_is_read_as_pointed_at(seed):
    draw = random.Random(seed)
    separator, has_header = draw.choice(",;\t"), draw.random() < 0.5

    def junk():
        kinds = [[], ["Rig 4"], ["7", "8", "9", "10"], ["a", "b"], ['"two\nlines"', "x"]]
        return [draw.choice(kinds) for _ in range(draw.choice([0, 3, 400]))]

    above, stresses = junk(), draw.sample(range(10, 900), 4)
    head = [["p one", "p two", "p three"]] * has_header
    rows = [*above, *head, *(["1", str(each), str(3 * each)] for each in stresses), *junk()]
    first = len(above) + len(head) + 1
    tests = viz.read(
        "\n".join(map(separator.join, rows)) + "\n",
        columns={"sigma3": 2, "sigma1": 3},
        unit="kPa",
        header_row=first - 1 if has_header else 0,
        first_row=first,
        last_row=first + 3,
    )
    assert (tests.sigma3.tolist(), tests.deviator.tolist()) == (stresses, [2 * each for each in stresses])


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ({"first_row": 99}, "only 10 rows"),
        ({"first_row": 5, "last_row": 4}, "above the first"),
        ({"header_row": 6, "first_row": 3}, "not under the header"),
        ({"first_row": 5, "last_row": 7}, "hold no numbers"),
        ({"header_row": 5, "first_row": 8}, "row 5 is empty"),
        ({"last_row": 0}, "whole number from 1"),
    ],
)
def test_rows_that_cannot_be_meant_are_refused(rows, said):
    with refused(said):
        viz.read(TWO_TABLES, **rows)


def test_the_kind_of_test_settles_what_a_force_is():
    with refused("no column gives the normal stress"):
        viz.read(FORCES, test="shear-box", columns={"displacement": 1})
    with refused("no column gives the confining stress"):
        viz.read(FORCES, test="triaxial", columns={"displacement": 1})
    with refused("those of a triaxial test"):
        viz.read(TWO_TABLES, last_row=4, test="shear-box")


def test_a_table_that_is_read_in_part_is_not_edited():
    assert Cells.of(viz.Source("a.csv", TWO_TABLES), viz.Reading(last_row=4)) is None
