"""Strength tests with a water content or degree of saturation, and no suction."""

import numpy as np
import pytest
from figure_parts import words
from pytest import approx

import viz
from viz.lab.sets import Sets
from viz.reporting import document_of, tables

SUCTION, STRESS = np.repeat([0, 50, 100, 200], 3), np.tile([50, 100, 200], 4)
POINTS = np.array([0, 5, 10, 20, 40, 80, 150, 300, 600, 1500])


def saturation(suction):
    return (1 + (0.02 * suction) ** 2) ** -0.5


def soil(**wetness):
    shear = 12 + STRESS * np.tan(np.radians(29)) + SUCTION * np.tan(np.radians(16))
    return viz.Tests(net_stress=STRESS, shear_stress=shear, **wetness)


def curve(header="Degree of saturation", full=1.0):
    return viz.fit_retention(viz.read_retention({"Suction (kPa)": POINTS, header: full * saturation(POINTS)}))


BY_SATURATION, WATER = soil(saturation=saturation(SUCTION)), 0.4 * saturation(SUCTION)


@pytest.mark.parametrize("tests", [BY_SATURATION, soil(water_content=WATER)])
def test_they_are_not_called_saturated_in_silence(tests):
    [doubt] = viz.fit(tests).doubts
    assert "--swcc FILE" in doubt.for_command and "--column suction=none" in doubt.for_command
    assert doubt.kind == "doubt"


def test_saturated_undrained_and_measured_tests_raise_no_doubt():
    triaxial = {"sigma3": [50, 100], "deviator": [100, 200], "water_content": 0.3}
    for tests, notes in (
        (soil(saturation=0.96, water_content=0.3), 0),
        (soil(suction=SUCTION, water_content=WATER), 0),
        (viz.Tests(**triaxial, undrained=True), 1),
        (viz.Tests(**triaxial, pore_pressure=20), 1),
    ):
        fit = viz.fit(tests, retention=curve("Water content", 0.4))
        assert (fit.tests, fit.doubts, len(fit.notes)) == (tests, (), notes)


@pytest.mark.parametrize(
    ("tests", "header", "full", "is_unsure"),
    [
        (BY_SATURATION, "Degree of saturation", 1, False),
        (BY_SATURATION, "Volumetric water content", 0.4, False),
        (soil(water_content=WATER, water_basis="gravimetric"), "Gravimetric water content", 0.4, False),
        (soil(water_content=WATER), "Volumetric water content", 0.4, True),
    ],
)
def test_suctions_are_read_off_a_curve_of_the_same_kind(tests, header, full, is_unsure):
    fit = viz.fit(tests, retention=curve(header, full))
    assert fit.tests.suction == approx(SUCTION, abs=0.1)
    assert (fit.model.cohesion, fit.model.phi, fit.model.phi_b) == approx((12, 29, 16), abs=0.05)
    assert not fit.doubts and "leave out the curve's own error" in fit.warnings[0]
    assert any("of one kind" in warning for warning in fit.warnings) == is_unsure


@pytest.mark.parametrize(
    ("header", "full", "why"),
    [("Degree of saturation", 1, "is of degree of saturation"), ("Volumetric water content", 0.4, "is gravimetric")],
)
def test_a_curve_of_another_kind_is_not_used(header, full, why):
    fit = viz.fit(soil(water_content=WATER, water_basis="gravimetric"), retention=curve(header, full))
    assert not fit.tests.has_suction and why in fit.doubts[0]


@pytest.mark.parametrize(("value", "why"), [(0.002, "is drier"), (0.6, "far wetter"), (np.nan, "is missing")])
def test_a_water_content_off_the_curve_stops_the_fit_until_it_is_left_out(value, why):
    tests, retention = soil(water_content=np.r_[WATER[:-1], value]), curve("Water content", 0.4)
    with pytest.raises(viz.InputError, match=f"Test 12.* {why}"):
        viz.fit(tests, retention=retention)
    assert viz.fit(tests.without(11), retention=retention).model.phi_b == approx(16, abs=0.05)


def test_a_comparison_infers_them_too():
    found = viz.compare(BY_SATURATION, retention=viz.VanGenuchten(0.02, 2))
    assert len(found.fits) > 1 and all(fit.tests.suction == approx(SUCTION) for fit in found.fits)


def test_they_are_marked_everywhere():
    fit = viz.fit(BY_SATURATION, retention=curve())
    for draw in (viz.failure_surface, viz.mohr_circles, viz.suction_envelope, viz.chi_curve, viz.strength_contours):
        assert "Suctions inferred" in words(draw(fit))
    assert any("Inferred" in trace.hovertext[0] for trace in viz.mohr_circles(fit).data if trace.hovertext)
    assert fit.to_dict()["suction_inferred"] and not viz.fit(BY_SATURATION).to_dict()["suction_inferred"]
    document = document_of(fit)
    assert "Inferred <i>ψ</i> (kPa)" in tables.tests_table(document.results[0]).headers
    assert "inferred" in document.pictures[0].caption


def test_a_study_infers_them_and_keeps_a_set_that_is_off_the_curve(monkeypatch):
    dry = soil(saturation=np.r_[saturation(SUCTION)[:-1], 0.001]).replace(name="Dry")
    monkeypatch.setattr("viz.study.remembered._sets", lambda *_: Sets([BY_SATURATION, dry]))
    study = viz.Study((viz.Source("tests.csv", ""),), retention_held={"alpha": 0.02, "n": 2})
    assert study.tests.suction == approx(SUCTION) and study.fit().tests is study.tests
    with pytest.raises(viz.InputError, match="is drier"):
        study.fit(study.sets["Dry"])
    assert study.replace(left_out={"Dry": [11]}).sets["Dry"].is_suction_inferred


@pytest.mark.parametrize(
    ("header", "basis"), [("w (%)", "gravimetric"), ("θ (%)", "volumetric"), ("Water content (%)", "")]
)
def test_the_header_gives_the_basis_to_results_logs_and_pools(header, basis):
    results = viz.read({"Net stress (kPa)": [50, 100], "Shear stress (kPa)": [40, 70], header: [20, 25]})
    strain = np.linspace(0, 10, 40)
    log = viz.read(
        {"Axial strain (%)": strain, "σ3 (kPa)": 100, "Deviator stress (kPa)": 200 * np.tanh(strain), header: 20}
    )
    assert log.paths
    pooled = viz.pool(soil(water_content=WATER), results)
    assert {tests.water_basis for tests in (results, results.without(0), log, pooled)} == {basis}


def test_an_unknown_basis_is_refused():
    with pytest.raises(viz.InputError, match="gravimetric, volumetric"):
        soil(water_content=WATER, water_basis="by mass")
