"""The explorer as a browser's tab meets it: only its routes, its actions' names and its tree of components."""

import base64
import functools
import json
import os

import numpy as np
from page_state import text_of

from dash_app import create_app

EVERY_CASE = os.environ.get("UNSATVIZ_EVERY_CASE") == "1"


class RefusalError(Exception):
    """An outlet gave a reason in place of a result."""


@functools.cache
def _client():
    return create_app().server.test_client()


def _listed(actions):
    return [dict(zip(("do", "key", "value"), action, strict=False)) for action in actions]


def upload(files, kind="data"):
    """The action that drops these texts, by their files' names."""
    value = [{"name": name, "content": base64.b64encode(text.encode()).decode()} for name, text in files.items()]
    return "upload", kind, value


def _components(node):
    if isinstance(node, list):
        for part in node:
            yield from _components(part)
    elif isinstance(node, dict) and "props" in node:
        yield node["props"]
        yield from _components(node["props"].get("children"))


class Tab:
    """An action is a tuple of its name, key and value. The state is never looked into."""

    def __init__(self, state=None):
        self.state, self.components, self.notices = state, [], []

    def act(self, *actions):
        request = {"state": self.state, "actions": _listed(actions), "number": 1, "by_digest": True}
        answer = _client().post("/act", json=request).get_json()
        assert "fault" not in answer, f"the page broke on one of {[action[:2] for action in actions]}"
        self.state, self.components = answer["state"], list(_components(answer["page"]))
        self.notices = [step["notice"] for step in answer["steps"] if step["notice"]]
        return self

    def _post(self, route, actions):
        response = _client().post(route, json={"state": self.state, "actions": _listed(actions)})
        if response.status_code == 422:
            raise RefusalError(response.text)
        assert response.status_code == 200, f"{route} broke, with status {response.status_code}"
        return response.data

    def download(self, kind, *actions):
        """The actions hold for this download alone."""
        return self._post(f"/download/{kind}", actions)

    def charts(self, *actions):
        """Each chart on screen, whether it is alone, a panel, or beside another."""
        live = json.loads(self._post("/live", actions))
        figures = [live[place] for place in ("main", "side") if live.get(place)]
        return [chart for figure in figures for chart in figure["layout"]["meta"].get("panels") or [figure]]

    def values(self, *actions):
        """The parameters of the set on screen, to four figures."""
        return {name: float(text) for name, text in json.loads(self._post("/live", actions))["values"].items() if text}

    def having(self, name, value):
        return [props for props in self.components if props.get(name) == value]

    def text(self, name):
        return "".join(text_of([props.get("children") for props in self.having("id", name)]))

    @property
    def messages(self):
        return " ".join(filter(None, ("".join(text_of(props)) for props in self.having("className", "message"))))

    @property
    def boxes(self):
        """The text of each parameter's box that is not empty."""
        boxes = {str(props.get("id")): props.get("value") for props in self.components}
        return {name[10:]: text for name, text in boxes.items() if name.startswith("parameter-") and text}

    @property
    def sets(self):
        """The rows of the Sets tab, if it is open."""
        return {row["name"]: row for grid in self.having("id", "sets-grid") for row in grid["rowData"]}


def drawing_of(chart):
    """What a chart shows, without what is only said about it."""
    layout = {name: part for name, part in chart["layout"].items() if name not in ("meta", "template")}
    return {"layout": layout, "data": [trace | {"meta": None} for trace in chart["data"]]}


def difference(one, other, absolute=1e-4, relative=1e-4, path=""):
    """Where two nests of lists and dicts first differ, or an empty text."""
    if isinstance(one, dict) and isinstance(other, dict):
        parts = [(one.get(key), other.get(key), key) for key in one | other]
    elif isinstance(one, list) and isinstance(other, list):
        if len(one) != len(other):
            return f"{path}: {len(one)} items against {len(other)}"
        parts = zip(one, other, range(len(one)), strict=True)
    else:
        are_numbers = isinstance(one, int | float) and isinstance(other, int | float)
        is_same = one == other or (are_numbers and np.isclose(one, other, relative, absolute, equal_nan=True))
        return "" if is_same else f"{path}: {str(one)[:80]} against {str(other)[:80]}"
    return next(filter(None, (difference(a, b, absolute, relative, f"{path}/{key}") for a, b, key in parts)), "")
