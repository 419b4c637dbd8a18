"""The values that were typed for each specimen, such as σ3, kept with their specimens when a table is edited."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

from dash_app.importing.outcome import Lack, lacks_of, questions_without_values
from dash_app.session import Session
from viz import InputError, Reading, Source
from viz.lab.options import VALUES
from viz.lab.questions import ValueQuestion


class Carried(NamedTuple):
    """`typed` is the session's. The `reading` lacks a value for each specimen that is `waiting`."""

    reading: Reading
    typed: dict[str, dict[str, float]]
    waiting: tuple[str, ...]

    @property
    def without_waiting(self) -> Reading:
        return dataclasses.replace(self.reading, drop=(*self.reading.drop, *self.waiting))


def _numbers(lack: Lack, given: object) -> Sequence[float | None]:
    """One for each specimen. A list tells apart even those that share a name."""
    if isinstance(given, list) and len(given) == len(lack.specimens):
        return given
    return [lack.given.get(specimen) for specimen in lack.specimens]


def _by_name(name: str, specimens: Sequence[str], numbers: Sequence[float | None]) -> dict[str, float]:
    """Values are asked for by the specimen's name, so namesakes would take each other's."""
    found: dict[str, float | None] = {}
    for specimen, number in zip(specimens, numbers, strict=True):
        if found.setdefault(specimen, number) != number:
            raise InputError(
                f"Two specimens are called {specimen}, so the {VALUES[name][0]} cannot be typed for each. Give them "
                "different names, or add a column for it to the file."
            )
    return {specimen: number for specimen, number in found.items() if number is not None}


def carried(session: Session, edited: Sequence[Source]) -> Carried:
    """For the files on screen once they are `edited`. One value that was given for all holds for a new specimen too."""
    reading = session.files("data")[1]
    if not (reading.values or session.typed):
        return Carried(reading, session.typed, ())
    asked: dict[str, ValueQuestion] = {}
    for question in questions_without_values("data", edited, reading):
        asked |= dict.fromkeys(question.other_names, question) | asked | {question.name: question}
    values, typed, drop, waiting = dict(reading.values), dict(session.typed), reading.drop, []
    for name, lack in lacks_of(session, "data").items():
        is_one_for_all = isinstance(values.get(name), list) and len(values[name]) == 1
        if is_one_for_all or not (lack.given and lack.places and name in asked):
            continue
        specimens, places = asked[name].specimens, asked[name].places
        known = dict(zip(lack.places, _numbers(lack, values.get(name)), strict=True))
        numbers = [known.get(place) for place in places]
        # A row with no name goes by its number among the tests, which changes when an earlier row is emptied.
        was_called = dict(zip(lack.places, lack.specimens, strict=True))
        dropped = [now for now, place in zip(specimens, places, strict=True) if was_called.get(place) in reading.drop]
        drop = (*(other for other in reading.drop if other not in lack.specimens), *dropped)
        typed.pop(name, None)
        values[name] = _by_name(name, specimens, numbers) if None in numbers else numbers
        waiting += [now for now, number in zip(specimens, numbers, strict=True) if number is None and now not in drop]
        if not values[name]:
            del values[name]
    return Carried(dataclasses.replace(reading, values=values, drop=drop), typed, tuple(dict.fromkeys(waiting)))
