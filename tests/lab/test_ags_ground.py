"""What an AGS file says beside its stresses: depths, strata, saturation and suction."""

import re

import pytest
from samples import DATA

import viz

FEET, DRY = ((DATA / "cases" / name).read_text() for name in ("feet.ags", "not-saturated.ags"))
SUCT = """
"GROUP","SUCT"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SPEC_REF","SPEC_DPTH","SUCT_MC","SUCT_VAL"
"UNIT","","m","","","","","m","%","kPa"
"DATA","B1","1.00","1","U","","1","1.00","20","50"
"DATA","B1","2.00","2","U","","1","2.00","17","310"
"""


@pytest.fixture
def written(tmp_path):
    def write(text, name="site.ags"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize("unit", ["ft", "Feet", "ft bgl"])
def test_feet_become_metres_and_the_formation_is_the_stratum(written, unit):
    tests = viz.read(written(FEET.replace('"ft"', f'"{unit}"')))
    assert (tests.name, tests.origin.depth, tests.origin.stratum) == ("B1 9.14 m shear box", 9.14, "Grey Clay")
    assert "Depths are converted from ft to m." in tests.notes


@pytest.mark.parametrize(("unit", "top", "base"), [("ft", "30", "50"), ("m", "9.14", "15"), ("", "30", "50")])
def test_a_sample_on_a_boundary_is_in_the_lower_layer_in_any_units(written, unit, top, base):
    layers = f'"DATA","B1","0","{top}","Sand"\n"DATA","B1","{top}","{base}","Grey Clay"'
    text = FEET.replace('"DATA","B1","0","50","Grey Clay"', layers).replace('"ft","ft"', f'"{unit}","{unit}"')
    assert viz.read(written(text)).origin.stratum == "Grey Clay"


def test_an_unknown_unit_of_depth_is_not_passed_over(written):
    assert any("'fathom', which was not" in note for note in viz.read(written(FEET.replace("ft", "fathom"))).notes)


def test_an_unsaturated_specimen_gets_the_doubt_that_a_table_gets(written):
    table = "Net cell pressure (kPa),Deviator stress (kPa),Degree of saturation (%)\n50,251,55\n100,354,55\n150,459,55"
    [doubt] = viz.fit(viz.read(written(table, "same.csv"))).doubts
    assert viz.fit(viz.read(written(DRY))).doubts == (doubt,)
    assert not viz.fit(viz.read(written(DRY), columns={"suction": "none"})).doubts
    curve = viz.VanGenuchten(alpha=0.02, n=1.6, theta_s=1, theta_r=0)
    inferred = viz.fit(viz.read(written(DRY)), retention=curve, hold={"cohesion": 0})
    assert curve.water_content(inferred.tests.suction) == pytest.approx(0.55)
    assert not inferred.doubts


@pytest.mark.parametrize("saturation", ["98", "0", ""])
def test_a_saturated_specimen_gets_no_doubt(written, saturation):
    tests = viz.read(written(DRY.replace('"55","0.20","Not saturated"', f'"{saturation}","0.97","Back pressure"')))
    assert not viz.fit(tests).doubts
    assert not any("saturated" in note for note in tests.notes)


@pytest.mark.parametrize(("cells", "sign"), [('"","0.20",""', "TRET_BVAL is 0.2"), ('"","","Unsaturated"', "TRET_SAT")])
def test_other_signs_of_an_unsaturated_specimen_are_told(written, cells, sign):
    path = written(DRY.replace('"55","0.20","Not saturated"', cells))
    [doubt] = viz.fit(viz.read(path)).doubts
    assert doubt.startswith(sign)
    assert not viz.fit(viz.read(path, **doubt.remedies[0].options)).doubts


def test_a_file_of_suctions_says_what_it_holds(written):
    with pytest.raises(viz.InputError, match=r"no shear tests.*2 suctions from 2 samples \(50 kPa, 310 kPa\)"):
        viz.read(written(SUCT))


def test_a_samples_suction_is_named_as_unused(written):
    tests = viz.read(written(DRY + SUCT))
    assert not tests.has_suction
    assert any(note.startswith("Not used: this sample's suction in SUCT (50 kPa)") for note in tests.notes)


def test_an_ags_file_is_not_taken_for_a_table_of_retention(written):
    with pytest.raises(viz.InputError, match=r"no retention curve.*2 suctions from 2 samples") as refusal:
        viz.read_retention(written(SUCT))
    headers = re.findall(r"'([^']+\))'", str(refusal.value))
    table = written(",".join(headers) + "\n50,20\n310,17\n900,12\n", "curve.csv")
    assert list(viz.read_retention(table).water) == pytest.approx([0.20, 0.17, 0.12])
    with pytest.raises(viz.InputError, match=r"no retention curve\. Give a table"):
        viz.read_retention(written(DRY))
