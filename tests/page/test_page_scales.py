"""The page's way past a scaled header and a spike. The synthetic soil has c′ 0 and φ′ 30°."""

import json

import numpy as np
from page_state import act, dropped, text_of
from plotly.io.json import to_json_plotly
from pytest import approx

from dash_app.actions.data import columns_of
from dash_app.views.import_panel import import_panel


def test_a_multiplier_is_answered_with_a_button():
    session = dropped({"a.csv": "sigma3 (kPa),Deviator stress (kPa) (x100)\n50,1\n100,2\n200,4\n"})
    assert any("is in 100 kPa" in text for text in text_of(json.loads(to_json_plotly(import_panel(session)))))
    session = act(session, "choice", "data unit", "deviator=100 kPa")
    assert session.tests.deviator == approx([100, 200, 400])
    assert columns_of(session, "data")[1].unit == "100 kPa"


def test_a_spike_is_passed_by_typing_the_failure():
    rows = [
        f"T{cell},{at},{cell},{450 if (cell, at) == (100, 10) else 0.4 * cell * at * np.exp(1 - at / 5)}"
        for cell in (50, 100, 200)
        for at in np.arange(0, 15, 0.5)
    ]
    session = dropped({"a.csv": "\n".join(["Specimen,Axial strain (%),sigma3 (kPa),Deviator stress (kPa)", *rows])})
    assert "take its failure at 5% strain" in session.fit.doubts[0]
    session = act(session, "failure", "data 1", "5")
    assert (session.fit.doubts, session.fit.model.phi) == ((), approx(30))
