"""A report as a file, in the format that its name asks for."""

import dataclasses
import os
from pathlib import Path
from typing import Any

from viz.errors import InputError
from viz.export.save import render_all
from viz.files import write_file
from viz.reporting.document import Document
from viz.reporting.paper import write_paper
from viz.reporting.subjects import document_of
from viz.reporting.web import to_web
from viz.style import style_of

_FIGURE_MM = {"html": 160, "pdf": 135}


def report_bytes(document: Document, file_format: str) -> bytes:
    """The figures are drawn by matplotlib, unless the study names kaleido, so a report needs no browser."""
    export = document.study.export
    engine = "matplotlib" if export.engine == "auto" else export.engine
    view = "camera" if export.view == "webgl" else export.view
    options = dataclasses.replace(export, view=view, engine=engine, preset="report", width_mm=_FIGURE_MM[file_format])
    work = [(picture.spec, "pdf" if file_format == "pdf" else "svg", "") for picture in document.pictures]
    drawn = dict(enumerate(render_all(work, options), 1))
    if file_format == "html":
        return to_web(document, drawn)
    from viz.reporting.paged import to_paged

    return to_paged(document, drawn)


def write_report(document: Document, path: str | os.PathLike[str]) -> Path:
    file_format = {".pdf": "pdf", ".html": "html", ".htm": "html"}.get(Path(path).suffix.lower())
    if file_format is None:
        raise InputError(f"A report is HTML or PDF, and {Path(path).name} is neither. End the name in .html or .pdf.")
    return write_file(path, report_bytes(document, file_format))


def report(
    subject: Any,
    path: str | os.PathLike[str] | None = None,
    *,
    paper: str | os.PathLike[str] | None = None,
    preset: str | None = None,
    title: str | None = None,
    **style: Any,
) -> list[Path]:
    """Write a report on a file, a study, a model, or one or several fits or sets of tests. Returns the files.

    `path` ends in .html or .pdf. `paper` is a folder for the figures at a journal's `preset`, with captions and tables.
    `style` is as for `save`.
    """
    if path is None and paper is None:
        raise InputError("Say where the report goes: a path that ends in .html or .pdf, or a folder for a paper.")
    document = document_of(subject, title, style=style_of(**style))
    if preset is not None:
        document.study = document.study.replace(export=dataclasses.replace(document.study.export, preset=preset))
    return ([write_report(document, path)] if path else []) + (write_paper(document, paper) if paper else [])
