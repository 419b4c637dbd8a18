"""The viewer: a small script that shows a sheet, gives values on hover, and projects a 3D scene as it is turned.

It knows no soil mechanics. The page, the HTML export, sweeps and notebooks all use it.
"""

import re
from pathlib import Path


def source(*names: str) -> str:
    """These files of this folder as one text, without their indents and whole-line comments."""
    text = "\n".join(Path(__file__).with_name(name).read_text("utf-8") for name in names)
    return re.sub(r"^\s*(//.*\n)?", "", text, flags=re.M)


# What the page needs. A figure that stands alone adds controls.js.
SCRIPTS = ("projection.js", "solid.js", "painter.js", "hover.js", "viewer.js")
