"""Outside programs that some tests check our files with."""

import shutil
import subprocess
from pathlib import Path


def has_libreoffice(part):
    """LibreOffice is packaged in parts, each with a launcher: swriter, scalc, sdraw and simpress."""
    found = shutil.which("soffice")
    return bool(found) and any(Path(found).resolve().parent.glob(f"{part}*"))


def has_latex(package):
    """TeX is packaged in parts too."""
    is_there = shutil.which("pdflatex") and shutil.which("kpsewhich")
    return bool(is_there) and not subprocess.run(["kpsewhich", f"{package}.sty"], capture_output=True).returncode
