"""Readings against what a test holds constant. The right values are those that the synthetic files were made from."""

from pathlib import Path

import numpy as np
import pytest

import viz
from viz.lab.questions import Questions

CASES = Path(__file__).parents[1] / "data" / "cases"
CHANNELS = {"strain": "Ch1", "sigma3": "Ch2", "deviator": "Ch3"}


def envelope(source, **options):
    fit = viz.fit(viz.read(source, **options))
    return fit.model.cohesion, fit.model.phi


def asked(source, **options):
    with pytest.raises(Questions) as raised:
        viz.read(source, **options)
    return raised.value


def answers(message):
    return [remedy.options for remedy in message.remedies if remedy.is_complete]


def undrained_logs(seed):
    """Three noisy tests on a soil of c′ 0 and φ′ 30°, for which q = 2 σ3′ at failure."""
    random = np.random.default_rng(seed)
    count, skempton, back = random.integers(15, 200), random.uniform(0.15, 0.28), random.choice([0, 300])
    strain = np.linspace(0, 15, count)
    parts = []
    for start in (50, 100, 200):
        q = 2 * start / (1 + 2 * skempton) * (1 - np.exp(-strain / 2))
        parts.append([np.full(count, start), strain, np.full(count, start + back), q, back + skempton * q])
    name, strain, *stresses = np.hstack(parts)
    cell, q, u = stresses + random.normal(0, 0.05, (3, len(name)))
    return {"Specimen": [f"T{each:g}" for each in name], "Axial strain (%)": strain, "Deviator (kPa)": q}, cell, q, u


def test_p_is_effective_where_only_p_plus_u_keeps_the_cell_pressure():
    assert envelope(CASES / "effective-p.csv") == pytest.approx((0, 30), abs=0.02)
    notes = " ".join(viz.read(CASES / "effective-p.csv").notes)
    assert "p + u − q/3 is constant" in notes
    assert "taken as total" not in notes


@pytest.mark.parametrize("seed", range(8))
def test_the_numbers_settle_total_or_effective(seed):
    log, cell, q, u = undrained_logs(seed)
    for stress in ({"sigma3 (kPa)": cell}, {"sigma3 (kPa)": cell - u}, {"sigma1 (kPa)": cell - u + q}):
        tests = viz.read(log | stress | {"u (kPa)": u})
        assert viz.fit(tests).model.phi == pytest.approx(30, abs=0.3)
        assert not tests.misreadings


def test_a_choice_that_the_numbers_contradict_is_a_doubt_with_its_remedy():
    [doubt] = viz.read(CASES / "effective-p.csv", stresses="total").misreadings
    assert answers(doubt) == [{"stresses": "net"}]


def test_a_choice_that_leaves_no_tests_is_refused_with_its_remedy():
    with pytest.raises(viz.InputError) as raised:
        viz.read(CASES / "effective-p.csv", pq="lambe", stresses="net")
    assert answers(raised.value.message) == [{"pq": "cambridge"}]


def test_exchanged_columns_are_doubted():
    log, cell, q, _ = undrained_logs(0)
    [doubt] = viz.read(log | {"Deviator (kPa)": cell, "sigma3 (kPa)": q + 1}).misreadings
    assert "exchanged" in doubt


def test_a_normal_stress_that_falls_is_doubted_until_it_is_called_effective():
    shear = 40 * (1 - np.exp(-np.arange(30) / 5))
    log = {"Shear displacement (mm)": np.arange(30) / 5, "tau (kPa)": shear, "Normal stress (kPa)": 100 - shear}
    [doubt] = viz.read(log).misreadings
    assert not viz.read(log, **answers(doubt)[0]).misreadings


def test_a_test_at_constant_mean_stress_is_not_doubted():
    log, cell, q, _ = undrained_logs(1)
    assert not viz.read(log | {"sigma3 (kPa)": cell - q / 3}).misreadings


def test_an_unused_pore_pressure_is_a_doubt_of_the_fit_of_a_pool_and_of_a_saved_study(tmp_path):
    file = CASES / "channels-undrained.csv"
    tests = viz.read(file, columns=CHANNELS)
    doubt = viz.fit(tests).doubts[0]
    assert "'Ch4 (kPa)' is not used, but behaves like a pore pressure" in doubt
    assert not any("assumed to be no" in note for note in tests.notes)
    named, denied = (CHANNELS | answer["columns"] for answer in answers(doubt))
    assert envelope(file, columns=named) == pytest.approx((10, 30), abs=0.05)
    assert not viz.read(file, columns=denied).misreadings
    pooled = viz.pool([tests, viz.read(file, columns=named).replace(name="other")])
    assert any("Ch4" in doubt for doubt in viz.fit(pooled).doubts)
    viz.Study([viz.Source(file.name, file.read_text())], viz.Reading(columns=CHANNELS)).save(tmp_path / "study.json")
    study = viz.Study.open(tmp_path / "study.json")
    assert doubt in study.result(study.tests).doubts
    assert doubt in viz.slope_table(study.fit(study.tests)).doubts


