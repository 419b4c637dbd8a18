"""A report as a file, in the format that its name asks for."""

import dataclasses
import itertools
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from viz import progress
from viz.errors import InputError, choose
from viz.export.formats import FORMATS
from viz.export.save import render_all
from viz.files import write_file
from viz.reporting.contents.document import Document
from viz.reporting.contents.subjects import Findings, findings_of
from viz.reporting.formats.paper import write_paper
from viz.reporting.formats.web import to_web
from viz.study.study import ABOUT, Study
from viz.style import style_of
from viz.typeset.reading.source import is_3d

# The width of a figure in each format that has figures.
_FIGURE_MM = {"html": 160, "pdf": 135, "docx": 135}
_SMALL_FIGURE_MM = 100
_WORD_DPI = 400
TABLE_FORMATS = ("xlsx", "csv")
_FORMATS = (*_FIGURE_MM, *TABLE_FORMATS)


def report_format(path: str | os.PathLike[str]) -> str:
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in (*_FORMATS, "htm"):
        raise InputError(
            f"A report cannot be written as {Path(path).name}. End the name in .pdf, .docx or .html, or for the "
            "tables alone in .xlsx or .csv."
        )
    return "html" if ending == "htm" else ending


def _drawn(document: Document, file_format: str, kinds: Sequence[str]) -> list[dict[int, bytes]]:
    """For each kind of picture file, the figures by their numbers."""
    pictures = [each for each in document.pictures if not (file_format == "html" and is_3d(each.spec))]
    export, total = dataclasses.replace(document.export, dpi=document.export.dpi or _WORD_DPI), len(pictures)
    drawn: list[dict[int, bytes]] = [{} for _ in kinds]
    progress.tell("Drawing figures", 0, total)
    for is_small, group in itertools.groupby(pictures, lambda picture: picture.is_small):
        options = dataclasses.replace(export, width_mm=_SMALL_FIGURE_MM if is_small else _FIGURE_MM[file_format])
        jobs = list(itertools.product(group, range(len(kinds))))
        files = render_all([(picture.spec, kinds[kind], "") for picture, kind in jobs], options)
        for (picture, kind), data in zip(jobs, files, strict=True):
            drawn[kind][picture.number] = data
            progress.tell("Drawing figures", len(drawn[-1]), total)
    return drawn


def table_bytes(findings: Findings, file_format: str) -> bytes:
    """The workbook, or the table for slope programs. Neither needs a figure."""
    if file_format == "xlsx":
        from viz.reporting.spreadsheets.workbook import to_workbook

        return to_workbook(*findings)
    from viz.reporting.spreadsheets.slope import to_slope_csv

    return to_slope_csv(*findings)


def report_bytes(document: Document, file_format: str) -> bytes:
    choose(file_format, _FORMATS, "report format")
    if file_format in TABLE_FORMATS:
        return table_bytes(Findings(document.study, document.results, document.typed), file_format)
    if file_format == "html":
        return to_web(document, *_drawn(document, "html", ["svg"]))
    if file_format == "docx":
        from viz.reporting.formats.word import to_word

        return to_word(document, *_drawn(document, "docx", ["png", "svg"]))
    from viz.reporting.formats.paged import to_paged

    return to_paged(document, *_drawn(document, "pdf", ["pdf"]))


def file_bytes(study: Study, file_format: str, *, full: bool = False) -> bytes:
    """A study's chosen sets as "pdf", "html", "docx", "xlsx" or "csv"."""
    choose(file_format, _FORMATS, "report format")
    findings = findings_of(study)
    if file_format in TABLE_FORMATS:
        return table_bytes(findings, file_format)
    return report_bytes(findings.document(full=full), file_format)


def write_report(document: Document, path: str | os.PathLike[str]) -> Path:
    return write_file(path, report_bytes(document, report_format(path)))


def with_report_choices(study: Study, about: dict[str, Any], sections: Sequence[str], figures: Sequence[str]) -> Study:
    """What is not given stays as the study has it."""
    changes: dict[str, Any] = {
        name: (names,) if isinstance(names, str) else tuple(names)
        for name, names in (("sections", sections), ("report_figures", figures))
        if names
    }
    if given := {name: str(about[name]) for name in ABOUT if about.get(name) is not None}:
        changes["about"] = study.about | given
    changed = study.replace(**changes) if changes else study
    if figures and changed.sections and "figures" not in changed.sections:
        return changed.replace(sections=(*changed.sections, "figures"))
    return changed


def report(
    subject: Any,
    path: str | os.PathLike[str] | None = None,
    *,
    paper: str | os.PathLike[str] | None = None,
    preset: str | None = None,
    formats: Sequence[str] = ("pdf",),
    title: str | None = None,
    set: str | Sequence[str] | None = None,
    depth: tuple[float, float] | str | None = None,
    stratum: str | Sequence[str] | None = None,
    pool: bool | str | None = None,
    full: bool = False,
    project: str | None = None,
    job: str | None = None,
    author: str | None = None,
    date: str | None = None,
    sections: Sequence[str] = (),
    figures: Sequence[str] = (),
    **style: Any,
) -> list[Path]:
    """Write a report on a file, a study, a model, or one or several fits or sets of tests.

    Parameters
    ----------
    subject : path, Study, StrengthModel, Fit, Tests or list
        What to report on.
    path : str or Path, optional
        It ends in .pdf, .docx or .html; or in .xlsx for a workbook, or .csv for a slope program's table.
    paper : str or Path, optional
        A folder for the figures, with captions and tables.
    preset, formats : str, sequence of str
        The journal's page and the file formats, for the paper's figures.
    title : str, optional
        The report's.
    set, depth, stratum, pool
        As for `read_sets`.
    full : bool
        Give every set a whole section. Otherwise, among many sets, those with few tests get a few lines each.
    project, job, author, date : str, optional
        For the title block.
    sections, figures : sequence of str
        The only ones to hold. The sections are summary, input, comparison, results, figures and method.
    **style
        As for `save`.

    Returns
    -------
    list of Path
    """
    if path is None and paper is None:
        raise InputError(
            "Say where the report goes: a path that ends in .pdf, .docx or .html, or a folder for a paper."
        )
    file_format = report_format(path) if path else ""
    formats = [choose(name, FORMATS, "format") for name in ([formats] if isinstance(formats, str) else formats)]
    scope = {"set": set, "depth": depth, "stratum": stratum, "pool": pool}
    scope = {key: value for key, value in scope.items() if value is not None}
    findings = findings_of(subject, style=style_of(**style), scope=scope)
    if preset is not None:
        export = dataclasses.replace(findings.study.export, preset=preset)
        findings = findings._replace(study=findings.study.replace(export=export))
    about = {"project": project, "job": job, "author": author, "date": date}
    findings = findings._replace(study=with_report_choices(findings.study, about, sections, figures))
    written = []
    if path and file_format in TABLE_FORMATS:
        written.append(write_file(path, table_bytes(findings, file_format)))
    elif path:
        written.append(write_report(findings.document(title, full=full), path))
    if paper:
        written += write_paper(findings.document(title, full=True), paper, formats)
    return written
