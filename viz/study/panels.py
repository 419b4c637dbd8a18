"""What is shown: a list of panels, each with its own options, ranges, zoom, notes and moves.

Words, fonts and colours are the study's style. Its options, ranges and notes are for every panel that has none of its
own.
"""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import Any

from viz.figures.canvas import LAYERS
from viz.figures.options import parse_number, parse_option
from viz.figures.registry import FIGURES, FigureKind
from viz.study.identities import SetId
from viz.style import Style

# A set's identity, or words that find it among the sets' names.
SetReference = SetId | str
Moves = dict[str, list[float]]
# The options that say what a figure and its chart are both about.
_OF_BOTH = ("state", "cut_suction", "cut_stress")


@dataclass(frozen=True)
class Panel:
    """One figure of one set, or with no `set`, of the chosen one.

    An option of None takes the study's away. `asleep` holds options that wait for another set, or for a tick. `axes`,
    `notes` and `text` are as in a style, but a note holds its own `move`. `zoom` gives the ends of the axes in view.
    `moves` are keyed as they are for a figure that stands alone. `earlier` holds these fields for each figure that the
    panel has shown before. `parameters` are the values of a user's figure.
    """

    figure: str
    set: SetReference | None = None
    options: dict[str, Any] = field(default_factory=dict)
    asleep: dict[str, Any] = field(default_factory=dict)
    axes: dict[str, dict[str, float]] = field(default_factory=dict)
    zoom: dict[str, list[float]] = field(default_factory=dict)
    notes: tuple[dict[str, Any], ...] = ()
    text: dict[str, str] = field(default_factory=dict)
    moves: Moves = field(default_factory=dict)
    earlier: dict[str, dict[str, Any]] = field(default_factory=dict)
    parameters: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # A user's figure may have changed since the study was saved, so its names are checked when it is drawn.
        values = {name: parse_number(value, name) for name, value in self.parameters.items()}
        object.__setattr__(self, "parameters", self.kind.values(values) if self.kind.is_built_in else values)
        for name in ("options", "asleep"):
            options = {key: None if v is None else self.parsed(key, v) for key, v in getattr(self, name).items()}
            object.__setattr__(self, name, options)
        object.__setattr__(self, "notes", tuple(self.notes))
        for figure, own in self.earlier.items():
            Panel(figure, **own)
        if self.axes or self.zoom or self.notes or self.text or self.moves:
            with_panels(Style(), [self])  # A style checks them.

    def replace(self, **changes: Any) -> "Panel":
        return dataclasses.replace(self, **changes)

    @property
    def kind(self) -> FigureKind:
        return FIGURES[self.figure]

    def parsed(self, option: str, value: Any) -> Any:
        return parse_option(option, value, LAYERS if self.kind.is_built_in else None)

    @property
    def ranges(self) -> dict[str, dict[str, float]]:
        """Its axes' settings, with the zoom laid over them."""
        zoomed = {name: self.axes.get(name, {}) | {"low": low, "high": high} for name, (low, high) in self.zoom.items()}
        return self.axes | zoomed

    def changes(self) -> dict[str, Any]:
        """The fields that are set, apart from its figure and its set."""
        own = {each.name: getattr(self, each.name) for each in dataclasses.fields(self)[2:]}
        return {name: list(value) if name == "notes" else value for name, value in own.items() if value}


def figure_of_move(key: str) -> str:
    """
    >>> figure_of_move("surface/key"), figure_of_move("b:surface/key")
    ('surface', 'surface')
    """
    return key.partition("/")[0].rpartition(":")[2]


def lettered_moves(letter: str, panel: Panel) -> Moves:
    return {f"{letter}:{key}": move for key, move in panel.moves.items() if key.startswith(f"{panel.figure}/")}


