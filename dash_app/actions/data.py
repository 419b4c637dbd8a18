"""The actions that bring in data or change how it is read."""

import base64
import contextlib
import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

from dash_app.actions.registry import action
from dash_app.actions.style import open_style
from dash_app.examples import EXAMPLES, example_retention, example_study
from dash_app.importing.adopting import PASTED, TYPED, corrected, with_tests, without_files
from dash_app.session import FIELDS, Session
from dash_app.sliders import slider_value
from viz import CURVES, InputError, Reading, Source, StrengthModel, Study
from viz.errors import choose
from viz.figures.options import parse_number
from viz.fitting.retention import as_curve
from viz.fitting.strength import outline_model
from viz.lab.editing import Cells, Column, holds_numbers, holds_retention, with_own, with_role
from viz.lab.grid.numbers import is_number
from viz.lab.grid.sources import from_bytes
from viz.lab.meaning.columns import RETENTION_ROLES, STRENGTH_ROLES
from viz.lab.notes import unread_sources
from viz.lab.options import CHOICES
from viz.lab.questions import Questions
from viz.messages import EVERY_COLUMN
from viz.soil.models import typical_model
from viz.soil.parameters import is_series
from viz.study.inputs import study_from
from viz.study.remembered import Files, columns_in

ROLES_OF = {"data": STRENGTH_ROLES, "retention": RETENTION_ROLES}
NO_DATA = "none"
_ALIKE_IN_EVERY_MODEL = ("cohesion", "phi", "phi_b", "air_entry", "exponent")
_TEMPLATES = {
    "triaxial": "name\tsuction (kPa)\tnet sigma3 (kPa)\tnet sigma1 (kPa)\n",
    "shear": "name\tsuction (kPa)\tnet normal stress (kPa)\tshear stress (kPa)\n",
}


def _held_singly(study: Study) -> dict[str, Any]:
    """A held c′ or φ′ under the names of the model's own rows, so that each has a tick box to release it."""
    others = {name: value for name, value in study.held.items() if name not in ("cohesion", "phi")}
    if not study.kind().accepts("suctions"):
        return {name: value for name, value in study.held.items() if name in others or not is_series(value)}
    if others == study.held:
        return others
    with contextlib.suppress(InputError):
        if tests := study.tests:
            outline, free = outline_model(tests, study.kind(), study.held_for(tests), None)
            return others | {name: value for name, value in outline.values.items() if name not in free}
    return others


def typed_by_user(model: StrengthModel, study: Study) -> dict[str, Any]:
    """A model's values, without those that follow from the retention curve."""
    supplied = model.supplied(as_curve(study.retention))
    return {name: value for name, value in model.typed.items() if name not in supplied or value != supplied[name]}


def still_applying(values: dict[str, Any], study: Study) -> dict[str, Any]:
    """Those of another model's values that mean the same in the study's own."""
    kind = study.kind()
    return {
        name: value
        for name, value in values.items()
        if kind.accepts(name)
        and name in _ALIKE_IN_EVERY_MODEL
        and not is_series(value)
        and not (name == "phi_b" and kind.accepts("knots"))
    }


def restarted(study: Study, earlier: StrengthModel | None) -> Study:
    """Back to the fit; or with no tests, to typical values, but for the earlier ones that still apply."""
    if study.data:
        return study.replace(by_hand=None, held=_held_singly(study))
    # A model that still waits for its retention curve has values, though it cannot be made.
    kept = dict(study.by_hand or {})
    if earlier and not (earlier.has_one_phi and {"cohesion", "phi"} <= kept.keys()):
        kept |= {"cohesion": round(earlier.cohesion, 1), "phi": round(earlier.phi, 1)}
    curve = as_curve(study.retention)
    supplied = study.kind().supplied(curve)
    kept = {name: value for name, value in still_applying(kept, study).items() if name not in supplied}
    with contextlib.suppress(InputError):
        kept = typed_by_user(typical_model(study.kind(), kept, curve), study)
    return study.replace(by_hand=kept, held={})


