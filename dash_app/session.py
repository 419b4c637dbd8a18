"""All that one tab knows. It travels with each request; the server keeps none of it."""

import contextlib
import dataclasses
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from viz import Fit, InputError, Linear, Reading, Source, Study, Tests
from viz.figures.canvas import LAYERS
from viz.figures.registry import FIGURES, FigureKind
from viz.figures.subject import Subject
from viz.fitting.outline import outline_model
from viz.fitting.retention import as_curve
from viz.lab.sets import BadSet
from viz.messages import Message
from viz.soil.parameters import series_place
from viz.soil.strength import StrengthModel
from viz.soil.strength_kinds import EFFECTIVE, StrengthKind
from viz.study.choice import Choice
from viz.study.contents import Contents
from viz.study.drawing import StudyFigure, figure_of
from viz.study.identities import SetId
from viz.study.panels import Display
from viz.study.results import Result, result_of

# The study's fields for each kind of file.
FIELDS = {"data": ("data", "reading"), "retention": ("retention_data", "retention_reading")}


@dataclass(frozen=True)
class Session:
    """`draft` holds files that cannot be read yet. The study stays as it was until they can.

    A draft that `edits_files` is a change to the files on screen, and not new ones. A draft retention curve
    `curve_is_for` the set that it was given to.

    `messages` are errors, by the place on the page that caused them. `side_shown` is the side that suction runs to on
    screen. While it `holds_side`, the figure's `suction_runs` was set by the page, and not by the user.

    `figure_waiting` is the user's figure while it does not suit the set on screen, and an overlay that `waits` does not
    hold that set. `panel_in_hand` is the letter of the panel whose options are shown. `mistyped` is an equation that
    could not be read, which stays in its box.

    `importing` is the kind of file that the import panel is open for, and `in_view` the label of the file or sheet that
    it shows. `typed` holds a missing value for some specimens, until each of them has one.

    `ticked` names sets in the table of sets. A report holds those, the set that is "shown", or "all": its
    `report_scope`, which follows the ticks until the user chooses one. With `report_in_full`, small sets among many
    get whole sections too.

    `pasted` is a table that waits to be added to the files, or to replace them. `reached` holds the least and the
    greatest value that each slider has had, so that its ends never close in.
    """

    study: Study
    draft: Study | None = None
    drawer: str | None = None
    highlight: int | None = None
    exporting: bool = False
    file_format: str = "pdf"
    styling: bool = False
    on_paper: bool = False
    side_shown: str | None = None
    holds_side: bool = False
    figure_waiting: str | None = None
    overlay_waits: bool = False
    panel_in_hand: str | None = None
    mistyped: str | None = None
    curve_is_for: str | None = None
    edits_files: bool = False
    importing: str | None = None
    in_view: str | None = None
    shows_more_rows: bool = False
    typed: dict[str, dict[str, float]] = field(default_factory=dict)
    ticked: list[str] = field(default_factory=list)
    report_scope: str = "all"
    is_scope_chosen: bool = False
    report_in_full: bool = False
    pasted: str | None = None
    reached: dict[str, list[float]] = field(default_factory=dict)
    messages: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """The page shows one set. A study's choice of several becomes the ticks."""
        if menu := self.study.report_menu:
            saved = {"ticked": menu["ticked"], "report_scope": menu["scope"], "report_in_full": menu["full"]}
            is_chosen = menu["scope"] != ("ticked" if menu["ticked"] else "all")
            for name, value in (saved | {"is_scope_chosen": is_chosen}).items():
                object.__setattr__(self, name, value)
            object.__setattr__(self, "study", self.study.replace(report_menu=None))
        study = self.study
        if not (study.pool or study.depth or study.stratum or isinstance(study.set, tuple)) or self.soil is None:
            return
        object.__setattr__(self, "ticked", [item.name for item in study.chosen_sets.everything])
        object.__setattr__(self, "report_scope", "ticked")
        if study.all_sets and not study.overlaid_sets:
            study = study.replace(overlaid_sets=tuple(study.sets_to_overlay.keys()))
        object.__setattr__(self, "study", study.choosing(self.set_name))

    def to_state(self) -> dict[str, Any]:
        names = [each.name for each in dataclasses.fields(self) if each.name not in ("study", "draft", "messages")]
        small = {name: getattr(self, name) for name in names}
        return small | {"study": self.study.to_dict(), "draft": self.draft and self.draft.to_dict()}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Session":
        draft = Study.from_dict(state["draft"]) if state.get("draft") else None
        parts: dict[str, Any] = {"study": Study.from_dict(state["study"]), "draft": draft}
        own = state | parts
        if shelved := own.pop("shelved", None):  # A tab of an earlier release held these apart from its study.
            own["study"] = own["study"].replace(shelved=tuple(shelved))
        return cls(**own)

    def replace(self, **changes: Any) -> "Session":
        return dataclasses.replace(self, **changes)

    def changed(self, **changes: Any) -> "Session":
        return self.replace(study=self.study.replace(**changes))

    @property
    def contents(self) -> Contents:
        return self.study.contents

    @property
    def display(self) -> Display:
        return self.contents.display

    def holding(self, contents: Contents) -> "Session":
        """`contents` are this session's own, changed. A tick stays with its set, whatever that is now called."""
        before = self.contents.identities
        ticked = [contents.names[before[name]] for name in self.ticked if before.get(name) in contents.names]
        return self.replace(study=self.study.holding(contents), ticked=ticked)

    def showing(self, display: Display) -> "Session":
        return self.holding(self.contents.replace(display=display))

    def with_choice(self, choice: Choice) -> "Session":
        """For the set on screen alone."""
        return self.holding(self.contents.with_choice(self.soil, choice))

    def failed(self, place: str, error: Exception) -> "Session":
        return self.replace(messages=self.messages | {place: Message(error)})

    def has_draft(self, kind: str) -> bool:
        return bool(self.draft and getattr(self.draft, FIELDS[kind][0]))

    def files(self, kind: str) -> tuple[tuple[Source, ...], Reading]:
        """The files that the user is working on, and how they are read."""
        if kind == "data" and self.study.added and not self.has_draft(kind):
            return self.study.files[self.files_place]
        owner = self.draft if self.has_draft(kind) else self.choice if kind == "retention" else self.study
        return getattr(owner, FIELDS[kind][0]), getattr(owner, FIELDS[kind][1])

    @property
    def files_place(self) -> int:
        """Which of the study's groups of files gave the set on screen, or the first sample of the pool on screen."""
        study, name = self.study, self.set_name or ""
        names = study.pools.get(name, [name]) if study.added else []
        return next((study.found[each].place for each in names if each in study.found), 0)

    @property
    def soil(self) -> Tests | BadSet | None:
        """The set on screen, which may be one that cannot be used."""
        with contextlib.suppress(InputError):
            return self.contents.first_chosen
        return None

    @property
    def tests(self) -> Tests | None:
        return self.soil if isinstance(self.soil, Tests) else None

    @property
    def set_name(self) -> str | None:
        return None if self.soil is None else self.soil.name

    @property
    def set_id(self) -> SetId | None:
        return self.contents.identities.get(self.set_name or "")

    @property
    def choice(self) -> Choice:
        return self.contents.choice_of(self.soil)

    @property
    def has_several_sets(self) -> bool:
        with contextlib.suppress(InputError):
            return len(self.study.sets.everything) > 1
        return False

    @property
    def ticked_sets(self) -> list[str]:
        """The ticks outlast an Undo, and so may name sets that are gone."""
        return [item.name for item in self.study.sets.everything if item.name in self.ticked] if self.ticked else []

    @property
    def report_menu(self) -> dict[str, Any] | None:
        """For a saved study. None where nothing was ticked or chosen."""
        menu = {"ticked": list(self.ticked_sets), "scope": self.report_scope, "full": self.report_in_full}
        return menu if menu != {"ticked": [], "scope": "all", "full": False} else None

    @property
    def reported_study(self) -> Study:
        """The study, with the sets that a report is to hold as its chosen ones."""
        names = {"all": None, "ticked": self.ticked_sets or None, "shown": self.set_name}[self.report_scope]
        return self.study.choosing(names)

    @cached_property
    def result(self) -> Result:
        try:
            _ = self.contents.chosen_sets
        except InputError as error:
            return Result("", error=error.message)
        return result_of(self.contents, self.soil)

    @property
    def subject(self) -> Subject | None:
        return self.result.subject if self.result.fit or self.result.typed else None

    @property
    def fit(self) -> Fit | None:
        return self.subject.fit if self.subject else None

    @property
    def strength_kind(self) -> StrengthKind:
        return self.tests.strength_kind if self.tests else EFFECTIVE

    @cached_property
    def held_values(self) -> dict[str, Any]:
        """The user's held values, by the names of the model's rows. A model with a table has a row for each entry."""
        held, model = self.choice.held, self.model
        if not (model and self.tests) or self.choice.is_best or self.choice.by_hand is not None:
            return held
        tables = [name for name in held if name in model.declared() and name not in model.values]
        if not tables or self.tests.undrained:
            return held
        outline, free = outline_model(self.tests, self.choice.kind(), held, as_curve(self.choice.retention))
        rows = {n: value for n, value in outline.values.items() if n not in free and series_place(n)[0] in tables}
        return {name: value for name, value in held.items() if name not in tables} | rows

    @property
    def held(self) -> set[str]:
        """The parameters that stay fixed in the fit, by the user's choice or at a supplied value."""
        own = self.choice.replace(held=self.held_values).held_for(self.tests)
        return {name for name, value in own.items() if value is not None} | set(self.fit.sources if self.fit else ())

    @property
    def obstacle(self) -> str:
        """Why there is no model to draw."""
        return self.strength_kind.worded(self.result.cause.message) if self.result.cause else self.result.error

    @cached_property
    def model(self) -> StrengthModel | None:
        """The model; or where no fit can be made, its outline, whose parameters can be held."""
        if self.subject or self.tests is None:
            return self.subject.model if self.subject else None
        choice = self.result.choice
        try:
            return outline_model(self.tests, choice.kind(), choice.held_for(self.tests), as_curve(choice.retention))[0]
        except InputError:
            return None

    @cached_property
    def stand_in(self) -> Subject | None:
        """What to draw: the subject, or else the tests alone, beside a model that stays hidden."""
        if self.subject or self.tests is None:
            return self.subject
        return Subject(Linear(0, 25, 0 if self.tests.has_suction else None), self.tests)

    @cached_property
    def figures(self) -> list[str]:
        subject = self.stand_in
        suited = [name for name, kind in FIGURES.items() if subject and kind.suits(subject)]
        chosen = [self.study.figure] if self.study.figure else []
        if not self.subject:
            suited = [name for name in suited if FIGURES[name].is_main or not FIGURES[name].needs_fit]
            chosen = [name for name in chosen if not FIGURES[name].needs_subject]
            suited += [name for name, kind in FIGURES.items() if chosen and kind.drawn_from == "nothing"]
        return list(dict.fromkeys(suited + chosen))

    @property
    def figure(self) -> str:
        usual = self.study.figure_name(self.tests)
        return usual if usual in self.figures or not self.figures else self.figures[0]

    @cached_property
    def shown(self) -> Contents:
        """The contents, with the set and the figure that the page shows."""
        chosen = [] if self.set_id is None or not self.has_several_sets else [self.set_id]
        has_chart = not self.display.composed and bool(self.display.chart_beside(self.display.panel(self.figure)))
        return self.contents.choosing(chosen).with_display(figure=self.figure, with_chart=has_chart)

    @property
    def shown_study(self) -> Study:
        return self.study.holding(self.shown)

    @property
    def needs_subject(self) -> bool:
        """Whether anything on screen is drawn from a fit or a typed model."""
        return any(kind.needs_subject for kind in self.kinds)

    @property
    def has_drawing(self) -> bool:
        return bool(self.subject) or not self.needs_subject

    @cached_property
    def drawing(self) -> StudyFigure:
        """What is on screen, and what every export of it holds."""
        if not self.has_drawing:
            raise InputError(self.obstacle)
        return figure_of(self.shown)

    @property
    def layers(self) -> dict[str, str]:
        """The title of each layer, with those of a user's figures on screen."""
        return LAYERS | {name: title for kind in self.kinds for name, title in kind.layers.items()}

    @property
    def kinds(self) -> list[FigureKind]:
        """The figure on screen, or each of its panels."""
        return [FIGURES[name] for name in [panel["figure"] for panel in self.study.compose] or [self.figure]]
