"""The actions that bring in data or change how it is read."""

import base64
import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

from dash_app.actions.registry import action
from dash_app.actions.sets import showing_set
from dash_app.actions.style import open_style
from dash_app.examples import EXAMPLES, example_study
from dash_app.importing.adopting import PASTED, TYPED, placed, unused_name, with_look_of, with_tests, without_files
from dash_app.importing.typed_values import carried
from dash_app.session import FIELDS, Session
from viz import InputError, Reading, Source, Study
from viz.errors import choose
from viz.lab.editing import Cells, Column, holds_numbers, holds_retention, with_own, with_role
from viz.lab.grid.numbers import is_number
from viz.lab.grid.sources import from_bytes
from viz.lab.meaning.columns import RETENTION_ROLES, STRENGTH_ROLES
from viz.lab.notes import unread_sources
from viz.lab.options import CHOICES
from viz.lab.questions import Questions
from viz.lab.sets import BadSet
from viz.messages import EVERY_COLUMN
from viz.soil.names import listed
from viz.study.changing import typed_values, with_retention, with_typical_values
from viz.study.choice import Choice
from viz.study.contents import Contents
from viz.study.inputs import study_from
from viz.study.remembered import Files, columns_in

ROLES_OF = {"data": STRENGTH_ROLES, "retention": RETENTION_ROLES}
NO_DATA = "none"
_NOTHING_WAITS = {"figure_waiting": None, "overlay_waits": False, "mistyped": None, "panel_in_hand": None}
_TEMPLATES = {
    "triaxial": "name\tsuction (kPa)\tnet sigma3 (kPa)\tnet sigma1 (kPa)\n",
    "shear": "name\tsuction (kPa)\tnet normal stress (kPa)\tshear stress (kPa)\n",
}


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


def _have_same_names(sources: Sequence[Source], others: Sequence[Source]) -> bool:
    return [each.name for each in sources] == [each.name for each in others]


def _adopted(session: Session, kind: str, sources: Sequence[Source], reading: Reading, *, is_new: bool) -> Session:
    if kind == "data":
        return with_tests(session, Files(tuple(sources), reading), is_new=is_new)
    choice = session.choice
    is_corrected = _have_same_names(sources, choice.retention_data)
    held = choice.retention_held if is_corrected else {}
    changes = {"retention_data": tuple(sources), "retention_reading": reading, "retention_held": held}
    if not choice.retention_data:  # A typed curve's values would be held in the fit.
        choice = choice.with_asleep(curves={})
    changed = session.with_choice(with_retention(choice, session.soil, **changes))
    return _with_namesakes_told(_with_shared_curve_corrected(changed, session.choice) if is_corrected else changed)


def _with_namesakes_told(session: Session) -> Session:
    """Two soils' retention files may have one name, so one does not correct the other unless the set had it."""
    contents, own = session.contents, session.choice.retention_data
    others = [
        contents.names[identity]
        for identity in contents.items
        if (data := contents.choices[identity].retention_data) != own and _have_same_names(data, own)
    ]
    told = InputError(
        f"A different file of this name is still used by {listed(others, 6)}. To correct it, show that set and add "
        "the file there."
    )
    return session.failed("retention", told) if others else session


def _with_shared_curve_corrected(session: Session, before: Choice) -> Session:
    """Other sets that stand on the very same retention file, read in the same way, get its correction too."""
    contents, now = session.contents, session.choice
    earlier = before.retention_data, before.retention_reading
    if earlier == (now.retention_data, now.retention_reading):
        return session
    corrected = {
        identity: choice.replace(retention_data=now.retention_data, retention_reading=now.retention_reading)
        for identity, choice in contents.choices.items()
        if (choice.retention_data, choice.retention_reading) == earlier
    }
    names = [contents.names[identity] for identity in corrected if identity in contents.items]
    session = session.holding(contents.replace(choices=contents.choices | corrected))
    told = InputError(f"The same retention file serves {listed(names, 6)}, and is corrected there too.")
    return session.failed("retention", told) if names else session


