"""What a notebook shows."""

import numpy as np
from samples import example, peak_fit

import viz
from viz.lab.sets import BadSet, Sets

TAG = "<script>alert(1)</script>"


def test_a_users_text_is_escaped():
    tests = example("nonlinear").replace(name=TAG, names=[TAG] * 12, notes=[TAG])
    for shown in (tests, Sets([tests, BadSet(TAG, TAG)]), viz.fit(tests)):
        assert "<script" not in shown._repr_html_() and "&lt;script&gt;" in shown._repr_html_()


def test_a_fit_shows_its_values_with_doubts_first():
    shown = viz.fit(example("nonlinear").replace(reported={"phi": 40}))._repr_html_()
    assert shown.index("Doubt:") < shown.index(">20.34<") < shown.index("Warning:")


def test_a_long_table_is_cut_short_with_a_count():
    shown = viz.Tests(net_stress=np.arange(1, 2001), shear_stress=50)._repr_html_()
    assert shown.count("<tr>") == 31 and "30 of 2,000" in shown


def test_the_other_results_show():
    assert "ΔAICc" in viz.compare(example("nonlinear"))._repr_html_()
    assert "No model can be ranked" in viz.compare(example("triaxial"))._repr_html_()
    assert "air-entry value" in peak_fit().retention._repr_html_()
    assert "Nearest bilinear" in viz.slope_table(peak_fit())._repr_html_()
    assert "0 sets" in Sets([])._repr_html_()