def source_in_view(session: Session, kind: str) -> int:
    """Of several files or sheets, the one that the chosen set or specimen came from."""
    sources, reading = session.files(kind)
    labels = [source.label for source in sources]
    if session.in_view in labels:
        return labels.index(session.in_view)
    wanted = reading.sheet or (session.tests.name if session.tests and not session.has_draft(kind) else None)
    if session.tests and session.tests.paths and not reading.sheet:  # Logs make one set of many files.
        wanted = session.tests.names[min(session.highlight or 0, len(session.tests) - 1)]
    named = [index for index, source in enumerate(sources) if wanted in (source.sheet, source.title)]
    unread = unread_sources(session.tests.notes if session.tests else ())
    named.sort(key=lambda index: labels[index] in unread)
    return named[0] if named else max(range(len(sources)), key=lambda i: (not sources[i].hidden, sources[i].digits))


def columns_of(session: Session, kind: str) -> list[Column]:
    sources, reading = session.files(kind)
    return columns_in(sources[source_in_view(session, kind)], reading, ROLES_OF[kind]) if sources else []


def trouble_with(session: Session, kind: str) -> InputError | None:
    """Why a draft cannot be read, if there is one."""
    if not session.has_draft(kind):
        return None
    try:
        _adopted(session, kind, *session.files(kind), is_new=True)
    except InputError as error:
        return error
    return None


def _adopted(session: Session, kind: str, sources: Sequence[Source], reading: Reading, *, is_new: bool) -> Study:
    if kind == "data":
        return with_tests(session, Files(tuple(sources), reading), is_new=is_new)
    study = session.study.replace(retention_data=tuple(sources), retention_reading=reading)
    study = study.replace(retention_held={}) if is_new else study
    _ = study.retention
    held = {name: value for name, value in study.held.items() if name not in ("alpha", "n")}
    return restarted(study.replace(held=held), session.model)


def _with_draft(session: Session, kind: str, sources: Sequence[Source], reading: Reading) -> Session:
    """The draft of the other kind stays as it is."""
    draft = (session.draft or Study()).replace(**dict(zip(FIELDS[kind], (tuple(sources), reading), strict=True)))
    return session.replace(draft=draft if draft.data or draft.retention_data else None)


def offer(session: Session, kind: str, sources: Sequence[Source], reading: Reading, *, is_new: bool = False) -> Session:
    """Take files into the study if they can be read, and else keep them as a draft for the user to settle."""
    is_new = is_new or (
        session.has_draft(kind) and session.files(kind)[0] != session.replace(draft=None).files(kind)[0]
    )
    if kind == "retention" and session.has_draft("data"):  # The curve is for those tests, and waits with them.
        return _with_draft(session, kind, sources, reading)
    try:
        study = _adopted(session, kind, sources, reading, is_new=is_new)
    except InputError:
        return _with_draft(session, kind, sources, reading)
    session = _with_draft(session, kind, (), Reading()).replace(study=study, highlight=None)
    if kind == "data" and session.has_draft("retention"):
        return offer(session, "retention", *session.files("retention"), is_new=True)
    return session


def asking(session: Session) -> Session:
    """With the import panel open at the first file that needs an answer, or else closed."""
    for kind in FIELDS:
        if trouble := trouble_with(session, kind):
            about = [question.source for question in trouble.questions] if isinstance(trouble, Questions) else []
            return session.replace(importing=kind, in_view=next(filter(None, about), None))
    return session.replace(importing=None, in_view=None)


def _take(session: Session, kind: str, sources: Sequence[Source]) -> Session:
    """New files. Retention data among them are the retention curve, wherever they were put."""
    curves = [each for each in sources if kind == "retention" or (not each.hidden and holds_retention(each))]
    others = [source for source in sources if source not in curves]
    # A workbook's cover sheet, beside its retention data, is no set of tests.
    has_tests = not curves or any(not each.hidden and (not each.sheet or holds_numbers(each)) for each in others)
    session = session.replace(typed={})
    if has_tests and (renewed := corrected(session.study, others)):
        place, whole = renewed
        if place != session.files_place:
            name = next(name for name, found in session.study.found.items() if found.place == place)
            session = session.replace(study=session.study.choosing(name))
        session = offer(session.replace(draft=None), "data", whole, session.study.files[place].reading)
    elif has_tests:
        session = offer(session.replace(draft=None), "data", others, Reading(), is_new=True)
    if curves:
        session = offer(session, "retention", curves, Reading(), is_new=True)
    if kind == "data" and not has_tests and not session.draft and "swcc" in session.figures:
        session = session.changed(figure="swcc")
    return asking(session)


