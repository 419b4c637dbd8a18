"""cmd and PowerShell expand nothing. The command expands the names of files, and no other argument."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import viz
from viz.cli import paths

TABLE = "sigma3 (kPa),deviator (kPa)\n50,100\n100,190\n200,372\n"


@pytest.fixture
def home(tmp_path, monkeypatch):
    folder = tmp_path / "home"
    (folder / "site" / "deep").mkdir(parents=True)
    for name in ("site/a2.csv", "site/a10.csv", "site/deep/a3.csv"):
        (folder / name).write_text(TABLE)
    (folder / "site" / "~$a2.csv").write_bytes(b"\0lock")
    for name in ("HOME", "USERPROFILE", "LAB"):
        monkeypatch.setenv(name, str(folder))
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("title", ["~5 m depth", "~", "*.csv", "Clay at %LAB% and $LAB"])
def test_a_real_process_keeps_a_title_and_finds_its_files(title, home):
    Path("beside.csv").touch()
    arguments = ["plot", "~/site/a2.*", "--figure", "circles", "--title", title, "-o", "~/a.svg"]
    subprocess.run([sys.executable, "-m", "viz", *arguments], check=True)
    assert f">{title}<" in (home / "a.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("pattern", "count"),
    [("~/site/*.csv", 2), ("~/site/a?.csv", 1), ("~/site/a[12]*.csv", 2), ("~/**/*.csv", 3), ("$LAB/site/a2.csv", 1)],
)
def test_windows_expands_the_names_of_files(pattern, count, home, run, monkeypatch):
    monkeypatch.setattr(paths, "IS_WINDOWS", True)
    status, output, errors = run("fit", pattern, "--json")
    assert status == 0, errors
    assert output.count('"a2') >= 1
    assert len(paths.input_paths(None, None, (pattern,))) == count


@pytest.mark.parametrize("name", ["~5 m.csv", "q [kPa].csv", "$LAB.csv"])
def test_a_file_whose_name_looks_like_a_pattern(name, home, run, monkeypatch):
    monkeypatch.setattr(paths, "IS_WINDOWS", True)
    Path(name).write_text(TABLE)
    Path("q k.csv").write_text("not this one")
    [only] = json.loads(run("fit", name, "--json")[1])["sets"]
    assert only["parameters"] == viz.fit(viz.read(name)).to_dict()["parameters"]


def test_every_flag_that_names_a_file_takes_the_home_folder(home, run):
    viz.Study().save("~/study.json")
    (home / "mine.py").write_text("open('loaded', 'w').close()")
    flags = ["--like", "~/study.json", "--style", "~/study.json", "--load", "~/mine.py"]
    assert run("plot", "~/site/a2.csv", "--figure", "circles", *flags, "-o", "~5 m.svg")[0] == 0
    assert run("examples", "~/examples")[0] == run("examples", "~/examples")[0] == 0
    assert run("swcc", "~/examples/peak-swcc.csv", "-o", "~/curve.svg")[0] == 0
    assert sorted(path.name for path in Path().iterdir()) == ["home", "loaded", "~5 m.svg"]
    assert (home / "curve.svg").is_file()
    assert viz.Study.open("~/study.json") == viz.Study()


def test_a_flag_for_one_file_refuses_a_wildcard_for_two(home, run, monkeypatch):
    monkeypatch.setattr(paths, "IS_WINDOWS", True)
    status, _, errors = run("fit", "example:triaxial", "--like", "~/site/*.csv")
    assert (status, "--like takes one file" in errors) == (2, True)