def with_panels(style: Style, panels: Sequence[Panel], *, are_lettered: bool = False) -> Style:
    """One style for a figure, which holds what each of its panels owns under that panel's letter."""
    axes, text, moves, notes = dict(style.axes), dict(style.text), dict(style.moves), list(style.notes)
    for letter, panel in zip(ascii_lowercase, panels, strict=False):
        prefix, scope = (f"{letter}.", f"{letter}:{panel.figure}") if are_lettered else ("", panel.figure)
        axes |= {f"{letter}.{name}": settings for name, settings in panel.ranges.items()}
        text |= {prefix + name: words for name, words in panel.text.items()}
        moves |= lettered_moves(letter, panel) if are_lettered else panel.moves
        for note in panel.notes:
            notes.append({key: value for key, value in note.items() if key != "move"} | {"panel": letter})
            moves |= {f"{scope}/note-{len(notes)}": note["move"]} if note.get("move") else {}
    return style.replace(axes=axes, text=text, moves=moves, notes=notes)


def without_note(moves: Moves, number: int) -> Moves:
    """The moves once one of the style's own notes is gone, and those after it have each lost a number."""
    kept = {}
    for key, move in moves.items():
        scope, _, own = key.partition("/note-")
        if not own.isdigit() or int(own) < number:
            kept[key] = move
        elif int(own) > number:
            kept[f"{scope}/note-{int(own) - 1}"] = move
    return kept


@dataclass(frozen=True)
class Display:
    """`composed` are the panels under a `title`, and `shelved` those that wait while a `figure` stands alone.

    `alone` holds what each figure has of its own when it stands alone. With `with_chart`, a figure that has a chart to
    go with it is shown with that chart. With `all_sets`, the `overlaid` sets are drawn together.
    """

    figure: str | None = None
    alone: dict[str, Panel] = field(default_factory=dict)
    composed: tuple[Panel, ...] = ()
    shelved: tuple[Panel, ...] = ()
    columns: int | None = None
    title: str | None = None
    with_chart: bool = False
    all_sets: bool = False
    overlaid: tuple[SetReference, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)
    style: Style = field(default_factory=Style)
    camera: dict[str, Any] | None = None

    def replace(self, **changes: Any) -> "Display":
        return dataclasses.replace(self, **changes)

    def own_panel(self, figure: str) -> Panel:
        return self.alone.get(figure) or Panel(figure)

    def panel(self, figure: str) -> Panel:
        """A figure as it stands alone. A chart with no cut or state of its own has that of the figure it goes with."""
        panel = self.own_panel(figure)
        for main in (each for each in self.alone.values() if each.kind.companion == figure):
            if panel.kind.on_request in main.options and panel.kind.on_request not in panel.options:
                shared = {name: main.options[name] for name in _OF_BOTH if name in main.options}
                return panel.replace(options=shared | panel.options)
        return panel

    def with_panel(self, panel: Panel) -> "Display":
        return self.replace(alone=self.alone | {panel.figure: panel})

    def with_each_panel(self, change: Callable[[Panel], Panel]) -> "Display":
        """The change reaches the panels that are not shown too."""
        return self.replace(
            alone={name: change(panel) for name, panel in self.alone.items()},
            composed=tuple(map(change, self.composed)),
            shelved=tuple(map(change, self.shelved)),
        )

    @property
    def farthest_suction(self) -> float | None:
        """The farthest that the user has asked any panel to run."""
        panels = self.composed or [self.panel(self.figure or "surface")]
        return max((end for panel in panels if (end := self.given_for(panel).get("max_suction"))), default=None)

    @property
    def farthest_shown(self) -> float | None:
        """The same, or a cut or a state's suction if that is farther."""
        panels = self.composed or [self.panel(self.figure or "surface")]
        options = [self.given_for(panel) for panel in panels]
        ends = [end for each in options for end in (each.get("cut_suction"), *(each.get("state") or ())[2:3])]
        return max(filter(None, [self.farthest_suction, *ends]), default=None)

    def given_for(self, panel: Panel) -> dict[str, Any]:
        """The options that a panel is given, whether or not its figure takes them."""
        return {name: value for name, value in (self.options | panel.options).items() if value is not None}

    def options_of(self, panel: Panel) -> dict[str, Any]:
        """The keywords of a panel's figure."""
        kind, axes = panel.kind, self.style.axes | panel.axes
        given = {name: value for name, value in self.given_for(panel).items() if name in kind.options}
        return kind.reach_in(Style(axes=axes) if axes else Style()) | given | panel.parameters

    def chart_beside(self, panel: Panel) -> Panel | None:
        """The chart that goes with a figure. It follows that figure's options, so that both show one cut or state."""
        given = self.given_for(panel)
        if not (chart := panel.kind.companion_for(given)):
            return None
        options = {name: given.get(name) for name in chart.options & (self.options | panel.options).keys()}
        return self.panel(chart.name).replace(options=options | {"title": None, "hide": ["key"]})

    def with_option(self, panel: Panel, name: str, value: Any) -> Panel:
        """None takes the option away."""
        options = {key: own for key, own in panel.options.items() if key != name}
        asleep = {key: own for key, own in panel.asleep.items() if key != name}
        is_own = (None if value is None else panel.parsed(name, value)) != self.options.get(name)
        return panel.replace(options=options | ({name: value} if is_own else {}), asleep=asleep)