@action("upload", message_at="{}", frees_view=True)
def upload_files(session: Session, kind: str, files: list[dict[str, str]]) -> Session:
    if kind == "style":
        return open_style(session, files[0])
    study, is_saved = study_from([(str(file["name"]), base64.b64decode(file["content"])) for file in files])
    if is_saved:
        _ = study.tests, study.retention
        return session.replace(study=study, draft=None, highlight=None, importing=None, typed={}, ticked=[])
    if kind == "study":
        raise InputError(f"{files[0]['name']} is not a study. Add it under Data if it holds tests.")
    return _take(session, choose(kind, FIELDS, "kind of file"), study.data)


@action("remove-files", message_at="data", frees_view=True)
def remove_files(session: Session, place: str, _: Any) -> Session:
    return session.replace(study=without_files(session, int(place)), highlight=None, in_view=None)


@action("example", message_at="data", frees_view=True)
def choose_example(session: Session, _: str, name: str) -> Session:
    if name == NO_DATA:
        study = session.study.replace(data=(), reading=Reading(), added=(), held={}, figure=None, compose=())
        study = study.replace(set=None, left_out={}, pools={}, per_set={}, overlaid_sets=())
        study = study.replace(characteristic=False).with_options({"cut_suction": None, "cut_stress": None})
        model = (session.fit.mean or session.fit).model if session.fit else session.subject and session.subject.model
        is_own = model and model.knows_suction and not (model.curve and not study.retention)
        typed = typed_by_user(model, study) if model and is_own else None
        return Session(study.replace(by_hand=typed) if typed else restarted(study, session.model))
    looks = {field: getattr(session.study, field) for field in ("export", "style", "camera")}
    study = example_study(choose(name, EXAMPLES, "example")).replace(**looks)
    return session.replace(study=study, draft=None, highlight=None)


def _correct(session: Session, kind: str, change: Callable[[Reading], Reading], *, is_of_column: bool) -> Session:
    """A change holds for every table, unless the one in view has its own answers, or other columns or units."""
    sources, reading = session.files(kind)
    label, shown = sources[source_in_view(session, kind)].label if sources else "", columns_of(session, kind)
    shared = [each for each in sources if not each.hidden and reading.sheet in (None, each.sheet)]
    differs = is_of_column and any(columns_in(each, reading, ROLES_OF[kind]) not in ([], shown) for each in shared)
    session = session.replace(in_view=label)  # It stays in view, though for now it may give no set.
    if differs or label in reading.each:
        return offer(session, kind, sources, with_own(reading, label, change(reading.for_source(label))))
    return offer(session, kind, sources, change(reading))


@action("role", message_at="{}")
def choose_role(session: Session, key: str, role: str) -> Session:
    kind, _, index = key.partition(" ")
    column = columns_of(session, kind)[int(index)]
    return _correct(session, kind, lambda reading: with_role(reading, column, role or None), is_of_column=True)


@action("unit", message_at="{}")
def choose_unit(session: Session, key: str, unit: str) -> Session:
    kind, _, role = key.partition(" ")

    def change(reading: Reading) -> Reading:
        units = {name: each for name, each in (reading.units | {role: unit}).items() if each}
        return dataclasses.replace(reading, units=units)

    return _correct(session, kind, change, is_of_column=True)


@action("choice", message_at="{}")
def choose_reading(session: Session, key: str, value: Any) -> Session:
    kind, _, name = key.partition(" ")
    sources, reading = session.files(kind)
    if name == "sheet":  # Shared corrections may not suit the sheet that is chosen.
        return offer(session.replace(in_view=None), kind, sources, Reading(sheet=value or None, each=reading.each))
    if name in ("column", "unit"):
        role, sign, text = value.partition("=")
        answer: dict[str, Any] = {f"{name}s": {role: text} if sign else {EVERY_COLUMN: value}}
    else:
        choose(name, (*CHOICES, "by", "failure", "undrained", "stage", "encoding", "header_row", "group"), "choice")
        answer = {name: bool(value) if name == "undrained" else value or getattr(Reading(), name)}
    if name in ("by", "undrained"):  # These are about the sets, which may span files.
        return offer(session, kind, sources, reading.answered(answer))
    if name == "group":  # It is this file's alone.
        label = sources[source_in_view(session, kind)].label
        own = with_own(reading, label, reading.for_source(label).answered(answer))
        return offer(session.replace(in_view=label), kind, sources, own)
    return _correct(session, kind, lambda own: own.answered(answer), is_of_column=False)