def _with_draft(session: Session, kind: str, sources: Sequence[Source], reading: Reading) -> Session:
    """The draft of the other kind stays as it is."""
    draft = (session.draft or Study()).replace(**dict(zip(FIELDS[kind], (tuple(sources), reading), strict=True)))
    return session.replace(draft=draft if draft.data or draft.retention_data else None)


def _at_the_curves_set(session: Session, sources: Sequence[Source]) -> Session:
    """A retention file that waited for an answer goes to the set that it was given to, which is shown again."""
    waiting = session.draft.retention_data if session.draft else ()
    identity = session.contents.identities.get(session.curve_is_for or "")
    is_answered = waiting and _have_same_names(sources, waiting)
    if is_answered and identity in session.contents.items and identity != session.set_id:
        session = showing_set(session, session.contents, identity)
    return session.replace(curve_is_for=session.set_name)


def offer(session: Session, kind: str, sources: Sequence[Source], reading: Reading, *, is_new: bool = False) -> Session:
    """Take files into the study if they can be read, and else keep them as a draft for the user to settle."""
    is_new = is_new or (session.has_draft(kind) and not session.edits_files)
    if kind == "retention" and session.has_draft("data"):  # The curve is for those tests, and waits with them.
        return _with_draft(session, kind, sources, reading).replace(curve_is_for=None)
    if kind == "retention":
        session = _at_the_curves_set(session, sources)
    try:
        adopted = _adopted(session, kind, sources, reading, is_new=is_new)
    except InputError:
        return _with_draft(session, kind, sources, reading).replace(edits_files=not is_new)
    session = _with_draft(adopted, kind, (), Reading()).replace(highlight=None)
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


def _offer_tests(session: Session, sources: Sequence[Source]) -> Session:
    """A corrected file is read as the earlier one was, unless it can now be read only afresh."""
    session, unread = session.replace(draft=None), []
    for files, reading in placed(session.study, sources):
        tries = (offer(session, "data", files, own, is_new=True) for own in (reading, Reading()))
        if read := next((each for each in tries if not each.has_draft("data")), None):
            session = read
        else:
            unread.append((files, reading))
    return offer(session, "data", *unread[0], is_new=True) if unread else session


def _take(session: Session, kind: str, sources: Sequence[Source]) -> Session:
    """New files. Retention data among them are the retention curve, wherever they were put."""
    curves = [each for each in sources if kind == "retention" or (not each.hidden and holds_retention(each))]
    others = [source for source in sources if source not in curves]
    # A workbook's cover sheet, beside its retention data, is no set of tests.
    has_tests = not curves or any(not each.hidden and (not each.sheet or holds_numbers(each)) for each in others)
    session = session.replace(typed={})
    if has_tests:
        session = _offer_tests(session, others)
    if curves:
        earlier, reading = session.replace(draft=None).files("retention")
        is_corrected = _have_same_names(curves, earlier)
        session = offer(session, "retention", curves, reading if is_corrected else Reading(), is_new=True)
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
        session = session.replace(report_scope="all", is_scope_chosen=False, report_in_full=False)
        return session.replace(
            study=study, draft=None, highlight=None, importing=None, typed={}, ticked=[], **_NOTHING_WAITS
        )
    if kind == "study":
        raise InputError(f"{files[0]['name']} is not a study. Add it under Data if it holds tests.")
    return _take(session, choose(kind, FIELDS, "kind of file"), study.data)


@action("remove-files", message_at="data", frees_view=True)
def remove_files(session: Session, place: str, _: Any) -> Session:
    return without_files(session, int(place))


