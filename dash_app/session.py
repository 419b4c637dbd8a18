"""All that one tab knows. It travels with each request; the server keeps none of it."""

import contextlib
import dataclasses
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from viz import Fit, InputError, Linear, Reading, Source, Study, Tests
from viz.figures.registry import FIGURES, FigureKind
from viz.figures.subject import Subject
from viz.fitting.retention import as_curve
from viz.fitting.strength import outline_model
from viz.messages import Message
from viz.soil.strength import StrengthModel
from viz.soil.strength_kinds import EFFECTIVE, StrengthKind

# The study's fields for each kind of file.
FIELDS = {"data": ("data", "reading"), "retention": ("retention_data", "retention_reading")}
REPORT_SCOPES = ("all", "ticked", "shown")


@dataclass(frozen=True)
class Session:
    """`draft` holds files that cannot be read yet. The study stays as it was until they can.

    `messages` are errors, by the place on the page that caused them. `shelved` are the panels of the composed figure
    that was last on screen. `side_shown` is the side that suction runs to there. While it `holds_side`, the study's
    `suction_runs` was set by the page, and not by the user.

    `importing` is the kind of file that the import panel is open for, and `in_view` the label of the file or sheet that
    it shows. `typed` holds a missing value for some specimens, until each of them has one.

    `ticked` names sets in the table of sets. A report holds those, the set that is "shown", or "all": its
    `report_scope`. With `report_in_full`, small sets among many get whole sections too.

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
    shelved: list[dict[str, Any]] = field(default_factory=list)
    importing: str | None = None
    in_view: str | None = None
    typed: dict[str, dict[str, float]] = field(default_factory=dict)
    ticked: list[str] = field(default_factory=list)
    report_scope: str = "all"
    report_in_full: bool = False
    pasted: str | None = None
    reached: dict[str, list[float]] = field(default_factory=dict)
    messages: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """The page shows one set, whose model is the study's own. A study's choice of several becomes the ticks."""
        study = self.study
        has_choice = study.pool or study.depth or study.stratum or isinstance(study.set, tuple)
        if not (has_choice or study.per_set) or self.set_name is None:
            return
        if has_choice:
            object.__setattr__(self, "ticked", [item.name for item in study.chosen_sets.everything])
            object.__setattr__(self, "report_scope", "ticked")
            if study.all_sets and not study.overlaid_sets:
                study = study.replace(overlaid_sets=tuple(study.sets_to_overlay.keys()))
        if has_choice or self.set_name in study.per_set:
            object.__setattr__(self, "study", study.choosing(self.set_name))

    def to_state(self) -> dict[str, Any]:
        names = [each.name for each in dataclasses.fields(self) if each.name not in ("study", "draft", "messages")]
        small = {name: getattr(self, name) for name in names}
        return small | {"study": self.study.to_dict(), "draft": self.draft and self.draft.to_dict()}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Session":
        draft = Study.from_dict(state["draft"]) if state.get("draft") else None
        parts: dict[str, Any] = {"study": Study.from_dict(state["study"]), "draft": draft}
        return cls(**state | parts)

    def replace(self, **changes: Any) -> "Session":
        return dataclasses.replace(self, **changes)

    def changed(self, **changes: Any) -> "Session":
        return self.replace(study=self.study.replace(**changes))

    def failed(self, place: str, error: Exception) -> "Session":
        return self.replace(messages=self.messages | {place: Message(error)})

    def has_draft(self, kind: str) -> bool:
        return bool(self.draft and getattr(self.draft, FIELDS[kind][0]))

    def files(self, kind: str) -> tuple[tuple[Source, ...], Reading]:
        """The files that the user is working on, and how they are read."""
        if kind == "data" and self.study.added and not self.has_draft(kind):
            return self.study.files[self.files_place]
        owner = self.draft if self.has_draft(kind) else self.study
        return getattr(owner, FIELDS[kind][0]), getattr(owner, FIELDS[kind][1])

    @property
    def files_place(self) -> int:
        """Which of the study's groups of files gave the set on screen, or the first sample of the pool on screen."""
        study, name = self.study, self.set_name or ""
        found = study.found.get(study.pools[name][0] if study.pools.get(name) else name) if study.added else None
        return found.place if found else 0

    @cached_property
    def tests(self) -> Tests | None:
        try:
            return self.study.tests
        except InputError:
            return None

    @property
    def set_name(self) -> str | None:
        """The set on screen, which may be one that cannot be used."""
        with contextlib.suppress(InputError):
            return next((item.name for item in [*self.study.chosen_sets, *self.study.chosen_sets.bad]), None)
        return None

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
    def reported_study(self) -> Study:
        """The study, with the sets that a report is to hold as its chosen ones."""
        names = {"all": None, "ticked": self.ticked_sets or None, "shown": self.set_name}[self.report_scope]
        return self.study.choosing(names)

    @cached_property
    def _outcome(self) -> Subject | str:
        try:
            return self.study.subject(self.study.tests)
        except InputError as error:
            return error.message

    @property
    def subject(self) -> Subject | None:
        return None if isinstance(self._outcome, str) else self._outcome

    @property
    def fit(self) -> Fit | None:
        return self.subject.fit if self.subject else None

    @property
    def strength_kind(self) -> StrengthKind:
        return self.tests.strength_kind if self.tests else EFFECTIVE

    @property
    def held(self) -> set[str]:
        """The parameters that stay fixed in the fit, by the user's choice or at a supplied value."""
        own = {name for name, value in self.study.held_for(self.tests).items() if value is not None}
        return own | set(self.fit.sources if self.fit else ())

    @property
    def obstacle(self) -> str:
        """Why there is no model to draw."""
        return self._outcome if isinstance(self._outcome, str) else ""

    @cached_property
    def model(self) -> StrengthModel | None:
        """The model; or where no fit can be made, its outline, whose parameters can be held."""
        if self.subject or self.tests is None:
            return self.subject.model if self.subject else None
        try:
            held = self.study.held_for(self.tests)
            return outline_model(self.tests, self.study.kind(), held, as_curve(self.study.retention))[0]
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
        chosen = [self.study.figure] if self.study.figure and self.subject else []
        return (
            list(dict.fromkeys(suited + chosen))
            if self.subject
            else [n for n in suited if FIGURES[n].is_main or not FIGURES[n].needs_fit]
        )

    @property
    def figure(self) -> str:
        usual = self.study.figure_name(self.tests)
        return usual if usual in self.figures or not self.figures else self.figures[0]

    @property
    def shown_study(self) -> Study:
        """The study, with the set and figure that the page shows."""
        study = self.study.choosing(self.set_name) if self.has_several_sets else self.study.replace(set=None)
        return study.replace(figure=self.figure)

    @property
    def kinds(self) -> list[FigureKind]:
        """The figure on screen, or each of its panels."""
        return [FIGURES[name] for name in [panel["figure"] for panel in self.study.compose] or [self.figure]]