def _block(change: dict[str, Any]) -> list[list[str]]:
    return [line.split("\t") for line in str(change["text"]).replace("\r", "").removesuffix("\n").split("\n")]


def is_whole_table(change: dict[str, Any]) -> bool:
    """Whether pasted cells replace the table, rather than go into it."""
    if change.get("row") is None:
        return True
    block = _block(change)
    return len(block) > 1 and len(block[0]) > 1 and not any(map(is_number, block[0]))


@action("cells", message_at="table", frees_view=True)
def edit_cells(session: Session, _: str, change: dict[str, Any]) -> Session:
    sources, reading = session.files("data")
    if is_whole_table(change):
        if len(sources) > 1 and not session.has_draft("data"):  # One table is seldom meant to replace several.
            return session.replace(pasted=str(change["text"]))
        return _take(session, "data", from_bytes(PASTED, change["text"].encode(errors="replace")))
    index = source_in_view(session, "data")
    if (cells := Cells.of(sources[index], reading)) is None:
        raise InputError("This file cannot be edited here. Change it in a spreadsheet, and add it again.")
    edited = (
        *sources[:index],
        cells.written(int(change["row"]), int(change["column"]), _block(change)),
        *sources[index + 1 :],
    )
    if session.has_draft("data"):
        return offer(session, "data", edited, reading)
    study = _adopted(session, "data", edited, reading, is_new=False)
    if spoiled := [bad for bad in study.sets.bad if bad not in session.study.sets.bad]:
        raise InputError(spoiled[0].error)
    return session.replace(study=study)


@action("pasted", message_at="data", frees_view=True)
def place_pasted(session: Session, way: str, _: Any) -> Session:
    """The table that waits is to "add" a set, to "replace" the files on screen, or neither."""
    text, session = session.pasted, session.replace(pasted=None)
    if text is None or way not in ("add", "replace"):
        return session
    name = PASTED if way == "replace" else f"Pasted table {len(session.study.data) + 1}"
    return _take(session, "data", from_bytes(name, text.encode(errors="replace")))


@action("new-table", message_at="table")
def start_table(session: Session, name: str, _: Any) -> Session:
    table = Source(TYPED, _TEMPLATES[choose(name, _TEMPLATES, "table")])
    return session.replace(draft=Study((table,)), drawer="table")


@action("retention", message_at="retention")
def change_retention(session: Session, choice: str, value: Any) -> Session:
    if choice == "example":
        return offer(session, "retention", example_retention(), Reading(), is_new=True)
    study = session.study
    if choice == "remove":
        study = study.replace(retention_data=(), retention_held={}, curve=None, figure=None)
        study = study.with_options({"with_retention": None, "against": None})
    elif choice == "curve":
        kind = CURVES[choose(value or "van-genuchten", CURVES, "retention curve")]
        typed = {} if study.retention_data else {name: spec.typical for name, spec in kind.fitted().items()}
        ends = {name: value for name, value in study.retention_held.items() if name in ("theta_s", "theta_r")}
        typed |= {name: value for name, value in ends.items() if kind.accepts(name)}
        is_new, study = not study.retention, study.replace(curve=kind.name, retention_held=typed)
        if not is_new:
            _ = study.retention
            return session.replace(study=study)
    else:
        held = {name: number for name, number in study.retention_held.items() if name != choice}
        held |= {choice: parse_number(value, choice)} if str(value).strip() else {}
        if not study.retention_data and held.get("theta_s", 0) > 10 and held.get("theta_r", 0) < 1:
            raise InputError("theta_s is a fraction, as theta_r is. Divide a percent by 100.")
        curve = as_curve(study.retention)
        study = study.replace(retention_held=held, curve=curve and curve.name)
        _ = study.retention
        return session.replace(study=study)
    return session.replace(study=restarted(study, session.model))


@action("slide-retention", message_at="retention", is_direct=True)
def slide_retention(session: Session, name: str, position: Any) -> Session:
    curve = as_curve(session.study.retention)
    if curve is None or name not in curve.specs:
        raise InputError("The retention curve no longer has that parameter.")
    return change_retention(session, name, slider_value(curve.specs[name], parse_number(position, name)))


@action("discard", message_at="data")
def discard_draft(session: Session, *_: Any) -> Session:
    return session.replace(draft=None, importing=None, typed={})
