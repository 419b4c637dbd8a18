"""What the import panel knows of some files: their open questions, their specimens, and what would be read."""

import dataclasses
import functools
import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dash_app.session import Session
from viz import InputError, Reading, Source, Study
from viz.lab.gathering import retention_from
from viz.lab.notes import skipped
from viz.lab.options import VALUES
from viz.lab.questions import Place, Question, Questions, ValueQuestion
from viz.messages import Message
from viz.soil.arrays import Array
from viz.soil.tests import Tests

_MOST_SERIES = 60


@dataclass(frozen=True, eq=False)
class Series:
    """A specimen's curve with the index of its `failure`, or else plain points."""

    name: str
    x: Array
    y: Array
    x_title: str
    y_title: str
    failure: int | None = None
    unit: str = ""  # Of the place of failure, where the user can give one.
    is_log_scale: bool = False
    specimens: Sequence[str] = ()  # One for each point, in a table of results.


@dataclass(frozen=True)
class Outcome:
    """`series` and `notes` are as read with our guesses, while there are `questions`."""

    questions: Sequence[Question] = ()
    obstacle: str = ""
    series: Sequence[Series] = ()
    notes: Sequence[str] = ()


def _series(tests: Tests) -> list[Series]:
    found = []
    for name, path in zip(tests.names, tests.paths, strict=False):
        x, title, unit = np.arange(1.0, len(path.deviator) + 1), "Reading", ""
        if path.strain is not None:
            x, title, unit = path.strain, "Axial strain (%)", "%"
        found.append(Series(path.name or name, x, path.deviator, title, "Deviator stress (kPa)", path.failure, unit))
    for record in tests.shear_records:
        titles = "Displacement (mm)", "Shear stress (kPa)"
        found.append(Series(record.name, record.displacement, record.shear_stress, *titles, record.failure, "mm"))
    if found:
        return found
    titles = "Normal stress (kPa)", "Shear stress (kPa)"
    if tests.is_triaxial:
        titles = "Confining stress (kPa)", "Deviator stress (kPa)"
    return [Series(tests.name, tests.confining, tests.measured, *titles, specimens=tests.names)]


def _read(kind: str, sources: tuple[Source, ...], reading: Reading) -> Outcome:
    if kind == "data":
        sets = Study(sources, reading).sets
        series = [each for tests in sets for each in _series(tests)]
        notes = [note for tests in sets for note in tests.notes] + [skipped(bad.error) for bad in sets.bad]
    else:
        curves, series = retention_from(sources, reading), []
        for data in curves:
            title = "Degree of saturation" if data.is_saturation else "Water content"
            series.append(Series(data.name, data.suction, data.water, "Suction (kPa)", title, is_log_scale=True))
        notes = [note for data in curves for note in data.notes]
    return Outcome(series=series[:_MOST_SERIES], notes=list(dict.fromkeys(notes)))


@functools.lru_cache(maxsize=8)
def _outcome(kind: str, sources: tuple[Source, ...], fields: str) -> Outcome:
    reading = Reading(**json.loads(fields))
    try:
        return _read(kind, sources, reading)
    except Questions as asked:
        questions, obstacle = asked.questions, asked.obstacle
    except Question as question:
        questions, obstacle = [question], Message()
    except InputError as error:
        return Outcome(obstacle=error.message)
    try:
        guessed = _read(
            kind, sources, functools.reduce(Reading.answered, (q.guess.options for q in questions), reading)
        )
    except InputError:
        guessed = Outcome()
    return dataclasses.replace(guessed, questions=questions, obstacle=obstacle)


def outcome_of(session: Session, kind: str, **changes: object) -> Outcome:
    """What comes of reading the files, perhaps with some fields of their reading changed."""
    sources, reading = session.files(kind)
    return _outcome(kind, tuple(sources), json.dumps(dataclasses.asdict(reading) | changes))


@dataclass(frozen=True)
class Lack:
    """A value that `specimens` lack, with what the user has `given` and what we have `guessed`, by specimen."""

    specimens: list[str]
    given: dict[str, float]
    guessed: dict[str, float]
    places: Sequence[Place] = ()


def _by_specimen(specimens: Sequence[str], numbers: Sequence[float] | dict[str, float]) -> dict[str, float]:
    if isinstance(numbers, dict):
        return numbers
    return dict(zip(specimens, list(numbers) * len(specimens) if len(numbers) == 1 else numbers, strict=False))


def questions_without_values(kind: str, sources: Sequence[Source], reading: Reading) -> list[ValueQuestion]:
    """What would be asked had the user given no values, which tells whose those are."""
    outcome = _outcome(kind, tuple(sources), json.dumps(dataclasses.asdict(reading) | {"values": {}}))
    return [each for each in outcome.questions if isinstance(each, ValueQuestion)]


def lacks_of(session: Session, kind: str) -> dict[str, Lack]:
    """Each value that the files lack."""
    values, found = session.files(kind)[1].values, {}
    unanswered = [each for each in outcome_of(session, kind).questions if isinstance(each, ValueQuestion)]
    answered = questions_without_values(kind, *session.files(kind))
    for question in (*answered, *unanswered):
        for name in (question.name, *question.other_names):
            is_guessed = name == question.name and not question.is_blind
            is_wanted = question in unanswered and (name == question.name or name in session.typed)
            if name in values or is_wanted:
                guessed = _by_specimen(question.specimens, question.guess.options["values"][name] if is_guessed else ())
                given = _by_specimen(question.specimens, values.get(name, ())) or session.typed.get(name, {})
                found[name] = Lack(question.specimens, given, guessed, question.places)
    for name in values.keys() - found.keys():
        names = [each.name for each in outcome_of(session, kind, drop=()).series if each.failure is not None]
        specimens = names if isinstance(values[name], dict) or len(values[name]) in (1, len(names)) else []
        specimens = specimens or [f"Specimen {number}" for number in range(1, len(values[name]) + 1)]
        found[name] = Lack(specimens, _by_specimen(specimens, values[name]), {})
    return {name: found[name] for name in VALUES if name in found}


def specimens_of(session: Session, kind: str) -> list[str]:
    """Those with a record of their own or a missing value, in an order that dropping one does not change."""
    series = (*outcome_of(session, kind, drop=()).series, *outcome_of(session, kind).series)
    lacking = [name for lack in lacks_of(session, kind).values() for name in lack.specimens]
    logged = [each.name for each in series if each.failure is not None]
    return list(dict.fromkeys([*logged, *lacking, *session.files(kind)[1].drop]))
