"""The gallery's scripts make the pictures that it shows."""

import runpy
from pathlib import Path

import pytest
from PIL import Image
from samples import ROOT

GALLERY = runpy.run_path(str(ROOT / "gallery" / "build.py"))


@pytest.mark.slow
@pytest.mark.parametrize("script", GALLERY["SCRIPTS"], ids=lambda script: script.stem)
def test_a_gallery_script_makes_its_picture(script, registries):
    runpy.run_path(str(script), run_name="__main__")
    kept = GALLERY["picture_of"](script)
    with Image.open(Path(kept.name)) as made, Image.open(kept) as shown:
        assert made.size == pytest.approx(shown.size, rel=0.05)
    assert kept.stat().st_size < 100_000


def test_the_gallery_index_is_current():
    assert (ROOT / "gallery" / "README.md").read_text("utf-8") == GALLERY["index"]()