@pytest.mark.parametrize("seed", range(4))
def test_only_a_pore_pressure_is_taken_for_one(seed):
    log, cell, q, u = undrained_logs(seed)
    others = {"A": q / 2, "B": 0.97 * q, "C": cell + q / 3, "D": np.full(len(q), 20), "E": 3 * log["Axial strain (%)"]}
    log |= {"sigma3 (kPa)": cell} | {f"Ch{name} (kPa)": values for name, values in others.items()}
    assert not viz.read(log).misreadings
    assert len(viz.read(log | {"Ch9 (MPa)": u / 1000}).misreadings) == 1


def test_a_pore_pressure_is_noticed_in_a_file_with_no_header():
    body = (CASES / "channels-undrained.csv").read_text().split("\n", 1)[1]
    [doubt] = viz.read(body, columns={"strain": 1, "sigma3": 2, "deviator": 3}).misreadings
    assert answers(doubt)[0] == {"columns": {"pore_pressure": "4"}}


def test_the_guess_holds_a_pore_pressure_that_starts_from_zero():
    file = CASES / "channels-undrained.csv"
    [question] = asked(file).questions
    assert envelope(file, **question.guess.options) == pytest.approx((10, 30), abs=0.05)


def test_a_shear_box_or_a_triaxial_test_is_asked_and_not_guessed():
    file = CASES / "channels-shear-box.csv"
    questions = asked(file)
    box, triaxial = answers(questions.questions[0].message)
    assert envelope(file, **box) == pytest.approx((10, 30), abs=0.05)
    assert viz.read(file, **triaxial).is_triaxial
    assert not questions.arguments
    assert "best guess" not in questions.message


def test_the_kind_of_test_settles_the_guess():
    file = CASES / "channels-shear-box.csv"
    [question] = asked(file, test="shear-box").questions
    assert not question.is_blind
    assert envelope(file, **question.guess.options) == pytest.approx((10, 30), abs=0.05)


def test_a_guess_whose_fit_is_doubted_is_not_offered():
    table = "Normal stress (kPa),X (kPa)\n50,{}\n100,{}\n200,{}\n"
    assert asked(table.format(39, 68, 125)).arguments == ["--column", "shear_stress=X (kPa)"]
    questions = asked(table.format(390, 680, 1250))
    assert not questions.arguments
    assert "We offer no guess" in questions.message


def test_the_only_other_stress_may_be_an_undrained_strength():
    [question] = asked(CASES / "su-peak.csv").questions
    assert envelope(CASES / "su-peak.csv", **answers(question.message)[-1]) == pytest.approx((100, 0))


def test_a_spare_column_is_offered_and_the_digits_in_names_are_not():
    [question] = asked(CASES / "repeated-names.csv").questions
    assert question.is_blind
    assert answers(question.message) == [{"columns": {"net_stress": "σ medido"}}]


def test_one_of_two_tests_of_a_name_can_be_dropped():
    file, columns = CASES / "repeated-names.csv", {"net_stress": "σ medido"}
    [doubt] = viz.read(file, columns=columns, drop="K18").misreadings
    assert answers(doubt) == [{"drop": "K18 (row 4)"}, {"drop": "K18 (row 9)"}]
    tests = viz.read(file, columns=columns, drop="K18 (row 4)")
    assert (len(tests), tests.misreadings) == (7, [])
    assert envelope(file, columns=columns, drop="K18 (row 4)") == pytest.approx((15, 30), abs=0.05)


def test_a_first_peak_is_named_and_offered():
    notes = viz.read(CASES / "first-peak").notes
    [note] = [note for note in notes if "first peak" in note]
    assert "n50 at 2 mm" in note
    assert not any("no peak" in note for note in notes)
    assert envelope(CASES / "first-peak", **answers(note)[0]) == pytest.approx((0, 38), abs=0.05)


def test_a_triaxial_first_peak_is_offered_at_its_own_strain():
    strain = np.arange(41) / 2
    log = {
        "Specimen": ["A"] * 41 + ["B"] * 41,
        "Axial strain (%)": np.tile(strain, 2),
        "sigma3 (kPa)": np.repeat([50, 100], 41),
        "Deviator (kPa)": np.hstack([np.interp(strain, [0, at, 9, 20], [0, 100, 88, 110]) * at for at in (2, 3)]),
    }
    [note] = [note for note in viz.read(log).notes if "first peak" in note]
    assert viz.read(log, **answers(note)[0]).deviator == pytest.approx([200, 300])


@pytest.mark.parametrize("seed", range(8))
def test_noise_is_no_first_peak(seed):
    travel = np.linspace(0, 10, 200)
    shear = 60 * travel / (0.5 + travel) + np.random.default_rng(seed).normal(0, 0.6, 200)
    log = {"Shear displacement (mm)": travel, "tau (kPa)": shear, "Normal stress (kPa)": np.full(200, 100)}
    assert not any("first peak" in note for note in viz.read(log).notes)


def test_positive_heads_are_zero_suction():
    data = viz.read_retention(CASES / "heads-cross-zero.csv", suction_sign="flip")
    curve = viz.fit_retention(data, "van-genuchten").curve
    assert (curve.alpha, curve.n) == pytest.approx((0.408, 1.6), rel=0.02)
