"""How a file was read takes a few lines, and what is unused or assumed has lines of its own."""

import copy
import pickle

import viz
from viz.lab.brief import in_brief

TABLE = "Job,17\nsigma3,deviator,Depth (m)\n50,100,2\n100,200,3\n150,,4\n200,400,5\n"


def test_a_tidy_log_takes_two_lines_that_name_each_column():
    brief = in_brief(viz.read("example:undrained-logs").notes)
    columns, steps = brief.routine
    assert not brief.unused and not brief.doubts
    for header in ("specimen", "cell pressure (kPa)", "deviator stress (kPa)", "axial strain (%)"):
        assert f"'{header}'" in columns
    assert "'pore pressure (kPa)' as the pore water pressure" in columns
    assert "taken as saturated" in steps and "reduced by the pore pressure" in steps and "peak" in steps


def test_what_is_unused_or_assumed_stands_apart():
    brief = in_brief(viz.read(TABLE).notes)
    assert brief.unused == ["Not used: 'Depth (m)'; row 1 above the table."]
    assert brief.doubts == [
        "Units are assumed: 'sigma3', 'deviator' in kPa (no unit is named).",
        "Skipped row 5: it has no value for 'deviator'.",
    ]


def test_a_unit_that_overrules_the_header_is_told():
    tests = viz.read("Normal stress (kPa),Shear stress (kPa)\n5,4\n10,7\n", unit={"shear_stress": "psi"})
    assert "'Shear stress (kPa)' as the shear stress at failure in psi" in in_brief(tests.notes).routine[0]


def test_notes_survive_copying():
    notes = viz.read(TABLE).notes
    assert in_brief(copy.deepcopy(notes)) == in_brief(pickle.loads(pickle.dumps(notes))) == in_brief(notes)
