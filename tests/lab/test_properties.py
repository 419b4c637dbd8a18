"""What a test has beside its stresses: its void ratio, strain, stiffness and dilation."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from samples import real

import viz
from viz import geometry
from viz.lab.grid.sources import EXAMPLE_FOLDER
from viz.lab.meaning.headers import meaning_of


def made(name, **more):
    known = {"void_ratio": [0.7, 0.6], "strain": [2, 3], "e50": [9e3, 12e3], "dilation": [8, np.nan]}
    return viz.Tests(name=name, sigma3=[50, 100], deviator=[110, 210], **known | more)


def test_properties_follow_their_tests_through_a_subset_and_a_pool():
    pooled = viz.pool(made("A").subset(np.array([False, True])), made("B", void_ratio=np.nan).without(0))
    np.testing.assert_equal(pooled.void_ratio, [0.6, np.nan, np.nan])
    np.testing.assert_equal(pooled.strain, [3, 2, 3])
    np.testing.assert_equal(pooled.e50, [12e3, 9e3, 12e3])
    np.testing.assert_equal(pooled.dilation, [np.nan, 8, np.nan])


def test_critical_strengths_pool_only_with_their_like():
    assert viz.pool(made("A", is_critical=True), made("B", is_critical=True)).strength == "triaxial critical"
    with pytest.raises(viz.InputError, match="1 triaxial and 1 triaxial critical"):
        viz.pool(made("A"), made("B", is_critical=True))


@pytest.mark.parametrize("header", ["Void ratio", "e", "e [-]", "Voids ratio, e", "Porenzahl", "Índice de vazios"])
def test_headers_of_a_void_ratio(header):
    assert meaning_of(header) == ("void_ratio",)


@pytest.mark.parametrize("header", ["E (MPa)", "e (%)", "e0", "Initial void ratio"])
def test_headers_that_are_no_void_ratio_at_failure(header):
    assert "void_ratio" not in meaning_of(header)


def test_a_table_of_results_gives_its_void_ratios_and_strains(tmp_path):
    file = tmp_path / "peat.csv"
    file.write_text("sigma3,deviator,Void ratio,Strain at failure (%)\n50,110,4.2,3\n100,210,,5\n200,400,3.1,8\n")
    tests = viz.read(file, layout="results")
    np.testing.assert_equal(tests.void_ratio, [4.2, np.nan, 3.1])
    np.testing.assert_allclose(tests.strain, [3, 5, 8])


@pytest.mark.parametrize(
    ("header", "cells"), [("Void ratio (%)", (0.8, 0.7)), ("Void ratio (%)", (80, 70)), ("e", (80, 70))]
)
def test_a_void_ratio_is_read_in_percent_only_where_it_can_be(header, cells):
    tests = viz.read({"sigma3": [50, 100], "deviator": [110, 210], header: cells})
    assert tests.void_ratio == approx([0.8, 0.7])


def test_the_programme_has_the_stiffness_and_dilation_that_it_was_made_with():
    peak, critical = viz.read_sets("example:drained-programme", strength="both")
    (at,) = peak.places_of("CD-s300-c50")
    assert (peak.strain[at], critical.strain[at]) == approx((2.6, 25))
    assert (critical.void_ratio[at], critical.saturation[at]) == approx((0.6438, 0.4162))
    for tests in (peak, critical):
        assert tests.e50[at] == approx(59_050, abs=1)
        assert tests.dilation[at] == approx(12.6, abs=0.05)


@pytest.mark.parametrize("travel", ["Axial strain (%)", "Horizontal displacement (mm)"])
@pytest.mark.parametrize(("failure", "at"), [("peak", 6), ("critical", 12), ("chosen", 4.5)])
def test_every_channel_is_taken_from_the_row_of_failure(travel, failure, at):
    x = np.arange(13.0)
    held, measured = ("sigma3", "deviator") if "strain" in travel else ("normal stress", "shear stress")
    log = {
        travel: ["" if value in (2, 3) else value for value in x],
        held: [100] * 13,
        measured: 200 - 200 * (1 - x / 6) ** 2 * np.where(x < 6, 1, 0.1),
        "suction": 80 - x,
        "void ratio": 0.9 - x / 100,
        "Sr": 0.6 + x / 50,
        "Water content (%)": 20 + x,
    }
    rule = {"chosen": "strain=4.5" if "strain" in travel else "displacement=4.5"}.get(failure, failure)
    tests = viz.read(log, failure=rule)
    found = np.concatenate([tests.suction, tests.void_ratio, tests.saturation, tests.water_content])
    assert found == approx([80 - at, 0.9 - at / 100, 0.6 + at / 50, 0.2 + at / 100])
    (curve,) = tests.paths or tests.shear_records
    assert curve.void_ratio == approx(0.9 - (80 - curve.suction) / 100)


def test_thinning_keeps_the_extremes_of_every_channel():
    x, saturation = np.linspace(0, 10, 5000), np.full(5000, 0.5)
    saturation[[1230, 1234]] = np.nan, 0.9
    assert 1234 in geometry.thin(viz.StressPath("A", x, 10 * x, 0 * x, 0 * x, saturation=saturation))


@given(st.floats(0.3, 1.5), st.floats(0.1, 0.9), st.sampled_from([100, 400, 3000]), st.integers(0, 999))
def test_stiffness_and_dilation_stand_noise(half_strain, rate, count, seed):
    """The noise is that of a laboratory's rougher logs: 0.3% of the strength, and 0.02% of volume strain."""
    noise, x = np.random.default_rng(seed).normal, np.linspace(0, 20, count)
    deviator = 400 * (1 - 2 ** (-x / half_strain)) + noise(0, 1.2, count) * (x > 0)
    volume = -rate * 5 * (np.tanh((x - 7) / 5) + np.tanh(1.4)) + noise(0, 0.02, count)
    tests = viz.read({"strain (%)": x, "sigma3": [100] * count, "deviator": deviator, "volume strain (%)": volume})
    assert tests.e50[0] == approx(100 * 200 / half_strain, rel=0.06)
    assert tests.dilation[0] == approx(np.degrees(np.arcsin(rate / (2 + rate))), abs=0.6)


