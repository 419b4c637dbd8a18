"""A researcher's folder of raw logs: wildcards, stray files, several soils, and copies."""

from pathlib import Path

import numpy as np
import pytest
from page_state import act, dropped
from pytest import approx
from samples import real

import viz
from dash_app.downloads import file_name
from dash_app.drawing.pictures import main_spec

PHOTO = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"
README = "Triaxial tests, March 2024.\nCell pressures were 50 and 100 kPa, as in the first series of the thesis.\n"


def log(sigma3, phi):
    """It peaks at 5% strain, on the envelope of c′ = 0 and this φ′."""
    peak = sigma3 * (np.tan(np.radians(45 + phi / 2)) ** 2 - 1)
    rows = [f"{e},{sigma3},{peak * e / 5 * np.exp(1 - e / 5):.5f}" for e in np.arange(0, 12.5, 0.5)]
    return "\n".join(["Axial strain (%),Effective confining stress (kPa),Deviator stress (kPa)", *rows])


def logs(stem, phi):
    return {f"{stem}{number}.csv": log(50 * number, phi) for number in (1, 2, 10)}


def folder(name, files):
    Path(name).mkdir(parents=True)
    for file, content in files.items():
        Path(name, file).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


@pytest.mark.parametrize("given", ["logs [2024]", "logs [2024]/*.csv", Path("logs [2024]/test*"), "generator"])
def test_a_folder_or_a_wildcard_is_its_files_in_counting_order(given):
    place = Path(folder("logs [2024]", logs("test", 30) | {"~$test1.xlsx": b"\0lock", "study.json": "{}"}))
    tests = viz.read(iter(sorted(place.glob("test?.csv"))) if given == "generator" else given)
    assert tests.names == ("test1", "test2", "test10")[: 2 if given == "generator" else 3]
    assert viz.fit(tests).model.phi == approx(30, abs=1e-3)


def test_pictures_and_notes_among_the_logs_are_skipped_and_named(run):
    files = logs("test", 30) | {"photo.PNG": PHOTO, "README.txt": README, "notes.docx": b"PK\x03\x04"}
    status, out, told = run("fit", folder("logs", files))
    assert status == 0 and "3 triaxial tests" in out
    assert all(f"Skipped {name}: it holds no table" in told for name in ("photo.PNG", "README.txt", "notes.docx"))
    session = dropped(logs("test", 30) | {"photo.png": "\0\0", "README.txt": README})
    assert (session.importing, session.fit.n, session.study.file_names) == (None, 3, [*logs("test", 30)])


@pytest.mark.parametrize("name", ["odd.csv", "odd.txt"])
def test_a_table_that_cannot_be_read_still_stops_the_rest(name):
    with pytest.raises(viz.InputError, match=name):
        viz.read(folder("logs", logs("test", 30) | {name: "specimen,sigma3,sigma_a\nSilty clay,10,50\nClay,30,90\n"}))


@pytest.mark.parametrize(("given", "message"), [("site", "folders inside it: a; b"), ("site/*.csv", "No file matches")])
def test_a_place_with_no_files_says_so(given, message):
    folder("site/a", {})
    folder("site/b", {})
    with pytest.raises(viz.InputError, match=message):
        viz.read(given)


@pytest.mark.parametrize("in_folders", [False, True])
def test_two_series_of_logs_are_not_fitted_as_one_in_silence(in_folders):
    if in_folders:
        given = [folder("sand", logs("test", 38)), folder("silt", logs("test", 28))]
    else:
        given = folder("all", logs("sand-", 38) | logs("silt_", 28))
    assert any("2 series, sand, silt" in warning for warning in viz.fit(viz.read(given)).warnings)
    found = {name: viz.fit(tests).model.phi for name, tests in viz.read_sets(given, by="#file").items()}
    assert found == approx({"sand": 38, "silt": 28}, abs=1e-3)


def test_one_series_is_no_cause_for_a_warning():
    files = {"a.csv": log(50, 30), "b.csv": log(100, 30), "c1.csv": log(150, 30), "c2.csv": log(200, 30)}
    assert viz.read(folder("logs", files)).soils is None


def test_real_logs_of_two_soils_split_into_their_own_envelopes():
    sets = viz.read_sets(
        [real("logs/TMD1.dat").with_name("TMD*"), real("logs/drained-1.csv").with_name("dr*")], by="#file"
    )
    found = [value for tests in sets for value in viz.fit(tests).model.values.values()]
    assert found == approx([3.19, 33.29, 24.8, 34.6], abs=0.05)


def test_a_copy_of_a_log_does_not_narrow_the_intervals():
    files = {f"t{n}.csv": log(50 * n, phi) for n, phi in enumerate((30, 31, 29.5), 1)}
    once, twice = (
        viz.fit(viz.read(folder(n, f))) for n, f in (("a", files), ("b", files | {"t9.csv": files["t1.csv"]}))
    )
    assert (twice.n, twice.parameters["phi"]) == (3, once.parameters["phi"])
    assert any("repeats an earlier log" in note and "t9" in note for note in twice.tests.notes)


def two_soils():
    return act(dropped(logs("sand", 38) | logs("silt", 28)), "choice", "data by", "#file")


def test_the_page_splits_them_and_the_command_tells_of_the_set_that_was_not_on_screen(run):
    session = two_soils()
    assert (session.study.sets.keys(), file_name(session, "study")) == (["sand", "silt"], "sand1.unsatviz.json")
    session.shown_study.save("two.json")
    _, out, told = run("fit", "two.json")
    assert "silt" not in out and "also holds silt. For all, add --every-set" in told
    _, out, told = run("fit", "two.json", "--every-set")
    assert "silt" in out and "--every-set" not in told


def test_overlaid_soils_have_a_column_of_logs_each():
    overlaid = act(act(two_soils(), "ticks", value=["sand", "silt"]), "overlay-sets")
    notes = main_spec(act(overlaid, "figure", value="stress-strain"))["layout"]["annotations"]
    assert [note["text"] for note in notes if note["name"].startswith("heading")] == ["sand", "silt"]


def test_a_figure_of_one_set_says_so_in_an_overlay():
    overlaid = act(act(two_soils(), "ticks", value=["sand", "silt"]), "overlay-sets")
    study = overlaid.shown_study.replace(held={"phi_b": 15})
    notes = study.spec("contours", study.tests)["layout"]["meta"]["notes"]
    assert "This figure overlays no sets. It shows sand alone." in notes
