"""What each control does: a function from one session to the next, in the file named as its part of `views` is.

An action that fails leaves the session as it was, with a message beside its cause.
"""

from collections.abc import Iterable
from typing import Any

from dash_app.actions import (
    axes,
    composing,
    data,
    drawer,
    export,
    figure_parameters,
    import_panel,
    import_rows,
    model,
    notes,
    retention,
    sets,
    stage,
    style,
    zoom,
)
from dash_app.actions.following import (
    OF_PATHS,
    with_cut_on_its_axis,
    with_example_load,
    with_figure_that_suits,
    with_options_that_apply,
    with_side_free,
    without_idle_shearing,
)
from dash_app.actions.registry import ACTIONS
from dash_app.session import Session
from viz import InputError

# Importing a module registers its actions.
__all__ = [
    "apply_all",
    "axes",
    "composing",
    "data",
    "drawer",
    "export",
    "figure_parameters",
    "import_panel",
    "import_rows",
    "model",
    "notes",
    "retention",
    "sets",
    "stage",
    "style",
    "zoom",
]


def apply_all(session: Session, requests: Iterable[dict[str, Any]]) -> Session:
    """Each request names its action under "do", and may give it a "key" and a "value"."""
    for request in requests:
        action, key = ACTIONS[request["do"]], str(request.get("key", ""))
        try:
            ready = with_example_load(with_side_free(session) if action.frees_view else session)
            changed = action(ready, key, request.get("value"))
            if action.frees_view and not action.is_direct:
                changed = with_options_that_apply(with_cut_on_its_axis(ready, with_figure_that_suits(ready, changed)))
            session = without_idle_shearing(changed) if key in OF_PATHS else changed
        except InputError as error:
            session = session.failed(action.message_at.format(key.partition(" ")[0]), error)
    return session
