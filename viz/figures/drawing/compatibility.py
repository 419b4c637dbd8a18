"""Which sets may share a figure, and what must be said when they do."""

import dataclasses
from collections.abc import Sequence

from viz.errors import InputError
from viz.figures import theme
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.subject import Subject, distinct_tests
from viz.messages import Remedy
from viz.soil.tests import Tests


def _with_kind(subject: Subject) -> Subject:
    """Its label says which strength it is, if its name does not."""
    tests = subject.tests
    words = []
    if tests and tests.undrained:
        words.append("undrained")
    if tests and tests.state != "peak":
        words.append(tests.state)
    missing = [word for word in words if word not in subject.label.lower()]
    return dataclasses.replace(subject, label=f"{subject.label} ({', '.join(missing)})") if missing else subject


def _are_states_of_one_soil(found: Sequence[Subject]) -> bool:
    """As the sets "Silt peak" and "Silt critical" are, under their own names."""
    stems = set()
    for subject in found:
        if not (tests := subject.tests) or subject.label != tests.name or not tests.name.endswith(f" {tests.state}"):
            return False
        stems.add(tests.name.removesuffix(tests.state))
    return len(stems) == 1


def require_one_kind_of_stress(soils: Sequence[Tests]) -> None:
    if len({tests.undrained for tests in soils}) > 1:
        raise InputError(
            "Undrained tests are in total stress, and cannot share axes with effective ones. Choose sets of one kind",
            Remedy(set="triaxial"),
            ".",
        )


def _take_kind(canvas: BaseCanvas, found: Sequence[Subject]) -> None:
    kinds = [subject.strength_kind for subject in found]
    if len(names := dict.fromkeys(kind.third_axis.name for kind in kinds)) > 1:
        raise InputError(f"Strengths against {' and against '.join(names)} cannot share axes. Draw each kind alone.")
    canvas.strength_kind = kinds[0]
    if canvas.is_schematic and not kinds[0].is_against_suction:
        raise InputError(
            "A schematic marks what suction adds, and these tests measured none. Keep the numbers",
            Remedy(schematic=False),
            ".",
        )


def require_one_for_schematic(canvas: BaseCanvas, found: Sequence[Subject]) -> None:
    if canvas.is_schematic and len(found) > 1:
        raise InputError(
            "This schematic is of one soil and one envelope, since only numbers would tell several apart. Draw one, "
            "or keep the numbers",
            Remedy(schematic=False),
            ".",
        )


def checked_overlay(canvas: BaseCanvas, found: list[Subject], *, shares_stress_axis: bool = True) -> list[Subject]:
    """The subjects of an overlay, labelled by their kinds where those differ."""
    _take_kind(canvas, found)
    soils = distinct_tests(found)
    canvas.offer("panels", len(found) > 1)
    if len(soils) < 2:
        return found
    if shares_stress_axis:
        require_one_kind_of_stress(soils)
    if canvas.by_sample:
        canvas.by_sample = False
        canvas.note("In an overlay a marker stands for a set, so samples are not marked. Draw one pool to mark them.")
    if _are_states_of_one_soil(found):
        return [dataclasses.replace(each, label=theme.STATES[each.tests.state]) for each in found if each.tests]
    kinds_differ = len({(tests.undrained, tests.state) for tests in soils}) > 1
    return [_with_kind(subject) for subject in found] if kinds_differ else found


def note_repeats(canvas: BaseCanvas, found: Sequence[Subject], colours: int = len(theme.SERIES)) -> None:
    if len(found) > colours:
        canvas.note(
            f"There are {colours} colours for {len(found)} soils or models, so colours repeat. Tell them apart by "
            "marker and dash, or overlay fewer",
            Remedy(set=...),
            ".",
        )
