"""Follow docs/tutorials/walkthrough.md in a browser, and retake its pictures. Run: python tests/screenshots.py"""

import contextlib
import io
import re
import runpy
import sys
import tempfile
from pathlib import Path

from openpyxl import Workbook
from playwright.sync_api import expect, sync_playwright

sys.path.insert(0, str(Path(__file__).with_name("support")))
from browsing import User
from explorer import explorer, launch, settle

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "tutorials" / "walkthrough.md"
PICTURES = ROOT / "docs" / "pictures"
shrink = runpy.run_path(str(ROOT / "gallery" / "build.py"))["shrink"]


def spreadsheet() -> bytes:
    """The page's first table, as a workbook."""
    header, _, *rows = re.search(r"(?:^\|.*\n)+", PAGE.read_text("utf-8"), re.M)[0].splitlines()
    book, file = Workbook(), io.BytesIO()
    book.active.title = "Silty clay"
    for row in (header, *rows):
        cells = [cell.strip() for cell in row.strip("|").split("|")]
        book.active.append([int(cell) if cell.isdigit() else cell for cell in cells])
    book.save(file)
    return file.getvalue()


def walk(user: User, folder: Path) -> Path:
    """Takes each step of the page, and gives the figure that it ends with."""
    page = user.page

    def shot(name):
        page.mouse.move(0, 0)
        picture = folder / f"{name}.png"
        page.screenshot(path=picture, animations="disabled")
        shrink(picture, picture)

    settle(page)
    user.upload("data", "lab.xlsx", spreadsheet())
    expect(page.locator("#import-questions")).to_contain_text("deviator")
    shot("question")
    user.click("#import-questions button:has-text('is the deviator')")
    user.click("#import-done")

    expect(page.locator("#status")).to_have_text("Fitted to 6 tests")
    assert re.search(r"φ′ = ([\d.]+°)", PAGE.read_text("utf-8"))[1] in user.key
    shot("explorer")

    page.click("#layers-title")
    user.click("#layer-kf")
    page.click("#layers-title")
    user.text("stress-axis").click()
    page.fill("#editor-text", "Net stress, σ_n − u_a (kPa)")
    shot("wording")
    page.press("#editor-text", "Enter")
    settle(page)

    user.click("#export-open")
    user.choose("#export-preset", "elsevier-single")
    page.wait_for_function("document.querySelector('#preview:not(.stale)')?.naturalWidth > 0")
    shot("export")
    figure = user.download("figure")
    user.click("#export-dialog button:has-text('Close')")
    user.download("study")
    return figure


def retake(folder: Path, browser) -> Path:
    with explorer() as url, User(browser, url, None, (1200, 720)) as user:
        return walk(user, folder)


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),
        sync_playwright() as playwright,
        launch(playwright) as running,
    ):
        retake(PICTURES, running)
