"""The actions that bring in data or change how it is read."""

import base64
import contextlib
import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

from dash_app.examples import EXAMPLES, example_of, example_retention, example_study
from dash_app.session import FIELDS, Session
from dash_app.style_actions import open_style
from viz import CURVES, InputError, Reading, Source, StrengthModel, Study
from viz.errors import choose
from viz.figures.options import parse_number
from viz.fitting.retention import as_curve
from viz.fitting.strength import outline_model
from viz.lab.editing import Cells, Column, with_role
from viz.lab.grid.numbers import is_number
from viz.lab.grid.sources import from_bytes
from viz.lab.meaning.columns import RETENTION_ROLES, STRENGTH_ROLES
from viz.lab.options import CHOICES, EVERY_COLUMN
from viz.soil.models import model_class, typical_model
from viz.soil.parameters import is_series
from viz.study.inputs import study_from
from viz.study.study import columns_in

ROLES_OF = {"data": STRENGTH_ROLES, "retention": RETENTION_ROLES}
NO_DATA = "none"
_TEMPLATES = {
    "triaxial": "name\tsuction (kPa)\tnet sigma3 (kPa)\tnet sigma1 (kPa)\n",
    "shear": "name\tsuction (kPa)\tnet normal stress (kPa)\tshear stress (kPa)\n",
}


def _held_singly(study: Study) -> dict[str, Any]:
    """A held c′ or φ′ under the names of the model's own rows, so that each has a tick box to release it."""
    others = {name: value for name, value in study.held.items() if name not in ("cohesion", "phi")}
    if model_class(study.model).has_one_phi:
        return {name: value for name, value in study.held.items() if name in others or not is_series(value)}
    if others == study.held:
        return others
    with contextlib.suppress(InputError):
        if tests := study.tests:
            outline, free = outline_model(tests, study.model, study.held_for(tests), None)
            return others | {name: value for name, value in outline.values.items() if name not in free}
    return others


def restarted(study: Study, earlier: StrengthModel | None) -> Study:
    """Back to the fit; or with no tests, to typical values that keep the earlier c′ and φ′."""
    if study.data:
        return study.replace(by_hand=None, held=_held_singly(study))
    kept = {"cohesion": round(earlier.cohesion, 1), "phi": round(earlier.phi, 1)} if earlier else {}
    with contextlib.suppress(InputError):
        kept = typical_model(study.model, kept, as_curve(study.retention)).typed
    return study.replace(by_hand=kept, held={})


def source_in_view(session: Session, kind: str) -> int:
    """Of several files or sheets, the one that the chosen set or specimen came from."""
    sources, reading = session.files(kind)
    wanted = reading.sheet or (session.tests.name if session.tests and not session.has_draft(kind) else None)
    if session.tests and session.tests.paths and not reading.sheet:  # Logs make one set of many files.
        wanted = session.tests.names[min(session.highlight or 0, len(session.tests) - 1)]
    named = [index for index, source in enumerate(sources) if wanted in (source.sheet, source.title)]
    return named[0] if named else max(range(len(sources)), key=lambda i: (not sources[i].hidden, sources[i].digits))


def columns_of(session: Session, kind: str) -> list[Column]:
    sources, reading = session.files(kind)
    return columns_in(sources[source_in_view(session, kind)], reading, ROLES_OF[kind]) if sources else []


def trouble_with(session: Session, kind: str) -> str:
    """Why a draft cannot be read, if there is one."""
    if not session.has_draft(kind):
        return ""
    try:
        _adopted(session, kind, *session.files(kind), is_new=True)
    except InputError as error:
        return str(error)
    return ""


