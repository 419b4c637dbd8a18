"""The actions by name. A control sends its action's name, with a key and a value, and the server looks it up here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash_app.session import Session

Change = Callable[[Session, str, Any], Session]


@dataclass(frozen=True)
class Action:
    """`change` takes the session, the control's key and its value, and gives the next session."""

    name: str
    change: Change
    # The place on the page where an error is shown. {} stands for the first word of the key.
    message_at: str
    # After it the soil or the figure is another, so the side that suction runs to is chosen afresh.
    frees_view: bool
    # It sets the very value that it replaces, so the user need not be told of a loss.
    is_direct: bool

    def __call__(self, session: Session, key: str, value: Any) -> Session:
        return self.change(session, key, value)


ACTIONS: dict[str, Action] = {}


def action(
    name: str, message_at: str, *, frees_view: bool = False, is_direct: bool = False
) -> Callable[[Change], Action]:
    """Register a function as an action. Tabs keep their unsent actions by `name`, so it must not change."""

    def register(change: Change) -> Action:
        ACTIONS[name] = Action(name, change, message_at, frees_view, is_direct)
        return ACTIONS[name]

    return register
