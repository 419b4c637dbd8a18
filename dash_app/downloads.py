"""The files that the page gives: what each holds, and what it is called."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Any

from dash_app.actions.export import PLAYABLE, kept_sliders, playable_study
from dash_app.drawing.pictures import main_spec
from dash_app.session import Session
from viz import InputError, RetentionFit, to_bytes
from viz.export.preview import preview_png
from viz.files import file_stem
from viz.reporting import file_bytes, tables
from viz.study.script import script
from viz.sweeps import sweep_of

_PREVIEW_PIXELS = 1300


def _stem(session: Session) -> str:
    stem = "panels" if session.study.compose else session.figure
    return f"{stem}-sliders" if session.file_format == "sliders" else stem


def _suffix(session: Session) -> str:
    return PLAYABLE.get(session.file_format, session.file_format)


def _figure(session: Session, file_format: str, **changes: Any) -> bytes:
    return to_bytes(main_spec(session), file_format, **dataclasses.asdict(session.study.export) | changes)


def _export(session: Session) -> bytes:
    if session.file_format in PLAYABLE:
        return sweep_of(playable_study(session)).to_bytes(_suffix(session))
    return _figure(session, session.file_format)


def _script(session: Session) -> bytes:
    study = session.shown_study.replace(sliders={})
    if session.file_format in PLAYABLE:
        study = playable_study(session)
    return script(study, f"{_stem(session)}.{_suffix(session)}").encode()


def _study(session: Session) -> bytes:
    return session.shown_study.replace(sliders=kept_sliders(session), report_menu=session.report_menu).to_json()


def _preview(session: Session) -> bytes:
    return preview_png(main_spec(session), _suffix(session), session.study.export, _PREVIEW_PIXELS)


def _listed(heading: str, messages: Sequence[str]) -> list[tables.Table]:
    return [tables.Table("", [heading], [[message] for message in messages])] if messages else []


def _results(session: Session) -> bytes:
    if not session.subject:
        raise InputError(session.obstacle)
    if (fit := session.subject.fit) is None:
        return tables.to_csv([tables.typed_table(session.subject.model)])
    result = session.result
    found = [tables.summary_table([result]), tables.parameter_table(fit, by_hand=result.by_hand)]
    found += [tables.retention_table(fit.retention)] if isinstance(fit.retention, RetentionFit) else []
    found += [*tables.level_tables(fit), tables.tests_table(result)]
    return tables.to_csv([*_listed("Doubts", fit.doubts), *found, *_listed("Warnings", fit.cautions)])


def _report(file_format: str, session: Session) -> bytes:
    return file_bytes(session.reported_study, file_format, full=session.report_in_full)


# The downloads that hold the report's sets, and not only the one on screen: each one's format, and its name's end.
_REPORTS = {
    "report-pdf": ("pdf", "-report.pdf"),
    "report-html": ("html", "-report.html"),
    "report-docx": ("docx", "-report.docx"),
    "workbook": ("xlsx", "-results.xlsx"),
    "slope": ("csv", "-slope.csv"),
}
# Each download: its bytes, and the end of its file's name.
DOWNLOADS: dict[str, tuple[Callable[[Session], bytes], str]] = {
    "figure": (_export, "-{figure}.{format}"),
    "preview": (_preview, ".png"),
    "results": (_results, "-results.csv"),
    "script": (_script, "-{figure}.py"),
    "study": (_study, ".unsatviz.json"),
    "style": (lambda session: session.study.style.to_json(), "-style.json"),
    **{kind: (functools.partial(_report, file_format), ending) for kind, (file_format, ending) in _REPORTS.items()},
}


def _subject_name(session: Session, kind: str) -> str:
    if kind in _REPORTS and session.has_several_sets:
        reported = session.reported_study.chosen_sets.everything
        return reported[0].name if len(reported) == 1 else session.study.data[0].title
    study = session.study
    is_of_several = kind == "study" or study.all_sets or any(panel["set"] for panel in study.compose)
    if is_of_several and session.has_several_sets:
        return study.data[0].title
    return session.tests.name if session.tests else session.choice.model


def file_name(session: Session, kind: str) -> str:
    stem = file_stem(_subject_name(session, kind), 60)
    return (stem or "soil") + DOWNLOADS[kind][1].format(figure=_stem(session), format=_suffix(session))