def _adopted(session: Session, kind: str, sources: Sequence[Source], reading: Reading, *, is_new: bool) -> Study:
    study = session.study.replace(**dict(zip(FIELDS[kind], (tuple(sources), reading), strict=True)))
    if kind == "retention":
        study = study.replace(retention_held={}) if is_new else study
        _ = study.retention
        held = {name: value for name, value in study.held.items() if name not in ("alpha", "n")}
        return restarted(study.replace(held=held), session.model)
    if is_new:
        looks = {name: value for name, value in study.options.items() if name in ("unit", "hide")}
        study = Study(study.data, reading, export=study.export, options=looks, style=study.style, camera=study.camera)
        # A curve that was added ahead of the tests is theirs. One that went with earlier tests is another soil's.
        is_ahead = not session.study.data or example_of(session.study)
        if is_ahead and session.study.retention_data != example_retention():
            kept = ("retention_data", "retention_reading", "retention_held", "curve")
            study = study.replace(**{name: getattr(session.study, name) for name in kept})
    if not study.sets:
        raise InputError(study.sets.bad[0].error)
    if reading.undrained != session.study.reading.undrained:  # c′ and c_u are different things.
        study = study.replace(held={}, by_hand=None)
    names = {tests.name: tests.rows for tests in study.sets}
    # A test is left out by its place in its set, so that holds only while the set has the same rows.
    same = {tests.name for tests in session.study.sets if names.get(tests.name) == tests.rows}
    left_out = {name: rows for name, rows in study.left_out.items() if name in same} | _still_left_out(
        session, study, same
    )
    return study.replace(set=study.set if study.set in names else None, left_out=left_out)


def _still_left_out(session: Session, study: Study, unchanged: set[str]) -> dict[str, list[int]]:
    rows = {
        tests.name: {row for row, used in zip(tests.rows, tests.used, strict=False) if not used}
        for tests in session.study.sets
        if tests.name in study.left_out and tests.name not in unchanged
    }
    return {t.name: [i for i, row in enumerate(t.rows) if row in rows[t.name]] for t in study.sets if t.name in rows}


def _offer(
    session: Session, kind: str, sources: Sequence[Source], reading: Reading, *, is_new: bool = False
) -> Session:
    """Take files into the study if they can be read, and else keep them as a draft for the user to settle."""
    is_new = is_new or (session.has_draft(kind) and session.files(kind)[0] != getattr(session.study, FIELDS[kind][0]))
    try:
        study = _adopted(session, kind, sources, reading, is_new=is_new)
    except InputError:
        return session.replace(draft=Study(**dict(zip(FIELDS[kind], (tuple(sources), reading), strict=True))))  # type: ignore[arg-type]
    return session.replace(study=study, draft=None, highlight=None)


def _upload(session: Session, kind: str, files: list[dict[str, str]]) -> Session:
    if kind == "style":
        return open_style(session, files[0])
    study, is_saved = study_from([(str(file["name"]), base64.b64decode(file["content"])) for file in files])
    if is_saved:
        _ = study.tests, study.retention
        return session.replace(study=study, draft=None, highlight=None)
    if kind == "study":
        raise InputError(f"{files[0]['name']} is not a study. Add it under Data if it holds tests.")
    return _offer(session, kind, study.data, Reading(), is_new=True)


def _example(session: Session, _: str, name: str) -> Session:
    if name == NO_DATA:
        study = session.study.replace(
            data=(), reading=Reading(), set=None, left_out={}, held={}, figure=None, compose=()
        )
        typed = session.subject.model.typed if session.subject and session.subject.model.knows_suction else None
        return Session(study.replace(by_hand=typed) if typed else restarted(study, session.model))
    looks = {field: getattr(session.study, field) for field in ("export", "style", "camera")}
    study = example_study(choose(name, EXAMPLES, "example")).replace(**looks)
    return session.replace(study=study, draft=None, highlight=None)


def _set(session: Session, _: str, name: str) -> Session:
    study = session.study.replace(set=name, by_hand=None, figure=None).with_options({"example_state": None})
    changed = session.replace(study=study, highlight=None)
    return changed.changed(figure=session.study.figure) if session.study.figure in changed.figures else changed


def _reading_action(change: Callable[[Session, str, Reading, str, Any], Reading]) -> Callable[..., Session]:
    def act(session: Session, key: str, value: Any) -> Session:
        kind, _, name = key.partition(" ")
        sources, reading = session.files(kind)
        return _offer(session, kind, sources, change(session, kind, reading, name, value))

    return act


def _for_this_table(session: Session, kind: str, reading: Reading) -> Reading:
    """A correction holds for every table that is read, so it must not reach one with other columns or units."""
    sources, shown = session.files(kind)[0], columns_of(session, kind)
    read = [source for source in sources if not source.hidden]
    if reading.sheet or all(columns_in(source, reading, ROLES_OF[kind]) in ([], shown) for source in read):
        return reading
    if len({source.name for source in sources}) > 1:
        raise InputError(
            "These files differ in their columns or units. Correct the header in the file, and add it again."
        )
    return dataclasses.replace(reading, sheet=sources[source_in_view(session, kind)].sheet)


