"""A figure that overlays more than one picture can hold, as panels on common axes.

Each of its traces and notes may belong to one facet. The rest, such as a user's own, are drawn in every panel.
"""

from viz.style.meta import meta_of, trace_meta
from viz.typeset.arranging.composition import composed
from viz.typeset.items import Spec


def _notes(notes: list[Spec], owners: dict[str, int], index: int) -> list[Spec]:
    # Plotly's own view shows only the first facet's labels, and a style that hides one also empties it.
    own = [note for note in notes if owners.get(note.get("name", ""), index) == index]
    return [note | {"visible": bool(note.get("text"))} if note.get("name") in owners else note for note in own]


def _traces(traces: list[Spec], index: int) -> list[Spec]:
    unlisted = {
        trace.get("name") for trace in traces if trace.get("showlegend") and not trace_meta(trace).get("switch")
    }
    found = []
    for trace in traces:
        if trace_meta(trace).get("facet", index) == index:
            is_listed = trace.get("name") in unlisted
            unlisted.discard(trace.get("name"))
            found.append(trace | {"showlegend": is_listed} if trace_meta(trace).get("layer") else trace)
    return found


def _panel(spec: Spec, index: int) -> Spec:
    layout = {key: value for key, value in spec["layout"].items() if key not in ("title", "width", "height")}
    layout["meta"] = meta = meta_of(spec).copy()
    owners = meta.pop("facets")
    if "scene" in layout:
        layout["scene"] = layout["scene"] | {"annotations": _notes(layout["scene"]["annotations"], owners, index)}
    layout["annotations"] = _notes(layout.get("annotations", []), owners, index)
    for place, note in enumerate(layout["annotations"]):
        if note.get("name") in owners and note["name"] in meta["keys"]:
            # The first line of a facet's key is its name, which goes beside the panel's letter.
            name, _, rest = note["text"].partition("<br>")
            layout["title"], layout["annotations"][place] = {"text": name}, note | {"text": rest, "x": 0}
    return {"data": _traces(spec["data"], index), "layout": layout}


def in_panels(spec: Spec) -> Spec:
    """The figure as a composed one, if it has facets."""
    if not meta_of(spec).get("facets"):
        return spec
    count = 1 + max(trace_meta(trace).get("facet", 0) for trace in spec["data"])
    whole = composed([_panel(spec, index) for index in range(count)])
    if "title" in spec["layout"]:
        whole["layout"]["title"] = spec["layout"]["title"]
    return whole
