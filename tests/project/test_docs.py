"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import screenshots
from pdfs import pages
from samples import ROOT

import viz
from viz.cli import COMMANDS
from viz.figures.registry import FIGURES

PAGES = [ROOT / "README.md", ROOT / "gallery" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_page_of_the_manual(page, run, registries, capsys):
    text, names = page.read_text("utf-8"), {"__name__": "manual"}  # Flask needs a name that is not "builtins".
    for target in re.findall(r'(?:\]\(|<img src=")(?!http)([^)"]+)', re.sub(r"```.*?```", "", text, flags=re.S)):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target
    run("examples", ".")
    shutil.copy("triaxial.csv", "lab.csv")
    shutil.copy(ROOT / "tests" / "data" / "synthetic.ags", "site.ags")
    for name, table in re.findall(r"`(\w+\.csv)`:\n\n((?:\|.*\n)+)", text):  # A table that the reader is to save.
        rows = [row.strip("| ").replace(" | ", ",") for row in table.splitlines() if "---" not in row]
        Path(name).write_text("\n".join(rows), "utf-8")
    for name, code in re.findall(r"`(\w+\.py)`:\n\n```python\n(.*?)```", text, re.S):  # And a file of code.
        Path(name).write_text(code, "utf-8")
    # A block of text straight after an example is what it prints.
    for language, code, shown in re.findall(r"```(python|sh)\n(.*?)```(?:\n\n```text\n(.*?)```)?", text, re.S):
        if language == "python":
            exec(code, names)
            assert shown in capsys.readouterr().out
        for arguments in re.findall(r"^unsatviz (?!demo|app)(.*)", code, re.M):
            status, _, errors = run(*shlex.split(arguments, comments=True))
            assert status == 0, errors


def test_the_manual_names_everything_public():
    """The Python names are in the site's reference, which test_site.py checks."""
    text = "".join(page.read_text("utf-8") for page in PAGES)
    flags = {flag for command in COMMANDS for option in command.params for flag in option.opts if flag[:2] == "--"}
    words = {*viz.MODELS, *viz.CURVES, *viz.PRESETS, *FIGURES, *flags}
    assert sorted(word for word in words if not re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", text)) == []


def test_the_index_lists_every_page_once():
    index = ROOT / "docs" / "index.md"
    targets = re.findall(r"^ *- \[.*?\]\((.*?)\)", index.read_text("utf-8"), re.M)
    listed = [(index.parent / target).resolve() for target in targets]
    assert [page.name for page in PAGES[1:] if page != index and listed.count(page) != 1] == []


def test_the_walkthrough_ends_in_a_journal_figure_and_retakes_its_pictures(tmp_path, browser):
    [printed] = pages(screenshots.retake(tmp_path, browser))
    assert (printed.width_mm, printed.bitmaps) == (pytest.approx(90, abs=0.3), 0)
    assert "Netstress,σn" in printed.text
    kept = sorted(screenshots.PICTURES.iterdir())
    assert [path.name for path in kept] == sorted(path.name for path in tmp_path.glob("*.png"))
    assert max(path.stat().st_size for path in kept) < 100_000