def _owner(display: Display, letter: str | None, figure: str | None) -> str | None:
    """The letter of a composed figure's panel, or else the name of a figure that stands alone."""
    own = dict(zip(ascii_lowercase, display.composed, strict=False)).get(letter or "")
    if own and figure in (None, own.figure):
        return letter
    return figure if figure in FIGURES else None


def parted(display: Display) -> Display:
    """The display, with each entry of its style that names a figure or a panel given to that one."""
    style = display.style
    if not (style.moves or style.axes or style.notes or (display.composed and style.text)):
        return display
    letters = dict(zip(ascii_lowercase, display.composed, strict=False))
    panels = display.alone | letters

    def give(owner: str, part: str, entry: Any) -> None:
        panel = panels.get(owner) or Panel(owner)
        panels[owner] = panel.replace(
            **{part: (entry, *panel.notes) if part == "notes" else getattr(panel, part) | entry}
        )

    moves, notes, text, axes = dict(style.moves), list(style.notes), dict(style.text), dict(style.axes)
    for number, note in reversed(list(enumerate(style.notes, 1))):
        if owner := _owner(display, note.get("panel"), note.get("figure")):
            scope = owner if owner not in letters else f"{owner}:{panels[owner].figure}"
            own = {key: value for key, value in note.items() if key not in ("panel", "figure")}
            give(owner, "notes", own | ({"move": move} if (move := moves.get(f"{scope}/note-{number}")) else {}))
            moves = without_note(moves, number)
            del notes[number - 1]
    for part, table in (("text", text), ("axes", axes)):
        for key in list(table):
            if key[1:2] == "." and (owner := _owner(display, key[0], None)):
                give(owner, part, {key[2:]: table.pop(key)})
            elif "/" in key and (owner := _owner(display, None, key.partition("/")[0])):
                give(owner, part, {key.partition("/")[2]: table.pop(key)})
    for key in list(moves):
        if owner := _owner(display, key[0] if key[1:2] == ":" else None, figure_of_move(key)):
            give(owner, "moves", {key if owner not in letters else key[2:]: moves.pop(key)})
    return display.replace(
        style=style.replace(moves=moves, notes=notes, text=text, axes=axes),
        composed=tuple(panel for owner, panel in panels.items() if owner in letters),
        alone={owner: panel for owner, panel in panels.items() if owner not in letters},
    )


def with_lone_figures(style: Style, panels: Sequence[Panel]) -> Style:
    """The reverse, for the figures that stand alone. A style file can then carry their ranges, notes and moves."""
    axes, moves, notes = dict(style.axes), dict(style.moves), list(style.notes)
    for panel in panels:
        axes |= {f"{panel.figure}/{name}": settings for name, settings in panel.axes.items()}
        moves |= panel.moves
        for note in panel.notes:
            notes.append({key: value for key, value in note.items() if key != "move"} | {"figure": panel.figure})
            moves |= {f"{panel.figure}/note-{len(notes)}": note["move"]} if note.get("move") else {}
    return style.replace(axes=axes, moves=moves, notes=notes) if axes or moves or notes else style
