"""What the tables under the figure do, apart from that of the sets."""

from collections.abc import Iterable
from typing import Any

from dash_app.actions.registry import action
from dash_app.session import Session
from viz import InputError
from viz.study.pools import with_sample_used, with_test_used


def toggled(items: Iterable[Any], item: Any, is_in: bool) -> list[Any]:
    return [each for each in items if each != item] + [item] * bool(is_in)


@action("drawer", message_at="table")
def toggle_drawer(session: Session, name: str, _: Any) -> Session:
    return session.replace(drawer=None, highlight=None) if name == session.drawer else session.replace(drawer=name)


@action("use", message_at="table", is_direct=True)
def use_test(session: Session, index: str, is_used: bool) -> Session:
    if session.tests is None or session.set_id is None or not 0 <= int(index) < len(session.tests):
        raise InputError("That test is no longer in the data.")
    return session.holding(with_test_used(session.contents, session.set_id, int(index), bool(is_used)))


@action("use-sample", message_at="data")
def use_sample(session: Session, name: str, is_used: bool) -> Session:
    contents = session.contents
    if session.tests is None or session.set_id is None or name not in session.tests.samples:
        raise InputError("That sample is no longer in the pool.")
    return session.holding(with_sample_used(contents, session.set_id, contents.identities[name], bool(is_used)))


@action("highlight", message_at="table")
def highlight_test(session: Session, index: str, _: Any) -> Session:
    return session.replace(highlight=int(index), drawer="tests", in_view=None)


@action("overlay", message_at="model", frees_view=True)
def overlay_model(session: Session, name: str, is_on: bool) -> Session:
    choice = session.choice
    return session.with_choice(choice.replace(other_models=tuple(toggled(choice.other_models, name, is_on))))
