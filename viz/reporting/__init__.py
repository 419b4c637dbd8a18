"""Reports: one HTML or PDF file for a project, or a folder of parts for a paper."""

import dataclasses
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from viz.errors import InputError
from viz.export.save import render_all, save_all
from viz.figures.subject import Subject
from viz.files import write_file
from viz.fitting.strength import Fit
from viz.lab.grid.sources import load
from viz.reporting import tables
from viz.reporting.document import Document
from viz.reporting.markup import to_latex, to_plain
from viz.reporting.web import to_web
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests
from viz.study.inputs import study_of
from viz.study.results import Result, result_of, results_of
from viz.study.study import Study
from viz.style import Style, style_of

_FIGURE_MM = {"html": 160, "pdf": 135}


def document_of(subject: Any, title: str | None = None, *, best: bool = False, style: Style | None = None) -> Document:
    style = style or Style()
    if isinstance(subject, StrengthModel):
        return Document(Study(model=subject.name, style=style), [], title, Subject(subject))
    items = subject if isinstance(subject, list | tuple) else [subject]
    if items and all(isinstance(item, Fit | Tests) for item in items):
        regression = next((item.regression for item in items if isinstance(item, Fit)), "pq")
        study = Study(regression=regression, style=style)
        found = [
            Result(item.tests.name or "Tests", item.tests, item) if isinstance(item, Fit) else result_of(study, item)
            for item in items
        ]
        return Document(study, found, title)
    if not isinstance(subject, Study):
        is_path = all(isinstance(item, str | os.PathLike) and "\n" not in str(item) for item in items)
        subject = study_of(items) if is_path else Study(tuple(load(subject)))
    subject = subject.replace(style=subject.style.under(style))
    return Document(subject, results_of(subject, best=best) if subject.data else [], title)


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


def _parameters(document: Document) -> tables.Table:
    fitted = [(r, tables.parameter_table(r.fit, by_hand=r.by_hand)) for r in document.results if r.fit]
    if not fitted:
        return next(b for b in document.blocks if isinstance(b, tables.Table) and b.title == "Parameters")
    rows = []
    for result, table in fitted:
        for row in table.rows:
            note = "; ".join(filter(None, ["in doubt" if result.doubts else "", str(row[-1])]))
            rows.append([result.name, *row[:6], note] if len(fitted) > 1 else [*row[:-1], note])
    headers = fitted[0][1].headers
    return tables.Table("Parameters", ["Set", *headers[:6], "Note"] if len(fitted) > 1 else headers, rows)


def write_paper(document: Document, folder: str | os.PathLike[str], formats: Sequence[str] = ("pdf",)) -> list[Path]:
    """Each figure at a journal's size, draft captions, the parameters, and the study that remakes them."""
    folder, study = Path(folder), document.study
    export = dataclasses.replace(study.export, preset=study.export.preset or "elsevier-single")
    stems = {picture: f"figure-{picture.number:02d}-{picture.name}" for picture in document.pictures}
    figures = {folder / f"{stem}.{suffix}": picture.spec for picture, stem in stems.items() for suffix in formats}
    written = save_all(figures, **dataclasses.asdict(export))
    floats = [
        f"\\begin{{figure}}\n  \\centering\n  \\includegraphics{{{stem}}}\n  \\caption{{{to_latex(picture.caption)}}}\n"
        f"  \\label{{fig:{stem}}}\n\\end{{figure}}\n"
        for picture, stem in stems.items()
    ]
    files = {
        "captions.txt": "".join(f"Figure {p.number}. {to_plain(p.caption)}\n\n" for p in stems).encode(),
        "captions.tex": "\n".join(floats).encode(),
    }
    if not document.results or any(result.fit for result in document.results):
        parameters = _parameters(document)
        files |= {"parameters.csv": tables.to_csv([parameters]), "parameters.tex": parameters.to_latex().encode()}
    if study.data or study.held or study.by_hand:
        files["study.json"] = study.replace(export=export).to_json()
    return written + [write_file(folder / name, data) for name, data in files.items()]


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
