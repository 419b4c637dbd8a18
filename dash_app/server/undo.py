"""What each action changed: the steps that Undo takes back, and what the user is told was discarded."""

import dataclasses
import hashlib
import json
from collections.abc import Iterable
from typing import Any

from dash_app.actions import apply_all
from dash_app.actions.data import is_whole_table
from dash_app.actions.registry import ACTIONS
from dash_app.examples import EXAMPLES, example_of, example_study
from dash_app.server.texts import Texts
from dash_app.session import Session
from viz import Study, Style


def _without_view(study: Study) -> Study:
    """The view, and the wetting example that the page chooses, are not the user's edits."""
    export = dataclasses.replace(study.export, view="textbook")
    return study.replace(camera=None, export=export).with_options({"example_state": None})


def _is_own(session: Session, start: Study) -> bool:
    """Whether there is more to keep than a new tab or the menu of examples would give."""
    example = example_of(session.study)
    given = [start, example_study(example)] if example else [start]
    work = _without_view(session.study).replace(figure=None)
    return session.draft is not None or all(work != _without_view(study).replace(figure=None) for study in given)


def _name(session: Session) -> str:
    study = session.draft or session.study
    if example := example_of(study):
        return f"Example: {EXAMPLES[example][0]}"
    names = dict.fromkeys(source.name for source in study.data or study.retention_data)
    return ", ".join(names) or "Typed parameters"


def _detail(session: Session) -> str:
    """What tells studies of the same files apart."""
    model = session.subject.model if session.subject and not session.draft else None
    if model is None:
        return "not fitted"
    return f"{model.title}, {session.strength_kind.in_words({'cohesion': model.cohesion, 'phi': model.phi})}"


def _key(session: Session, texts: Texts) -> str:
    work = texts.pack(
        Session(_without_view(session.study), session.draft, typed=session.typed if session.draft else {})
    )
    return hashlib.sha256(json.dumps(work, sort_keys=True).encode()).hexdigest()


def about(session: Session, start: Study, texts: Texts) -> dict[str, Any]:
    """How the work is listed among the recent studies. Equal work has an equal key."""
    return {
        "key": _key(session, texts),
        "name": _name(session),
        "detail": _detail(session),
        "isOwn": _is_own(session, start),
    }


def _brings_data(action: dict[str, Any]) -> bool:
    if action["do"] == "cells":
        return is_whole_table(action["value"])
    return (
        action["do"] in ("example", "upload", "new-table", "discard", "remove-files", "pasted")
        and action.get("key") != "style"
    )


def _is_replaced(before: Session, after: Session, action: dict[str, Any]) -> bool:
    """Whether other data took the place of the work, which then stays among the recent studies."""
    old, new = before.study, _of_the_same_set(before, after)
    is_draft_adopted = before.draft is not None and after.draft is None
    is_curve_gone = bool(old.retention_data) and old.retention_data != new.retention_data
    is_added_to = len(new.files) > len(old.files) > 0
    return is_curve_gone or ((_brings_data(action) or is_draft_adopted) and not is_added_to)


def _of_the_same_set(before: Session, after: Session) -> Study:
    """The later study, as it is for the set that was on screen. That keeps its values when another is shown."""
    study, name = after.study, before.set_name
    return study.alone(study.sets[name]) if name != after.set_name and name in study.sets else study


def _discarded(before: Session, after: Session, action: dict[str, Any]) -> list[str]:
    if ACTIONS[action["do"]].is_direct:
        return []
    old, new, lost = before.study, _of_the_same_set(before, after), []
    example = example_of(old)
    given = example_study(example) if example else Study()
    is_replaced = _is_replaced(before, after, action)
    if is_replaced and not example and (gone := tuple(source for source in old.data if source not in new.data)):
        lost.append(f"the data ({_name(Session(Study(gone)))})")
    if action["do"] == "remove-pool":
        return [f"the pool ({before.set_name})"]
    if before.draft and before.draft != after.draft and _brings_data(action):
        lost.append(f"the unfinished data ({_name(before)})")
    if old.by_hand and old.by_hand != new.by_hand and (new.by_hand is None or action["do"] != "breaks"):
        lost.append("the values set by hand")
    dropped = [name for name, value in old.held.items() if name not in new.held and value != given.held.get(name)]
    if dropped and action["do"] not in ("hold", "breaks"):
        lost.append("the held values")
    is_file_gone = old.retention_data not in (new.retention_data, given.retention_data, ())
    if is_file_gone or (old.retention_held and not new.retention_held and action.get("key") not in old.retention_held):
        lost.append("the retention curve")
    if old.style not in (new.style, Style()) and action["do"] in ("upload", "reset-style"):
        lost.append("the style")
    if old.compose and not new.compose and action["do"] not in ("figure", "panel"):
        lost.append("the panels")
    if old.left_out and not new.left_out:
        lost.append("the choice of tests to leave out")
    return lost


def _notice(lost: list[str]) -> str:
    if not lost:
        return ""
    listed = f"{', '.join(lost[:-1])} and {lost[-1]}" if len(lost) > 1 else lost[0]
    return f"Set aside: {listed}."


def apply_in_steps(
    session: Session, actions: Iterable[dict[str, Any]], start: Study, texts: Texts
) -> tuple[Session, list[dict[str, Any]]]:
    """The session after the actions, and the work as it stood before each action that changed it."""
    steps = []
    for action in actions:
        before, session = session, apply_all(session, [action])
        if _key(before, texts) == _key(session, texts):
            continue
        state = texts.pack(before)
        steps.append(
            {
                "work": {
                    "study": state["study"],
                    "draft": state["draft"],
                    "typed": before.typed,
                    "about": about(before, start, texts),
                },
                "isReplaced": _is_replaced(before, session, action),
                "notice": _notice(_discarded(before, session, action)),
            }
        )
    return session, steps
