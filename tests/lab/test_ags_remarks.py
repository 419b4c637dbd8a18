"""A laboratory's remark on a stage, in a synthetic file."""

import pytest
from pytest import approx

import viz

FILE = """"GROUP","TRET"
"HEADING","LOCA_ID","SAMP_TOP","TRET_TESN","TRET_CELL","TRET_PWPF","TRET_DEVF","TRET_REM"
"UNIT","","m","","kPa","kPa","kPa",""
"DATA","BH1","2.00","1","400","350","100",""
"DATA","BH1","2.00","2","450","350","200",""
"DATA","BH1","2.00","3","550","350","300","{}"
"""


@pytest.mark.parametrize(("remark", "is_doubt"), [("Membrane leaked", True), ("No leak was seen", False)])
def test_a_remark_is_quoted_and_one_that_disowns_its_stage_is_a_doubt(tmp_path, remark, is_doubt):
    (tmp_path / "site.ags").write_text(FILE.format(remark))
    tests = viz.read(tmp_path / "site.ags")
    assert any(remark in note for note in tests.notes)
    assert any(remark in doubt for doubt in viz.fit(tests).doubts) == is_doubt
    without = viz.fit(tests.without("Stage 3"))
    assert (without.model.phi, without.doubts) == (approx(30), ())
