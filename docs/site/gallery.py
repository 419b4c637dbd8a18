"""The gallery in the site: each script is run, and shown under its figure in the viewer."""

import ast
import contextlib
import html
import re
import runpy
import tempfile
from pathlib import Path
from typing import Any
from unittest import mock

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from PIL import Image

import viz

FOLDER = Path(__file__).resolve().parents[2] / "gallery"
PAGE = "gallery/README.md"
INTRODUCTION = """# Gallery

Each figure is made by the script under it. Drag a 3D figure to turn it, and double-click to put it back. Point at a
test for its values. All data here are synthetic; see [the examples' credit](../viz/examples/ABOUT.md).
"""


def in_viewer(script: Path) -> bytes | None:
    """The first figure that a script saves, as HTML. None if it saves by other means, such as matplotlib."""
    with mock.patch.object(viz, "save") as save:
        runpy.run_path(str(script), run_name="__main__")
    if not save.called:
        return None
    first = save.call_args_list[0]
    return viz.to_bytes(first.args[0], "html", **{key: value for key, value in first.kwargs.items() if key != "dpi"})


def without_docstring(script: Path) -> str:
    text = script.read_text("utf-8")
    return "\n".join(text.splitlines()[ast.parse(text).body[0].end_lineno :]).strip()


def on_files(files: Files, config: MkDocsConfig) -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for script in sorted(FOLDER.glob("[0-9]*.py")):
            if content := in_viewer(script):
                files.append(File.generated(config, f"gallery/{script.stem}.html", content=content))


def with_figures_and_scripts(markdown: str, files: Files) -> str:
    def shown(picture: re.Match[str]) -> str:
        title, path = picture[1], FOLDER / picture[2]
        figure = picture[0]
        if f"gallery/{path.stem}.html" in files.src_uris:
            with Image.open(path) as image:
                shape = f"--height: {image.height / image.width:.3f}"
            frame = f'<iframe src="{path.stem}.html" title="{html.escape(title)}" loading="lazy"></iframe>'
            figure = f'<div class="figure{" plays" * (path.suffix == ".gif")}" style="{shape}">{frame}</div>'
        return f"{figure}\n\n```python\n{without_docstring(path.with_suffix('.py'))}\n```"

    markdown = re.sub(r"^### \[(.*)\]\((\w+)\.py\)$", r'<a id="\2"></a>\n\n### \1', markdown, flags=re.M)
    markdown = re.sub(r"^!\[(.*)\]\((.*)\)$", shown, markdown, flags=re.M)
    return INTRODUCTION + markdown[markdown.index("\n## ") :]


def on_page_markdown(markdown: str, page: Page, files: Files, **_: Any) -> str:
    if page.file.src_uri == PAGE:
        return with_figures_and_scripts(markdown, files)
    return re.sub(r"gallery/(\d\w+)\.py\)", rf"{PAGE}#\1)", markdown)
