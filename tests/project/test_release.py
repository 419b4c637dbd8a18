"""A release: its version is written everywhere, and its two archives are whole."""

import json
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from pdfs import pages
from samples import ROOT

import viz

PACKAGES = ("viz", "dash_app")
NAMED = f"unsatviz {viz.__version__}"


def test_the_citation_and_the_changelog_are_of_this_version(run):
    [cited] = re.findall(r"^version: (.*)", (ROOT / "CITATION.cff").read_text("utf-8"), re.M)
    newest = re.findall(r"^## (\d.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.M)[0]
    assert cited == newest == run("--version")[1].split()[-1] == viz.__version__


def test_a_study_names_the_version_that_last_saved_it():
    viz.Study.open(ROOT / "tests" / "data" / "study-version-1.json").save("again.json")
    assert json.loads(Path("again.json").read_text("utf-8"))["written_by"] == NAMED


def text_of(path):
    if path.suffix == ".pdf":
        return pages(path)[0].text
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as parts:
            return "".join(parts.read(name).decode() for name in parts.namelist() if name.endswith(".xml"))
    return path.read_text("utf-8")


@pytest.mark.parametrize("suffix", ["pdf", "docx", "html", "xlsx", "csv"])
def test_a_report_names_the_version(suffix):
    [path] = viz.report("example:triaxial", f"report.{suffix}", sections=["summary"])
    assert NAMED.replace(" ", "") in text_of(path).replace(" ", "")


def files_in(folder, *tops):
    paths = [path for top in tops for path in (folder / top).rglob("*") if path.is_file()]
    # A name that starts with a dot is a tool's own, such as macOS's .DS_Store.
    kept = [path for path in paths if "__pycache__" not in path.parts and not path.name.startswith(".")]
    return {path.relative_to(folder).as_posix() for path in kept}


@pytest.mark.slow
def test_the_source_archive_builds_the_wheel_and_twine_passes_both(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".venv*", ".git", ".*_cache", "__pycache__"))
    (source / "client.csv").write_text("A file that only lies in the checkout.")
    # With no flag for either, build makes the source archive, and then the wheel from that archive.
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source], check=True)
    stem = f"unsatviz-{viz.__version__}"
    archive, wheel = tmp_path / f"{stem}.tar.gz", tmp_path / f"{stem}-py3-none-any.whl"
    subprocess.run([sys.executable, "-m", "twine", "check", "--strict", archive, wheel], check=True)

    with tarfile.open(archive) as opened:
        archived = {name.removeprefix(f"{stem}/") for name in opened.getnames()}
    about = {"README.md", "CHANGELOG.md", "CITATION.cff", "LICENSE", "pyproject.toml"}
    assert (about | files_in(ROOT, *PACKAGES, "docs", "gallery", "tests")) - archived == set()
    assert "client.csv" not in archived

    with zipfile.ZipFile(wheel) as opened:
        installed = set(opened.namelist())
    assert {name.replace("viz/alias/", "unsatviz/") for name in files_in(ROOT, *PACKAGES)} - installed == set()
    assert {name.partition("/")[0] for name in installed} == {*PACKAGES, "unsatviz", f"{stem}.dist-info"}
    licences = {Path(name).name for name in installed if ".dist-info/licenses/" in name}
    assert licences == {"LICENSE", "OFL.txt"}
