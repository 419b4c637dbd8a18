"""The ranges and ticks of a panel's axes. An axis's name may start with its panel's letter, as "b.stress" does."""

from typing import Any

from dash_app.actions.registry import action
from dash_app.drawing.pictures import checked, pictures
from dash_app.panels import panel_at, with_panel
from dash_app.session import Session
from viz.figures.options import parse_number
from viz.style.meta import meta_of
from viz.style.wording import panel_letter, part_at

Axes = dict[str, dict[str, Any]]


def optional_number(text: Any, what: str) -> float | None:
    """An empty box goes back to the usual value."""
    text = "" if text is None else str(text).strip()
    return parse_number(text, what) if text else None


def with_entry(table: dict[str, Any], name: str, value: Any) -> dict[str, Any]:
    """None takes the entry away."""
    others = {key: item for key, item in table.items() if key != name}
    return others if value is None else others | {name: value}


def axes_on_screen(session: Session) -> dict[str, Axes]:
    """By panel and name: each axis's title, unit, scale from kPa and usual range, in the unit that is shown."""
    panels: dict[str, Axes] = {}
    for spec in pictures(session).panels:
        axes = panels.setdefault(panel_letter(spec), {})
        for path, about in meta_of(spec)["axes"].items():
            axis = part_at(spec["layout"], path)
            ends = [10**end for end in axis["range"]] if axis.get("type") == "log" else axis["range"]
            if about["name"] not in axes or not axes[about["name"]]["title"]:
                axes[about["name"]] = about | {"title": axis["title"]["text"], "range": ends, "path": path}
    return panels


def in_kpa(session: Session, axis: str, text: Any) -> float | None:
    value = optional_number(text, "A place on an axis")
    factor = next((axes[axis]["factor"] for axes in axes_on_screen(session).values() if axis in axes), 1)
    return None if value is None else value / factor


def _named(session: Session, name: str) -> tuple[list[str], str]:
    """The panels that a name is for, and the axis. With no letter, it is for each panel of a composed figure."""
    if name[1:2] == ".":
        return [panel_at(session, name[0])[0]], name[2:]
    letters = [letter for letter, axes in axes_on_screen(session).items() if name in axes]
    return letters if session.study.compose else letters[:1] or ["a"], name


def _with_settings(session: Session, name: str, settings: dict[str, float | None]) -> Session:
    """A range that is typed takes the place of the zoom. An empty box clears the style's own value, if that shows."""
    letters, axis = _named(session, name)
    for letter in letters:
        _, panel = panel_at(session, letter)
        own, style = panel.axes.get(axis, {}), session.study.style
        shared = {
            key: end for key, end in style.axes.get(axis, {}).items() if key in own or settings.get(key, 0) is not None
        }
        session = session.changed(style=style.replace(axes=with_entry(style.axes, axis, shared or None)))
        own = {key: value for key, value in (own | settings).items() if value is not None}
        zoom = panel.zoom if settings.keys() == {"step"} else with_entry(panel.zoom, axis, None)
        session = with_panel(session, letter, panel.replace(axes=with_entry(panel.axes, axis, own or None), zoom=zoom))
    return session


@action("axis", message_at="axes")
def set_axis(session: Session, key: str, value: Any) -> Session:
    name, _, setting = key.rpartition(" ")
    axis, style = _named(session, name)[1], session.study.style
    if setting == "numbers":
        text = with_entry(style.text, f"{axis}-ticks", None if value else "")
        return session.changed(style=style.replace(text=text))
    return checked(_with_settings(session, name, {setting: in_kpa(session, axis, value)}))


@action("ranges", message_at="options")
def keep_ranges(session: Session, _: str, ranges: dict[str, list[float]]) -> Session:
    """Both ends of several axes, in kPa."""
    for name, ends in ranges.items():
        low, high = sorted(float(f"{parse_number(end, 'An end'):.3g}") for end in ends)
        session = _with_settings(session, name, {"low": low, "high": high})
    return checked(session)