@_reading_action
def _role(session: Session, kind: str, reading: Reading, index: str, role: str) -> Reading:
    return with_role(_for_this_table(session, kind, reading), columns_of(session, kind)[int(index)], role or None)


@_reading_action
def _unit(session: Session, kind: str, reading: Reading, role: str, unit: str) -> Reading:
    units = {name: each for name, each in (reading.units | {role: unit}).items() if each}
    return dataclasses.replace(_for_this_table(session, kind, reading), units=units)


@_reading_action
def _choice(session: Session, kind: str, reading: Reading, name: str, value: Any) -> Reading:
    if name in ("column", "unit"):
        role, sign, text = value.partition("=")
        given = {role: text} if sign else {EVERY_COLUMN: value}
        return dataclasses.replace(reading, **{f"{name}s": getattr(reading, f"{name}s") | given})
    choose(name, (*CHOICES, "by", "sheet", "failure", "undrained"), "choice")
    if name == "sheet":  # Corrections belong to the sheet that they were made on.
        return Reading(sheet=value or None)
    return dataclasses.replace(reading, **{name: value or getattr(Reading(), name)})


def _block(change: dict[str, Any]) -> list[list[str]]:
    return [line.split("\t") for line in str(change["text"]).replace("\r", "").removesuffix("\n").split("\n")]


def is_whole_table(change: dict[str, Any]) -> bool:
    """Whether pasted cells replace the table, rather than go into it."""
    if change.get("row") is None:
        return True
    block = _block(change)
    return len(block) > 1 and len(block[0]) > 1 and not any(map(is_number, block[0]))


def _cells(session: Session, _: str, change: dict[str, Any]) -> Session:
    sources, reading = session.files("data")
    if is_whole_table(change):
        return _offer(
            session, "data", from_bytes("Pasted cells", change["text"].encode(errors="replace")), Reading(), is_new=True
        )
    index = source_in_view(session, "data")
    if (cells := Cells.of(sources[index], reading)) is None:
        raise InputError("This file cannot be edited here. Change it in a spreadsheet, and add it again.")
    edited = (
        *sources[:index],
        cells.written(int(change["row"]), int(change["column"]), _block(change)),
        *sources[index + 1 :],
    )
    if session.has_draft("data"):
        return _offer(session, "data", edited, reading)
    study = _adopted(session, "data", edited, reading, is_new=False)
    if spoiled := [bad for bad in study.sets.bad if bad not in session.study.sets.bad]:
        raise InputError(spoiled[0].error)
    return session.replace(study=study)


def _new_table(session: Session, name: str, _: Any) -> Session:
    table = Source("Typed table", _TEMPLATES[choose(name, _TEMPLATES, "table")])
    return session.replace(draft=Study((table,)), drawer="table")


def _retention(session: Session, choice: str, value: Any) -> Session:
    if choice == "example":
        return _offer(session, "retention", example_retention(), Reading(), is_new=True)
    study = session.study
    if choice == "remove":
        study = study.replace(retention_data=(), retention_held={}, curve=None, figure=None)
        study = study.with_options({"with_retention": None, "against": None})
    elif choice == "curve":
        kind = CURVES[choose(value or "van-genuchten", CURVES, "retention curve")]
        typed = {} if study.retention_data else {name: spec.typical for name, spec in kind.fitted().items()}
        study = study.replace(curve=kind.name, retention_held=typed)
    else:
        held = {name: number for name, number in study.retention_held.items() if name != choice}
        held |= {choice: parse_number(value, choice)} if str(value).strip() else {}
        curve = as_curve(study.retention)
        study = study.replace(retention_held=held, curve=curve and curve.name)
        _ = study.retention
        return session.replace(study=study)
    return session.replace(study=restarted(study, session.model))


ACTIONS: dict[str, tuple[Callable[[Session, str, Any], Session], str]] = {
    "upload": (_upload, "{}"),
    "example": (_example, "data"),
    "set": (_set, "data"),
    "role": (_role, "{}"),
    "unit": (_unit, "{}"),
    "choice": (_choice, "{}"),
    "cells": (_cells, "table"),
    "new-table": (_new_table, "table"),
    "discard": (lambda session, *_: session.replace(draft=None), "data"),
    "retention": (_retention, "retention"),
}