def box(sign, rise):
    x = np.linspace(0, 10, 201)
    slope = rise * np.exp(-(((x - 3) / 2) ** 2)) - 0.1 * np.exp(-3 * x)
    return {
        "Horizontal displacement (mm)": x,
        "Normal stress (kPa)": [100] * 201,
        "Shear stress (kPa)": 100 * (0.6 + np.maximum(slope, 0)) * (1 - np.exp(-2 * x)),
        "Vertical displacement (mm)": sign * np.cumsum(slope) * 0.05,
    }


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("rise", [0.25, 0])
def test_a_shear_box_dilates_alike_whichever_way_its_gauge_counts(sign, rise):
    tests = viz.read(box(sign, rise))
    assert tests.dilation[0] == approx(np.degrees(np.arctan(rise)), abs=0.15)
    assert np.isnan([tests.e50, tests.strain]).all()
    assert any(("taken as a rise" if sign > 0 else "taken as a settlement") in note for note in tests.notes)


def test_the_user_may_say_which_way_the_gauge_counts():
    assert viz.read(box(1, 0.25), compression="positive").dilation[0] < 2


def test_an_undrained_test_has_a_stiffness_and_no_dilation():
    tests = viz.read("example:undrained-logs")
    assert (tests.e50 > 0).all()
    assert np.isnan(tests.dilation).all()


def test_real_logs_dilate_as_their_curves_show_by_eye():
    assert viz.read(real("logs/drained-1.csv")).dilation[0] == approx(np.degrees(np.arcsin(0.28 / 2.28)), abs=0.3)
    sand = viz.read(real("logs/TMD3.dat"), pq="cambridge", failure="critical")
    assert sand.void_ratio[0] == approx(0.951, abs=0.001)
    assert sand.dilation[0] == approx(np.degrees(np.arcsin(0.047 / 2.047)), abs=0.1)


def drained_log():
    return (EXAMPLE_FOLDER / "drained-programme" / "CD-s300-c50.csv").read_text(encoding="utf-8")


def test_a_log_that_lost_its_first_row_has_the_same_stiffness():
    header, _, *rows = drained_log().splitlines()
    assert viz.read("\n".join([header, *rows])).e50[0] == approx(59_050, abs=1)


def test_cells_that_are_no_numbers_are_named_and_give_no_wrong_dilation():
    tests = viz.read(re.sub(r"-([\d.]+)", r"(\1)", drained_log()))
    assert np.isnan(tests.dilation[0])
    assert any("'Volumetric strain (%)' is not a number in rows" in note for note in tests.notes)


def test_a_code_for_no_reading_is_no_void_ratio_and_no_dilation():
    tests = viz.read(drained_log().replace("-3.55,0.6438", "-9999,-9999"), failure="critical")
    assert np.isnan(tests.void_ratio[0])
    assert not tests.dilation[0] > 13