def _typed_from(session: Session) -> Choice:
    """The model on screen, as values to go on from with no tests."""
    choice = session.result.choice.replace(held={}, by_hand=None, characteristic=False, other_models=())
    choice = choice.with_asleep(values={}, by_hand={}, model=None)
    model = (session.fit.mean or session.fit).model if session.fit else session.subject and session.subject.model
    if model and model.knows_suction and not (model.curve and not choice.retention):
        return choice.replace(by_hand=typed_values(model, choice))
    if model:
        choice = choice.with_asleep(values={"cohesion": round(model.cohesion, 1), "phi": round(model.phi, 1)})
    return with_typical_values(choice)


@action("example", message_at="data", frees_view=True)
def choose_example(session: Session, _: str, name: str) -> Session:
    old = session.study
    if name != NO_DATA:
        study = with_look_of(old, example_study(choose(name, EXAMPLES, "example")))
        return session.replace(study=study, draft=None, highlight=None, ticked=[], **_NOTHING_WAITS)
    if not old.data:
        return session.replace(draft=None)
    return Session(with_look_of(old, Study().holding(Contents(typed=_typed_from(session)))))


def correct_reading(
    session: Session, kind: str, change: Callable[[Reading], Reading], *, is_of_column: bool
) -> Session:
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
    return correct_reading(session, kind, lambda reading: with_role(reading, column, role or None), is_of_column=True)


@action("unit", message_at="{}")
def choose_unit(session: Session, key: str, unit: str) -> Session:
    kind, _, role = key.partition(" ")

    def change(reading: Reading) -> Reading:
        units = {name: each for name, each in (reading.units | {role: unit}).items() if each}
        return dataclasses.replace(reading, units=units)

    return correct_reading(session, kind, change, is_of_column=True)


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
    if name in ("by", "undrained", "against"):  # These are about the sets, which may span files.
        return offer(session, kind, sources, reading.answered(answer))
    if name == "group":  # It is this file's alone.
        label = sources[source_in_view(session, kind)].label
        own = with_own(reading, label, reading.for_source(label).answered(answer))
        return offer(session.replace(in_view=label), kind, sources, own)
    return correct_reading(session, kind, lambda own: own.answered(answer), is_of_column=False)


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
    row, column, block = int(change["row"]), int(change["column"]), _block(change)
    if len(block) == len(block[0]) == 1:
        block = [[cells.typed(column, block[0][0])]]
    edited = (*sources[:index], cells.written(row, column, block), *sources[index + 1 :])
    kept = carried(session, edited)
    session = session.replace(typed=kept.typed)
    if session.has_draft("data"):
        return offer(session, "data", edited, kept.reading)
    changed = _adopted(session, "data", edited, kept.without_waiting, is_new=False)
    unusable = [found.item for found in changed.study.found.values() if isinstance(found.item, BadSet)]
    if spoiled := [bad for bad in unusable if bad not in session.study.sets.bad]:
        raise InputError(spoiled[0].error)
    # A row that still lacks a value is in the study, unused, while the value is asked for.
    return asking(offer(changed, "data", edited, kept.reading)) if kept.waiting else changed


@action("pasted", message_at="data", frees_view=True)
def place_pasted(session: Session, way: str, _: Any) -> Session:
    """The table that waits is to "add" a set, to "replace" the files on screen, or neither."""
    text, session = session.pasted, session.replace(pasted=None)
    if text is None or way not in ("add", "replace"):
        return session
    name = PASTED if way == "replace" else unused_name(session, f"Pasted table {len(session.study.data) + 1}")
    return _take(session, "data", from_bytes(name, text.encode(errors="replace")))


@action("new-table", message_at="table")
def start_table(session: Session, name: str, _: Any) -> Session:
    table = Source(TYPED, _TEMPLATES[choose(name, _TEMPLATES, "table")])
    return session.replace(draft=Study((table,)), edits_files=False, drawer="table")


@action("discard", message_at="data")
def discard_draft(session: Session, *_: Any) -> Session:
    return session.replace(draft=None, importing=None, typed={})
