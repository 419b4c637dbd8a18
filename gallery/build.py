"""Rebuild the gallery's pictures and its index. Run: python gallery/build.py"""

import ast
import contextlib
import runpy
import shutil
import tempfile
from pathlib import Path

from PIL import Image

FOLDER = Path(__file__).resolve().parent
SCRIPTS = sorted(FOLDER.glob("[0-9]*.py"))
INTRODUCTION = """# Gallery

Each picture is made by the short script that its title links to. All data here are synthetic; see
[the examples' credit](../viz/examples/ABOUT.md). `python gallery/build.py` rebuilds the pictures and this page.
"""
# Each heading, by the script that it stands over.
CHAPTERS = {
    "01_textbook_surface": "From tests and models",
    "23_schematic_surface": "A chapter for a course",
    "32_barcelona_basic_model": "Beyond the built-in figures",
}


def picture_of(script: Path) -> Path:
    """The picture that the gallery keeps, of the files that a script writes."""
    return script.with_suffix(".gif" if f"{script.stem}.gif" in script.read_text("utf-8") else ".png")


def shrink(source: Path, target: Path) -> None:
    """A palette makes a line drawing a third of the size."""
    with Image.open(source) as picture:
        picture.convert("RGB").quantize(256, Image.Quantize.MEDIANCUT).save(target, optimize=True)


def index() -> str:
    parts = [INTRODUCTION]
    for script in SCRIPTS:
        if heading := CHAPTERS.get(script.stem):
            parts.append(f"## {heading}\n")
        title, _, story = (ast.get_docstring(ast.parse(script.read_text("utf-8"))) or "").partition("\n\n")
        parts.append(f"### [{title}]({script.name})\n\n{story}\n\n![{title}]({picture_of(script).name})\n")
    return "\n".join(parts)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for script in SCRIPTS:
            runpy.run_path(str(script), run_name="__main__")
            kept = picture_of(script)
            (shutil.copy if kept.suffix == ".gif" else shrink)(Path(kept.name), kept)
    (FOLDER / "README.md").write_text(index(), "utf-8", newline="\n")


if __name__ == "__main__":
    main()
