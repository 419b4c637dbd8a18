"""Promises and limits of the manual, each tried as its page words it. Those of a larger subject are tested with it."""

import json
import logging
import socket
from pathlib import Path

import numpy as np
import pytest
from pdfs import pages
from PIL import Image
from pytest import approx
from refusals import refused
from samples import ROOT

import viz
from viz.figures.registry import FIGURES

SOIL = viz.Linear(10, 25, 15)


def fitted(example="triaxial", model="linear", **options):
    return viz.fit(viz.read(f"example:{example}"), model, **options)


def printed(figure, **options):
    viz.save(figure, "figure.pdf", engine="matplotlib", **options)
    [page] = pages(Path("figure.pdf"))
    return page


def row_of(page, start):
    return next(line for line in (ROOT / "docs" / page).read_text("utf-8").splitlines() if line.startswith(start))


# README.md


def test_the_readme_counts_the_models():
    assert "ten strength models" in " ".join((ROOT / "README.md").read_text("utf-8").split())
    assert len(viz.MODELS) == 10


def test_nothing_needs_the_network(monkeypatch, run):
    def refuse(*_):
        pytest.fail("The network was used.")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    for name in ("a.pdf", "a.svg", "a.html"):
        assert run("plot", "example:triaxial", "--engine", "matplotlib", "-o", name)[0] == 0
    assert run("report", "example:triaxial", "-o", "a.xlsx")[0] == 0


# figures.md


@pytest.mark.parametrize("name", FIGURES)
def test_the_table_of_figures_gives_each_ones_options(name):
    common = {"title", "unit", "hide", "by_sample", "mark_by", "max_stress", "max_suction", "sigma3", "suctions"}
    not_for_typing = {"highlight", "paths", "example_state"}
    own = row_of("reference/figures.md", f"| `{name}`").split("|")[4]
    listed = {flag.split()[0].removeprefix("no-").replace("-", "_") for flag in own.replace("`", " ").split("--")[1:]}
    assert listed - common == FIGURES[name].options - common - not_for_typing
    assert listed <= FIGURES[name].options


def test_the_contours_take_a_step():
    assert viz.strength_contours(fitted(), contour_step=25).layout.meta["contour_step"] == 25
    with pytest.raises(viz.InputError, match="at most 60"):
        viz.failure_surface(fitted(), contour_step=0.1)


def test_wetting_shows_one_moment_and_goes_no_farther_than_failure():
    state = (30, 160, 200)
    factor = viz.Wetting(SOIL, *state).factor_of_safety(150)
    assert f"F={factor:.2f}" in printed(viz.wetting_path(SOIL, state=state, cut_suction=150)).text
    assert "FailureF=1.00" in printed(viz.wetting_path(SOIL, state=state, cut_suction=0)).text
    assert viz.wetting_path(SOIL, state=state, max_stress=400).layout.scene.xaxis.range[1] == approx(400)


def test_more_than_thirty_sets_are_refused():
    soils = {f"S{n}": viz.Tests(sigma3=[50, 100], deviator=[100 + n, 190 + n]) for n in range(31)}
    with pytest.raises(viz.InputError, match="30"):
        viz.kf_lines(soils)
    del soils["S0"]
    viz.kf_lines(soils)


def test_unlike_kinds_share_only_the_figures_that_suit_both():
    sets = viz.read_sets(ROOT / "tests" / "data" / "synthetic.ags")
    effective, undrained, box = sets["BH1 triaxial"], sets["undrained"], sets["shear box"]
    viz.predicted_plot([effective, undrained])
    viz.mohr_circles([effective, box])
    with pytest.raises(viz.InputError, match="cannot join triaxial"):
        viz.kf_lines([effective, box])


# export.md


@pytest.mark.parametrize("name", viz.PRESETS)
def test_the_table_of_presets(name):
    rows = [line.split("|")[1:-1] for line in (ROOT / "docs" / "how-to" / "export.md").read_text("utf-8").splitlines()]
    names, widths, _, _, dpi = next(row for row in rows if len(row) == 5 and f"`{name}`" in row[0])
    place = names.split("`")[1::2].index(name)
    width = float(widths.split(",")[place].split()[0])
    assert (viz.PRESETS[name].width_mm, viz.PRESETS[name].dpi) == (approx(width, abs=0.05), int(dpi))


@pytest.mark.parametrize("width", [49, 1201])
def test_a_page_is_from_50_to_1200_mm_wide(width):
    with pytest.raises(viz.InputError, match=r"50\b.*1,?200"):
        viz.save(viz.mohr_circles(SOIL), "a.svg", width_mm=width)


def test_a_bitmap_is_up_to_16000_pixels_long():
    with pytest.raises(viz.ExportError, match="too large"):
        viz.save(viz.mohr_circles(SOIL), "a.png", width_mm=410, dpi=1000)


# style.md


def test_up_to_twelve_panels():
    with pytest.raises(viz.InputError, match="12"):
        viz.compose(*[viz.mohr_circles(SOIL)] * 13)


def test_an_unknown_text_gets_a_list_of_the_figures_own(run):
    status, _, errors = run("plot", "example:triaxial", "--text", "x-axis=σ", "-o", "a.svg")
    assert (status, "stress-axis" in errors, "key-phi-b" in errors) == (2, True, True)


# sweeps.md


def test_a_gif_is_760_pixels_high():
    viz.save(viz.sweep(viz.mohr_circles(SOIL), phi=(20, 30, 2)), "a.gif", engine="matplotlib")
    with Image.open("a.gif") as made:
        assert made.height == approx(760, abs=2)


