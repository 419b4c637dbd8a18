"""The explorer with no browser: its actions, and the text that it would show."""

import base64
import json
import re

from dash_app.actions import apply_all
from dash_app.examples import first_study
from dash_app.session import Session

CODE_NAMES = re.compile(
    r"[^\W_]_[^\W_]|--[a-z]|\b(?:phi|pq|kf|chi|kappa|alpha|sigma[13]|lambe|cambridge|φb|bishop|vanapalli|khalili|vilar"
    r"|suction-stress|van-genuchten|fredlund-xing|brooks-corey|(?:elsevier|springer|asce)-\S+)\b"
    r"|(?<!ive )(?<!ate )(?<!tal )(?<!ent )\bcohesion\b|^(?:linear|bilinear|piecewise|conservative)\b"
)


def act(session, action, key="data", value=None):
    """By way of the state that the tab holds."""
    state = json.loads(json.dumps(session.to_state()))
    return apply_all(Session.from_state(state), [{"do": action, "key": key, "value": value}])


def dropped(files):
    value = [{"name": name, "content": base64.b64encode(text.encode()).decode()} for name, text in files.items()]
    return act(Session(first_study()), "upload", value=value)


_WITH_THE_FILES_HEADERS = ("table-grid", "data-columns", "retention-columns", "choice-data-by", "option-mark_by")
_WITH_THE_FILES_HEADERS += ("option-x", *(f"panel-quantity-{place}" for place in range(4)))


def text_of(node):
    """All that a user can read or hear of a page's tree."""
    if isinstance(node, str):
        yield node
    elif isinstance(node, list):
        for part in node:
            yield from text_of(part)
    elif isinstance(node, dict):
        shown = ("props", "children", "aria-label", "data-label", "title", "placeholder", "columnDefs", "headerName")
        if node.get("props", {}).get("id") not in _WITH_THE_FILES_HEADERS:
            yield from text_of([node[key] for key in shown if key in node])
