"""The import panel's own actions: its guesses, and what is said of each specimen."""

import dataclasses
from typing import Any

from dash_app.actions.data import asking, offer, source_in_view
from dash_app.actions.registry import action
from dash_app.importing.outcome import lacks_of, outcome_of, specimens_of
from dash_app.importing.sketch import Sketch
from dash_app.session import FIELDS, Session
from viz import InputError, Reading
from viz.errors import choose
from viz.lab.options import SIZES, VALUES
from viz.lab.questions import ValueQuestion
from viz.typed_numbers import parse_number

EVERY_SPECIMEN = "all"


@action("import", message_at="data")
def open_import(session: Session, kind: str, _: Any) -> Session:
    if kind == "close":
        return session.replace(importing=None, in_view=None)
    if (asked := asking(session)).importing == kind:
        return asked
    return session.replace(importing=choose(kind, FIELDS, "kind of file"), in_view=None)


def _reread(session: Session, kind: str, **changes: Any) -> Session:
    sources, reading = session.files(kind)
    return offer(session, kind, sources, dataclasses.replace(reading, **changes))


@action("apart", message_at="{}")
def answer_apart(session: Session, kind: str, is_apart: bool) -> Session:
    sources, reading = session.files(kind)
    label = sources[source_in_view(session, kind)].label
    others = {name: fields for name, fields in reading.each.items() if name != label}
    return _reread(session.replace(in_view=label), kind, each=others | ({label: {}} if is_apart else {}))


@action("accept", message_at="{}")
def accept_guesses(session: Session, kind: str, _: Any) -> Session:
    """Every real guess. A value that the user typed stands before ours."""
    (sources, reading), lacks = session.files(kind), lacks_of(session, kind)
    typed = session.typed
    for question in outcome_of(session, kind).questions:
        if question.is_blind:
            continue
        reading = reading.answered(question.guess.options)
        typed = {name: given for name, given in typed.items() if name not in question.guess.options.get("values", ())}
        if isinstance(question, ValueQuestion) and (lack := lacks[question.name]).given:
            known = lack.guessed | lack.given
            if set(lack.specimens) <= known.keys():
                reading = reading.answered({"values": {question.name: [known[name] for name in lack.specimens]}})
    return asking(offer(session.replace(typed=typed), kind, sources, reading))


def _specimen(session: Session, kind: str, index: str) -> str:
    names = specimens_of(session, kind)
    if not index.isdecimal() or int(index) >= len(names):
        raise InputError("That specimen is no longer in the data.")
    return names[int(index)]


@action("value", message_at="{}")
def type_value(session: Session, key: str, text: Any) -> Session:
    """The reading takes a value once each specimen that is used has one."""
    kind, name, index = key.split(" ")
    reading, lacks = session.files(kind)[1], lacks_of(session, kind)
    lack, label = lacks[choose(name, lacks, "missing value")], f"The {VALUES[name][0]}"
    chosen = lack.specimens if index == EVERY_SPECIMEN else [_specimen(session, kind, index)]
    given = {specimen: number for specimen, number in lack.given.items() if specimen not in chosen}
    if str(text).strip():
        number = parse_number(text, label)
        if name in SIZES and number <= 0:
            raise InputError(f"{label} must be over zero.")
        given |= dict.fromkeys(chosen, number)
    values = {other: numbers for other, numbers in reading.values.items() if other != name}
    if given and set(lack.specimens) <= {*given, *reading.drop}:
        numbers = [given[specimen] for specimen in lack.specimens if specimen in given]
        values[name] = numbers[:1] if len(set(numbers)) == 1 else numbers
        if len(numbers) < len(lack.specimens):  # A dropped specimen has none, and will be asked for if it returns.
            values[name] = given
    return _reread(session.replace(typed=session.typed | {name: given}), kind, values=values)


@action("other-value", message_at="data")
def offer_other_value(session: Session, name: str, _: Any) -> Session:
    """Boxes for a value that would serve in place of the one asked for."""
    return session.replace(typed={choose(name, VALUES, "value"): {}} | session.typed)


@action("keep", message_at="{}")
def keep_specimen(session: Session, key: str, is_kept: bool) -> Session:
    kind, index = key.split(" ")
    name, reading = _specimen(session, kind, index), session.files(kind)[1]
    drop = (*(other for other in reading.drop if other != name), *[name] * (not is_kept))
    return _reread(session, kind, drop=drop)


def _with_failure(session: Session, kind: str, name: str, at: float | None) -> Session:
    others = {other: place for other, place in session.files(kind)[1].failure_at.items() if other != name}
    if at is not None and at <= 0:
        raise InputError("Failure must be at a strain or displacement over zero.")
    changed = _reread(session, kind, failure_at=others | ({} if at is None else {name: at}))
    if changed.has_draft(kind) and not session.has_draft(kind):
        raise InputError(outcome_of(changed, kind).obstacle or "Failure cannot be there. Choose another point.")
    return changed


@action("failure", message_at="{}")
def type_failure(session: Session, key: str, text: Any) -> Session:
    kind, index = key.split(" ")
    at = parse_number(text, "The point of failure") if str(text).strip() else None
    return _with_failure(session, kind, _specimen(session, kind, index), at)


@action("pick", message_at="{}")
def pick_failure(session: Session, kind: str, place: list[float]) -> Session:
    series = outcome_of(session, kind).series
    found = Sketch(series).nearest(*(parse_number(share, "The place") for share in place)) if series else None
    return _with_failure(session, kind, *found) if found else session


def has_guesses(session: Session, kind: str) -> bool:
    return any(not question.is_blind for question in outcome_of(session, kind).questions)


def own_reading(session: Session, kind: str) -> Reading:
    """How the file or sheet in view is read."""
    sources, reading = session.files(kind)
    return reading.for_source(sources[source_in_view(session, kind)].label)


@action("import-done", message_at="data")
def finish_import(session: Session, *_: Any) -> Session:
    return asking(session)


@action("in-view", message_at="{}")
def show_source(session: Session, _: str, label: str) -> Session:
    return session.replace(in_view=str(label))
