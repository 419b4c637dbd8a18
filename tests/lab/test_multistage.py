"""Multistage tests whose logs do not name their stages."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from samples import DATA, real

import viz

MULTISTAGE = DATA / "programme" / "multistage.csv"


def staged(cells, suctions, *, noise=0.0, seed=0, unloads=True, waits=0):
    """Each stage is sheared by 4%, to a deviator stress of twice its cell pressure plus its suction."""
    x, rows, start = np.linspace(0, 4, 41), [], 0.0
    for number, (cell, suction) in enumerate(zip(cells, suctions, strict=True)):
        if number:
            between = np.linspace([cells[number - 1], suctions[number - 1]], [cell, suction], waits)
            rows += [(4 * number, *held, start) for held in between]
        strength = 2 * cell + suction
        rows += [(4 * number + at, cell, suction, strength + (start - strength) * np.exp(-3 * at)) for at in x]
        start = 0 if unloads else strength
    columns = np.array(rows).T
    columns[1:3] += np.random.default_rng(seed).normal(0, noise, columns[1:3].shape)
    return dict(zip(("strain (%)", "net sigma3", "suction", "deviator"), columns, strict=True))


def test_four_suctions_are_four_tests_whose_strain_runs_on():
    tests = viz.read(MULTISTAGE)
    assert tests.suction.tolist() == [25, 100, 200, 400]
    assert [path.strain[0] for path in tests.paths] == approx([0, 3.4, 6.8, 10.2])
    model = viz.fit(tests, hold={"phi": 30}).model
    assert (model.cohesion, model.phi_b) == approx((10, 15), abs=0.01)
    # The second stage is at half of its 327.5 kPa between 157.9 and 172.4 kPa, some 1.13% after its start.
    assert tests.e50[1] == approx(163.75 / 0.01135, rel=0.01)


def test_the_note_says_how_to_overrule_it():
    (note,) = (note for note in viz.read(MULTISTAGE).notes if "4 stages" in note)
    assert "25, 100, 200, 400 kPa" in note
    assert viz.read(MULTISTAGE, **note.remedies[0].options).deviator.tolist() == [605.9]


def test_stages_are_dropped_and_failed_one_by_one():
    assert viz.read(MULTISTAGE, drop="multistage stage 2").suction.tolist() == [25, 200, 400]
    assert viz.read(MULTISTAGE, failure="strain=2").strain == approx([2, 5.4, 8.8, 12.2])
    assert viz.read(MULTISTAGE, failure_at={"multistage stage 3": 9}).strain[2] == approx(9)
    with pytest.raises(viz.InputError, match=r"starts at a strain of 6\.8%"):
        viz.read(MULTISTAGE, failure_at={"multistage stage 3": 2})


@pytest.mark.parametrize("typed", [100, {"one": 100}])
def test_typed_values_serve_all_stages_and_the_area_runs_on(typed, tmp_path):
    log = staged([100] * 3, [50, 100, 200])
    strain = log["strain (%)"] / 100
    force = log["deviator"] * np.pi / 4 * 50**2 / (1 - strain) / 1000
    header = "Axial displacement (mm),Suction (kPa),Axial force (N)"
    np.savetxt(
        tmp_path / "one.csv", np.c_[100 * strain, log["suction"], force], "%.5f", ",", header=header, comments=""
    )
    tests = viz.read(tmp_path / "one.csv", values={"sigma3": typed, "diameter": 50, "height": 100})
    assert tests.sigma3.tolist() == [100] * 3
    assert tests.deviator == approx([250, 300, 400], abs=0.01)


@given(
    st.sampled_from([([50, 100, 200], [80] * 3), ([100] * 3, [20, 50, 300]), ([50, 50, 150], [20, 100, 100])]),
    st.floats(0, 0.7),
    st.booleans(),
    st.sampled_from([0, 30]),
    st.integers(0, 999),
)
def test_steps_are_found_through_noise_and_equalisation(held, noise, unloads, waits, seed):
    tests = viz.read(staged(*held, noise=noise, seed=seed, unloads=unloads, waits=waits))
    assert tests.deviator == approx(2 * np.array(held[0]) + held[1], abs=0.1)


def test_a_wetted_stage_does_not_take_the_load_of_the_one_before():
    tests = viz.read(staged([100] * 3, [300, 100, 20], unloads=False))
    assert tests.deviator == approx([500, 300, 220], abs=1)


@given(st.floats(0.05, 0.9), st.floats(0.5, 20), st.floats(0, 1), st.sampled_from([20, 76, 1000]), st.integers(0, 999))
def test_a_suction_that_drifts_is_one_test(fall, pace, noise, count, seed):
    x = np.linspace(0, 15, count)
    suction = 200 * (1 - fall * (1 - np.exp(-x / pace))) + np.random.default_rng(seed).normal(0, noise, count)
    tests = viz.read({"strain (%)": x, "sigma3": [100] * count, "suction": suction, "deviator": 400 * x / (1 + x)})
    assert len(tests) == 1
    assert not tests.misreadings


def test_a_suction_that_was_read_only_now_and_then_is_one_test_in_doubt():
    x = np.linspace(0, 15, 150, endpoint=False)
    log = {"strain (%)": x, "sigma3": [100] * 150, "suction": 200 - 30 * (x // 5), "deviator": 400 * x / (3 + x)}
    tests = viz.read(log)
    assert len(tests) == 1
    assert "not loaded afresh" in tests.misreadings[0]
    assert not viz.read(log, columns={"stage": "none"}).misreadings


def test_an_isotropic_stage_is_no_test():
    x = np.r_[np.linspace(0, 1, 40), np.linspace(1, 12, 60)]
    cell = np.r_[[20] * 20, [60] * 20, [100] * 60]
    assert len(viz.read({"strain (%)": x, "sigma3": cell, "deviator": 200 * (1 - np.exp(-np.maximum(x - 1, 0)))})) == 1


def test_constant_water_and_undrained_logs_stay_whole():
    tests = viz.read(DATA / "programme" / "constant-water")
    model = viz.fit(tests).model
    assert (len(tests), model.cohesion, model.phi, model.phi_b) == approx((6, 10, 30, 15), abs=0.05)
    assert len(viz.read("example:undrained-logs")) == 3


@pytest.mark.parametrize("name", ["TMD1.dat", "TMD3.dat", "TMD5.dat", "TMU-MT1.dat", "drained-2.csv", "drained-4.csv"])
def test_real_logs_stay_whole(name):
    assert len(viz.read(real(f"logs/{name}"))) == 1
