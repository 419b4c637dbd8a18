"""Outside programs that some tests check our files with."""

import shutil
from pathlib import Path


def has_libreoffice(part):
    """LibreOffice is packaged in parts, each with a launcher: swriter, scalc, sdraw and simpress."""
    found = shutil.which("soffice")
    return bool(found) and any(Path(found).resolve().parent.glob(f"{part}*"))
