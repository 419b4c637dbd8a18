"""The figures on screen."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

from dash_app.session import Session
from viz import PRESETS, InputError
from viz.export.flat import flat_spec
from viz.figures.canvas import LAYERS, Spec
from viz.figures.registry import FIGURES
from viz.figures.scene import CAMERAS
from viz.typeset.presets import PT_PER_MM, PT_PER_PX
from viz.typeset.space.views import View

_MEASURED_LAYERS = ("circles", "points", "paths")


@dataclass(frozen=True)
class Pictures:
    main: Spec | None = None
    side: Spec | None = None
    meta: Spec = field(default_factory=dict)
    message: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {"main": self.main, "side": self.side}


def main_spec(session: Session, **options: Any) -> Spec:
    if not session.subject:
        raise InputError(session.obstacle)
    return session.study.spec(session.figure, session.tests, session.subject, **options)


def _flattened(spec: Spec, screen: dict[str, Any]) -> Spec:
    width, height = (
        min(max(float(screen.get(key, 700)), 300), 2400) * PT_PER_PX / PT_PER_MM for key in ("width", "height")
    )
    page = dataclasses.replace(PRESETS["report"], width_mm=width, height_mm=height, text=10.5)
    return flat_spec(
        spec, page, View("textbook" if spec["layout"]["scene"]["camera"] == CAMERAS["textbook"] else "camera")
    )


def pictures(session: Session, screen: dict[str, Any]) -> Pictures:
    study, name, side = session.study, session.figure, None
    options: Spec = {"highlight": session.highlight} if "highlight" in FIGURES[name].options else {}
    try:
        if session.subject:
            main = main_spec(session, **options)
        elif session.stand_in:
            hide = [layer for layer in LAYERS if layer not in _MEASURED_LAYERS]
            alone = study.replace(other_models=(), all_sets=False, options={})
            main = alone.spec(name, session.tests, session.stand_in, hide=hide, **options)
            # A drop line would point at a surface that is not there.
            main["data"] = [t for t in main["data"] if t["meta"]["layer"] != "points" or t["mode"] == "markers"]
        else:
            return Pictures(message=session.obstacle)
        beside = (
            "safety"
            if name == "wetting"
            else "sections"
            if name == "surface" and "cut_stress" in study.options
            else None
        )
        if beside and session.subject:
            side = study.spec(beside, session.tests, session.subject, title=None, hide=("key",))
            side["layout"] |= {"font": {"size": 12}, "margin": {"l": 50, "r": 14, "t": 14, "b": 44}}
        meta = (side or main)["layout"]["meta"] | main["layout"]["meta"]
        for trace in main["data"]:  # The page has its own layer switches, which the export follows.
            trace["showlegend"] &= not trace["meta"]["switch"]
        main["layout"]["legend"] |= {"itemclick": False, "itemdoubleclick": False}
        main["layout"]["legend"] |= (
            {"x": 0, "xanchor": "left", "yanchor": "bottom"} if "scene" in main["layout"] else {}
        )
        if "scene" in main["layout"] and not screen.get("webgl", True):
            main = _flattened(main, screen)
    except InputError as error:
        return Pictures(message=str(error))
    return Pictures(main, side, meta, "" if session.subject else "There is no fit yet, so only the tests are drawn.")
