"""What the tables under the figure do, apart from that of the sets."""

from collections.abc import Iterable
from typing import Any

from dash_app.actions.registry import action
from dash_app.session import Session
from viz import InputError


def toggled(items: Iterable[Any], item: Any, is_in: bool) -> list[Any]:
    return [each for each in items if each != item] + [item] * bool(is_in)


@action("drawer", message_at="table")
def toggle_drawer(session: Session, name: str, _: Any) -> Session:
    return session.replace(drawer=None, highlight=None) if name == session.drawer else session.replace(drawer=name)


@action("use", message_at="table", is_direct=True)
def use_test(session: Session, index: str, is_used: bool) -> Session:
    tests, left_out = session.tests, dict(session.study.left_out)
    if tests is None or not 0 <= int(index) < len(tests):
        raise InputError("That test is no longer in the data.")
    places = {tests.name: int(index)}
    if tests.samples and is_used:  # It may be out of the pool because it is out of its own set.
        sample = tests.samples[int(index)]
        places[sample] = int(index) - tests.samples.index(sample)
    for name, place in places.items():
        left_out[name] = sorted(toggled(left_out.get(name, ()), place, not is_used))
    return session.changed(left_out={key: rows for key, rows in left_out.items() if rows})


@action("use-sample", message_at="data")
def use_sample(session: Session, name: str, is_used: bool) -> Session:
    """Tests that are left out of the sample's own set stay out."""
    tests = session.tests
    if tests is None or name not in tests.samples:
        raise InputError("That sample is no longer in the pool.")
    own = {place for place, sample in enumerate(tests.samples) if sample == name}
    rows = set(session.study.left_out.get(tests.name, ()))
    left_out = session.study.left_out | {tests.name: sorted(rows - own if is_used else rows | own)}
    return session.changed(left_out={key: rows for key, rows in left_out.items() if rows})


@action("highlight", message_at="table")
def highlight_test(session: Session, index: str, _: Any) -> Session:
    return session.replace(highlight=int(index), drawer="tests", in_view=None)


@action("overlay", message_at="model", frees_view=True)
def overlay_model(session: Session, name: str, is_on: bool) -> Session:
    return session.changed(other_models=tuple(toggled(session.study.other_models, name, is_on)))