def test_a_sweeps_page_is_116_mm_wide():
    sweep = viz.sweep(viz.mohr_circles(SOIL), phi=(20, 30, 2))
    viz.save(sweep, "a.gif", dpi=100, engine="matplotlib")
    with Image.open("a.gif") as made:
        assert made.width == approx(116 / 25.4 * 100, rel=0.05)  # A GIF adds a margin.


def test_a_retention_curve_takes_a_slider_and_a_notebook_shows_it():
    assert "<iframe" in viz.sweep(viz.retention_curve(viz.VanGenuchten(alpha=0.05, n=2)), n=(1.5, 3, 2))._repr_html_()


# models.md


def test_suctions_within_two_percent_are_one_level():
    def levels(other):
        tests = viz.Tests(suction=[0, 0, 100, other], net_stress=[50, 100, 50, 100], shear_stress=[35, 60, 60, 85])
        return len(viz.fit(tests).levels)

    assert (levels(101.5), levels(105)) == (2, 3)


def test_a_bishop_table_stays_level_past_its_last_entry():
    model = viz.Bishop(5, 30, chi=(0.8, 0.5), suctions=(50, 200))
    assert model.suction_strength([125, 200, 900]) / np.tan(np.radians(30)) == approx([70, 100, 100])


def test_the_equations_of_khalili_and_vilar():
    slope = np.tan(np.radians(30))
    assert viz.Khalili(5, 30, air_entry=40).suction_strength(160) == approx(4**-0.55 * 160 * slope)
    assert viz.Vilar(5, 30, ultimate_cohesion=85).suction_strength(160) == approx(160 / (1 / slope + 160 / 80))


def test_with_no_spare_test_there_is_no_interval():
    phi = viz.fit(viz.Tests(net_stress=[50, 100], shear_stress=[35, 60])).to_dict()["parameters"]["phi"]
    assert (phi["low"], phi["high"]) == (None, None)


# input.md


def test_a_set_holds_up_to_5000_tests():
    stress = np.linspace(10, 400, 5001)
    viz.Tests(net_stress=stress[1:], shear_stress=stress[1:])
    with pytest.raises(viz.InputError, match=r"5,?000"):
        viz.Tests(net_stress=stress, shear_stress=stress)


def test_the_unit_of_a_force_is_always_asked_for():
    log = {"sigma3 (kPa)": [50] * 8, "strain (%)": list(range(8)), "force": [0, 5, 9, 12, 14, 15, 14, 13]}
    with refused("--unit force="):
        viz.read(log, values={"diameter": 38, "height": 76})


def test_a_table_has_up_to_2000_columns():
    with pytest.raises(viz.InputError, match=r"2,?000 columns"):
        viz.read("\n".join(",".join(map(str, range(row, row + 2001))) for row in range(3)).encode())


# commands.md and study-file.md


def test_the_json_has_the_keys_in_the_manual_and_no_others(run):
    text = (
        (ROOT / "docs" / "reference" / "commands.md")
        .read_text("utf-8")
        .partition("### JSON")[2]
        .partition("## Python")[0]
    )
    listed = {key for row in text.splitlines() if row.startswith("| `") for key in row.split("|")[1].split("`")[1::2]}
    commands = (
        ("fit", "example:nonlinear", "--model", "all"),
        ("fit", "example:nonlinear", "--model", "piecewise"),
        ("fit", "example:nonlinear", "--model", "per-level"),
        ("fit", "example:peak"),
        ("fit", "example:two-strata", "--pool"),
        ("swcc", "example:peak-swcc"),
    )
    Path("two.csv").write_text("soil,sigma3 (kPa),deviator (kPa)\na,50,100\na,100,190\nb,50,100\n")
    outputs = [run(*command, "--json")[1] for command in (*commands, ("fit", "two.csv", "--by", "soil"))]
    assert {key for output in outputs if output for each in json.loads(output)["sets"] for key in each} == listed


def test_a_study_needs_only_its_format_and_version():
    Path("bare.json").write_text(json.dumps({"format": "unsatviz-study", "version": 3}))
    assert viz.Study.open("bare.json") == viz.Study()


def test_a_study_has_the_keys_in_the_manual():
    viz.Study().save("a.json")
    text = (ROOT / "docs" / "reference" / "study-file.md").read_text("utf-8")
    assert [key for key in json.loads(Path("a.json").read_text("utf-8")) if f"`{key}`" not in text] == []


def test_notices_go_to_the_logger_and_an_export_error_is_bad_input(caplog):
    with caplog.at_level(logging.INFO, "viz"):
        viz.read({"sigma3": [50, 100], "deviator": [100, 190]})
    assert any(record.name.partition(".")[0] == "viz" and "kPa" in record.getMessage() for record in caplog.records)
    assert viz.ExportError.__mro__[1:3] == (viz.InputError, ValueError)


def test_each_public_name_has_help():
    assert [name for name in viz.__all__ if callable(getattr(viz, name)) and not getattr(viz, name).__doc__] == []


# reports.md and sets.md


def test_the_papers_folder_gets_a_study_only_from_a_file_or_a_study():
    viz.report(fitted(), paper="from-fit")
    assert ((Path("from-fit") / "captions.tex").exists(), (Path("from-fit") / "study.json").exists()) == (True, False)


def test_a_pools_band_is_for_the_mean_and_single_samples_lie_outside_it():
    samples = viz.read_sets("example:two-strata", stratum="TILL")
    low, high = viz.fit(viz.pool(samples)).band(suction=0, net_stress=150)
    own = [viz.fit(each).shear_strength(net_stress=150, suction=0) for each in samples]
    assert min(own) < low < high < max(own)
