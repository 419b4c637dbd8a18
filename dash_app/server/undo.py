"""What each action changed: the steps that Undo takes back, and what the user is told was discarded."""

import dataclasses
import hashlib
import json
from collections.abc import Iterable
from typing import Any

from dash_app import words
from dash_app.actions import apply_all
from dash_app.actions.data import is_whole_table
from dash_app.actions.registry import ACTIONS
from dash_app.examples import EXAMPLES, example_of, example_retention, example_study
from dash_app.importing.adopting import PASTED, TYPED
from dash_app.server.texts import Texts
from dash_app.session import Session
from viz import Study, Style
from viz.messages import Message
from viz.study.choice import Choice
from viz.study.storage import is_study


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
    if model.against:
        return model.title
    return words.label(
        Message(model.title, ", ", session.strength_kind.in_words({"cohesion": model.cohesion, "phi": model.phi}))
    )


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


def _is_other_work(before: Session, after: Session, action: dict[str, Any]) -> bool:
    """Whether the study is now another one, and not the same one with files added, corrected or removed."""
    old, new = before.study, after.study
    is_opened = action["do"] == "upload" and any(is_study(str(file["name"]), b"") for file in action["value"])
    if old == new or action.get("key") == "style":
        return False
    if is_opened or action["do"] == "example":
        return True
    names = {source.name for source in old.data} & {source.name for source in new.data}
    is_pasted_over = bool(names & {PASTED, TYPED}) and len(new.files) == 1 and not before.edits_files
    is_adopted = _brings_data(action) or (before.draft is not None and after.draft is None)
    return is_adopted and old.data != new.data and (not names or is_pasted_over or bool(example_of(old)))


def _choice_after(before: Session, after: Session) -> Choice:
    """Of the set that was on screen, whichever is shown now."""
    identity = after.contents.identities.get(before.set_name or "")
    return after.choice if identity is None else after.contents.choices[identity]


def _is_replaced(before: Session, after: Session, action: dict[str, Any]) -> bool:
    """Whether other data took the place of some of the work, which then stays among the recent studies."""
    old, new = before.study, after.study
    is_curve_gone = before.choice.retention_data not in ((), _choice_after(before, after).retention_data)
    is_file_gone = _brings_data(action) and any(source not in new.data for source in old.data)
    return is_curve_gone or is_file_gone or _is_other_work(before, after, action)


def _lost_with_the_data(before: Session, after: Session) -> list[str]:
    """What the user had added to a study that another has replaced."""
    old, new, example = before.study, after.study, example_of(before.study)
    given = (example_study(example) if example else Study()).contents
    usual = given.choice_of(given.first_chosen)
    choices = list(before.contents.choices.values()) or [before.choice]
    kept = [*after.contents.choices.values(), after.choice]
    lost = []
    for name, parts in (
        ("the values set by hand", ("by_hand",)),
        ("the held values", ("held",)),
        ("the equation", ("typed_equation",)),
        ("the retention curve", ("retention_data", "retention_held")),
    ):
        for part in parts:
            known = [getattr(choice, part) for choice in (usual, *kept)]
            lost += [name for choice in choices if getattr(choice, part) and getattr(choice, part) not in known]
    lost += ["the pools"] * any(name not in new.pools for name in old.pools)
    lost += ["the panels"] * bool((old.compose or old.shelved) and not (new.compose or new.shelved))
    lost += ["the choice of tests to leave out"] * bool(old.left_out and old.left_out != new.left_out)
    return list(dict.fromkeys(lost))


def _lost_by_the_set(before: Session, after: Session, action: dict[str, Any]) -> list[str]:
    old, new, lost = before.choice, _choice_after(before, after), []
    if old.by_hand and new.by_hand is None and action["do"] in ("refit", "hold", "breaks"):
        lost.append("the values set by hand")
    files = [[source.name for source in choice.retention_data] for choice in (old, new)]
    is_own = old.retention_held or old.retention_data not in ((), example_retention())
    if is_own and (files[0] != files[1] or not (new.retention_data or new.retention_held)):
        lost.append("the retention curve")
    return lost


def _lost_by_ticked_sets(before: Session, after: Session) -> list[str]:
    """What the sets had chosen for themselves, and another set's choice has replaced."""
    ticked = [tests for tests in before.study.sets if tests.name in before.ticked]
    pairs = [(before.contents.choice_of(tests), after.contents.choice_of(tests)) for tests in ticked]
    usual = Choice()

    def is_lost(*parts: str) -> bool:
        return any(
            getattr(old, part) not in (getattr(usual, part), getattr(new, part)) for old, new in pairs for part in parts
        )

    kinds = {
        "their own held values and curves": ("held", "retention_data", "retention_held"),
        "their values set by hand": ("by_hand",),
        "their equation": ("typed_equation",),
        "their curved envelope": ("envelope",),
        "their characteristic envelope": ("characteristic", "characteristic_range"),
        "their regression": ("regression",),
        "their measured degree of saturation": ("saturation",),
    }
    return [name for name, parts in kinds.items() if is_lost(*parts)]


def _discarded(before: Session, after: Session, action: dict[str, Any]) -> list[str]:
    """A choice that is only asleep is not lost, and neither is a file that its corrected version replaces."""
    if ACTIONS[action["do"]].is_direct:
        return []
    if action["do"] == "remove-pool":
        return [f"the pool ({before.set_name})"]
    old, new, lost = before.study, after.study, []
    is_other_work, names = _is_other_work(before, after, action), {source.name for source in new.data}
    gone = tuple(each for each in old.data if each not in new.data and (is_other_work or each.name not in names))
    if gone and not example_of(old):
        lost.append(f"the data ({_name(Session(Study(gone)))})")
    if before.draft and before.draft != after.draft and _brings_data(action):
        lost.append(f"the unfinished data ({_name(before)})")
    lost += _lost_with_the_data(before, after) if is_other_work else _lost_by_the_set(before, after, action)
    if action["do"] == "share-model":
        lost += _lost_by_ticked_sets(before, after)
    is_restyled = old.style not in (new.style, Style()) or (action["do"] == "reset-style" and old != new)
    if is_restyled and action["do"] in ("upload", "reset-style"):
        lost.append("the style")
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
