"""A programme as a real cell logs it: noisy pressures, loads in place of stresses, and a change of volume in cm³."""

import numpy as np
import pytest
from routed_page import Tab

import viz

SUCTIONS, CELLS = (0, 50, 200), (50, 200)


def write_logs(folder, seed, fall=0.0):
    rng, strain = np.random.default_rng(seed), np.linspace(0, 20, 101)
    for suction in SUCTIONS:
        for cell in CELLS:
            water = 50 + fall * suction * strain / 20 + rng.normal(0, 0.3, 101)
            air = 50 + suction + rng.normal(0, 0.3, 101)
            deviator = 2 * (cell + 0.5 * suction) * (1 - np.exp(-strain))
            rows = np.column_stack([strain, np.full(101, cell + 50 + suction), air, water, deviator])
            header = "Axial strain (%),Cell pressure (kPa),Pore air pressure (kPa),Pore water pressure (kPa),"
            header += "Deviator stress (kPa)"
            np.savetxt(folder / f"s{suction}-c{cell}.csv", rows, "%.1f", ",", header=header, comments="")
    return folder


@pytest.mark.parametrize("seed", range(10))
def test_noise_makes_no_levels_of_its_own(tmp_path, seed):
    fit = viz.fit(viz.read(write_logs(tmp_path, seed), failure="critical"))
    assert [(level.n, level.suction) for level in fit.levels] == [
        (2, pytest.approx(each, abs=0.2)) for each in SUCTIONS
    ]
    assert fit.levels[0].suction == 0


def test_a_suction_that_falls_is_taken_at_failure(tmp_path):
    tests = viz.read(write_logs(tmp_path, 0, fall=0.2), failure="critical")
    assert sorted(tests.suction) == pytest.approx([0, 0, 40, 40, 160, 160], abs=1.2)


def test_an_unused_change_of_volume_is_a_doubt_of_the_area():
    rows = "\n".join(f"{mm},{1000 * np.sin(mm / 9):.1f},100,{mm / 4}" for mm in np.arange(0, 20, 0.5))
    log = f"Axial displacement (mm),Axial load (N),Cell pressure (kPa),Volume change (cm3)\n{rows}"
    sizes = {"diameter": 50, "height": 100}
    [doubt] = viz.read(log, values=sizes).misreadings
    for remedy in doubt.remedies:
        assert not viz.read(log, values=sizes, **remedy.options).misreadings
    assert doubt.remedies[0].options == {"columns": {"volume_strain": "Volume change (cm3)"}}


@pytest.mark.parametrize("first", ["peak", "critical"])
@pytest.mark.parametrize("place", [0, 3])
def test_a_log_that_is_left_out_stays_out_of_both_sets(first, place):
    tab = Tab().act(("example", "", "drained-programme"), ("use", str(place), False), ("choice", "data failure", first))
    study = viz.Study.from_json(tab.act(("choice", "data strength", "both")).download("study"))
    assert [np.flatnonzero(~tests.used).tolist() for tests in study.sets] == [[place], [place]]


def test_gamma_and_lambda_are_printed(run):
    flags = "--failure critical --model bishop --saturation measured"
    assert "Γ = 2.100 and λ = 0.080" in run("fit", "example:drained-programme", *flags.split())[1]


def test_a_test_that_has_not_levelled_off_is_a_doubt_of_the_fit_until_it_is_left_out(tmp_path):
    write_logs(tmp_path, 0)
    for name in ("s50-c50", "s200-c50"):
        log = tmp_path / f"{name}.csv"
        log.write_text("\n".join(log.read_text().splitlines()[:12]))
    tests = viz.read(tmp_path, failure="critical")

    def is_doubted(*left_out):
        return any("Not levelled off" in doubt for doubt in viz.fit(tests.without(*left_out)).doubts)

    assert (is_doubted(), is_doubted("s50-c50"), is_doubted("s50-c50", "s200-c50")) == (True, True, False)


def test_a_set_that_is_taken_at_a_strain_is_not_called_the_peak():
    first, _ = viz.read_sets("example:drained-programme", failure="strain=15", strength="both")
    assert first.name.endswith("at 15% strain")


def test_saturated_tests_have_their_critical_state_line_and_an_overlay_has_both_scatters():
    tests = viz.read("example:drained-programme", failure="critical")
    saturated = viz.effective_stress_plot(tests.subset(tests.suction == 0))
    assert any("<i>λ</i> = 0.080" in note.text for note in saturated.layout.annotations)
    assert "Bishop" not in saturated.layout.xaxis.title.text
    fits = [viz.fit(tests.without(place), "bishop", saturation="measured") for place in (0, 1)]
    assert (
        sum("without suction" in trace.name for trace in viz.effective_stress_plot(fits).data if trace.showlegend) == 2
    )


def test_measured_results_are_drawn_of_a_set_that_gives_no_fit(run, tmp_path):
    for log in write_logs(tmp_path, 0).glob("*c200.csv"):
        log.unlink()
    assert run("fit", tmp_path)[0] != 0
    assert run("plot", tmp_path, "--figure", "results", "--y", "e50", "-o", "e50.svg")[0] == 0


def test_a_log_is_left_out_by_its_own_name_among_several_folders(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
    write_logs(tmp_path / "a", 0)
    (write_logs(tmp_path / "b", 1) / "s0-c50.csv").unlink()
    tests = viz.read([tmp_path / "a", tmp_path / "b"])
    assert [tests.names[place] for place in tests.places_of("s0-c50")] == ["a/s0-c50"]
