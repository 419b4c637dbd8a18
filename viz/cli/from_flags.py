"""The study that a command's files and flags add up to. The flags are declared in `options`."""

import contextlib
import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import click

from viz.cli.figure_parameters import with_figure_values
from viz.cli.output import tell
from viz.cli.refusal import Unread
from viz.errors import InputError
from viz.export.save import Export
from viz.figures.options import OPTIONS, parse_numbers
from viz.figures.registry import FIGURES
from viz.fitting.measured_saturation import MEASURED
from viz.fitting.retention import RetentionFit
from viz.fitting.strength import UNDRAINED_STRENGTH
from viz.lab.brief import in_brief
from viz.lab.grid.sources import load
from viz.lab.idle import idle_choices
from viz.lab.like import reading_like
from viz.lab.meaning.columns import RETENTION_ROLES
from viz.lab.options import Reading
from viz.lab.pooling import POOLED_BY
from viz.lab.records.ags import is_ags
from viz.messages import EVERY_COLUMN, Remedy
from viz.soil.models import MODELS, Linear
from viz.soil.names import listed
from viz.soil.own_models import EQUATION
from viz.soil.per_level import PerLevel
from viz.soil.tests import Tests
from viz.study.changing import Soil, with_model, with_retention
from viz.study.choice import BEST, RANGE_ENDS, Choice
from viz.study.held_levels import with_holds_at_their_levels
from viz.study.inputs import study_of
from viz.study.pools import agree, choice_for_pool
from viz.study.remembered import Files
from viz.study.study import Study
from viz.style import Style, style_of
from viz.style.wording import BUTTONS, text_names

_RETENTION_PREFIX = "swcc."
IDLE_LIKE = "Warning: --like changes nothing, since that study made no choice in reading such files."


def _pairs(items: Sequence[str], flag: str, shape: str, unnamed: str | None = None) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in items:
        name, sign, value = item.partition("=")
        name = name.strip()
        if not sign:
            name, value = unnamed or "", item
        if not name or not value.strip():
            raise InputError(f"{flag} takes {shape}, not {item!r}.")
        if found.setdefault(name, value) != value:
            raise InputError(f"{flag} is given twice for {name}. Give it once.")
    return found


def parameters(items: Sequence[str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, text in _pairs(items, "--param", "NAME=VALUE").items():
        if text.strip() == "fit":
            found[name] = None
        else:
            values = parse_numbers(text, name)
            found[name] = values[0] if len(values) == 1 else values
    return found


def given(flags: Mapping[str, Any], kind: Any) -> dict[str, Any]:
    """The flags that were given, of those that are fields of the dataclass `kind`."""
    return {field.name: flags[field.name] for field in dataclasses.fields(kind) if flags.get(field.name) is not None}


def wordings(flags: Mapping[str, Any]) -> dict[str, str]:
    found = {}
    for item in flags.get("text", ()):
        name, sign, text = item.partition("=")
        if not sign or not name.strip():
            raise InputError(f'--text takes ID=TEXT, such as "shear-axis=τ (kPa)", not {item!r}.')
        found[name.strip()] = text
    return found


def style_from(flags: Mapping[str, Any]) -> Style:
    own = {name: flags.get(name) for name in ("font", "font_size", "decimal_mark", "height_mm")}
    return style_of(flags.get("style"), text=wordings(flags), **own)


def check_wordings(flags: Mapping[str, Any], specs: Iterable[dict[str, Any]]) -> None:
    """A style may hold texts for other figures, but one that is typed as a flag is meant for these."""
    known = {name: None for spec in specs for name in text_names(spec)}
    for name in wordings(flags):
        if name not in known and name not in BUTTONS:
            raise InputError(f"There is no text {name!r} to reword. The texts are: {', '.join(known)}.")


def _with_columns(start: Reading, columns: Sequence[str], units: Sequence[str]) -> Reading:
    return dataclasses.replace(
        start,
        columns=start.columns | _pairs(columns, "--column", "ROLE=HEADER"),
        units=start.units | _pairs(units, "--unit", "UNIT or ROLE=UNIT", unnamed=EVERY_COLUMN),
    )


def reading_of(flags: Mapping[str, Any], start: Reading) -> Reading:
    """How to read the command's own files: `start`, with the flags that were given laid over it."""
    if flags.get("like"):
        reads_strengths = "value" in flags  # The swcc command has no such flag.
        start = reading_like(flags["like"], "reading" if reads_strengths else "retention_reading")
    answers: dict[str, Any] = {
        "values": _pairs(flags.get("value", ()), "--value", "NAME=NUMBER"),
        "failure_at": _pairs(flags.get("failure_at_each", ()), "--failure-at", "SPECIMEN=NUMBER"),
        "drop": (*start.drop, *flags.get("drop_each", ())),
    }
    if flags.get("option_against") == "water-content":  # It is no figure's option, and a guess is tried with it.
        answers["against"] = "water-content"
    reading = _with_columns(start.answered(answers), flags.get("column", ()), flags.get("unit", ()))
    return dataclasses.replace(reading, **given(flags, Reading))


def _retention_reading(flags: Mapping[str, Any], study: Study, reading: Reading, earlier: Reading) -> Reading:
    """The retention file shares the options that can be meant for it; with no other file, that is all of them."""
    own_columns, own_units = flags.get("swcc_column", ()), flags.get("swcc_unit", ())
    if not flags.get("swcc"):
        own = earlier.answered({"branch": flags["branch"]} if flags.get("branch") else {})
        return _with_columns(own, own_columns, own_units)
    shared = (*RETENTION_ROLES[1:], EVERY_COLUMN)
    columns = {role: header for role, header in reading.columns.items() if role in shared}
    units = {role: unit for role, unit in reading.units.items() if role in shared}
    start = Reading(columns, units, decimal=reading.decimal, suction_sign=reading.suction_sign)
    if flags.get("like"):
        start = reading_like(flags["like"], "retention_reading")
    start = start.answered({name: flags[name] for name in ("branch", "encoding") if flags.get(name)})
    return _with_columns(start if study.data else reading, own_columns, own_units)


def _with_model(choice: Choice, soil: Soil, flags: Mapping[str, Any]) -> Choice:
    models = [name.strip() for item in flags.get("model", ()) for name in item.split(",")]
    equation, envelope = flags.get("equation"), flags.get("envelope")
    if equation and envelope == "power" and BEST not in models:
        raise InputError("--envelope power bends a built-in model, and not a typed equation. Leave one of the two out.")
    named = [name for name in models if name != EQUATION or not equation]
    named = [BEST] if BEST in models else [EQUATION] * bool(equation) + named
    if named and (named != [choice.model] or equation):
        first, *others = named
        others = [with_model(choice, soil, name, envelope=envelope).key for name in others]
    elif envelope and envelope != choice.envelope:
        first, others = choice.model, list(choice.other_models)
    else:
        return choice
    changed = with_model(choice, soil, first, envelope=envelope, equation=equation).replace(other_models=tuple(others))
    if soil is not None:
        return changed
    # The command makes up no values: a typed model has those that the user gave, and asks for the rest.
    given = {*choice.hold(None), *changed.asleep.values, *changed.asleep.by_hand.get(first, ())}
    return changed.replace(
        by_hand=None, held={name: value for name, value in changed.hold(None).items() if name in given}
    )


def _with_curve(
    choice: Choice, soil: Soil, flags: Mapping[str, Any], values: Mapping[str, Any], shared: Study
) -> Choice:
    """`shared` is the study as its own files are read now."""
    changes = {
        "retention_data": tuple(load(flags["swcc"])) if flags.get("swcc") else choice.retention_data,
        "retention_reading": _retention_reading(flags, shared, shared.reading, choice.retention_reading),
        "retention_held": choice.retention_held | dict(values),
        "curve": flags.get("curve") or choice.curve,
    }
    changed = choice.replace(**changes)
    if changed != choice and soil is not None and (choice.held or choice.by_hand):
        with contextlib.suppress(InputError):  # A fault in the curve is told later, with its own flags.
            return with_retention(choice, soil, **changes)
    return changed


def _with_values(choice: Choice, soil: Soil, values: Mapping[str, Any], are_all_undrained: bool) -> Choice:
    """A cohesion that is given for undrained sets alone is their c_u. Beside other sets it is c′."""
    if (
        "exponent" in values
        and not choice.kind().accepts("exponent")
        and not (choice.is_best or (soil and soil.undrained))
    ):
        raise InputError("exponent belongs to the power envelope. Ask for that", Remedy(envelope="power"), ".")
    held = dict(values)
    if are_all_undrained and soil is not None and soil.undrained and held.get("cohesion"):
        held[UNDRAINED_STRENGTH] = held.pop("cohesion")
    by_hand = choice.by_hand and choice.by_hand | {
        "cohesion" if n == UNDRAINED_STRENGTH else n: v for n, v in held.items()
    }
    return choice.replace(held=choice.held | held, by_hand=by_hand)


def _with_choices(study: Study, flags: Mapping[str, Any], values: dict[str, Any]) -> Study:
    """The flags are meant for every set, also for those that have a choice of their own."""
    contents = study.contents
    of_curve = {n.removeprefix(_RETENTION_PREFIX): v for n, v in values.items() if n.startswith(_RETENTION_PREFIX)}
    of_model = {name: value for name, value in values.items() if not name.startswith(_RETENTION_PREFIX)}
    plain = {name: flags[name] for name in ("regression", "characteristic") if flags.get(name)}
    ends = {name: study.options[name] for name in RANGE_ENDS if flags.get(f"option_{name}") is not None}
    are_all_undrained = all(tests.undrained for tests in study.chosen_sets)

    def laid_over(choice: Choice, soil: Soil) -> Choice:
        choice = _with_curve(choice, soil, flags, of_curve, study)
        choice = _with_model(choice, soil, flags)
        if source := flags.get("saturation"):  # What cannot use it is then refused, and does not fall asleep.
            if soil is None and source == MEASURED:
                raise InputError("A measured degree of saturation is the tests' own. Give a file of results.")
            choice = choice.replace(saturation=source).with_asleep(saturation=None)
        choice = _with_values(choice, soil, of_model, are_all_undrained)
        return choice.replace(characteristic_range=choice.characteristic_range | ends, **plain)

    choices = {identity: laid_over(contents.choices[identity], item) for identity, item in contents.items.items()}
    typed = contents.typed if study.data else laid_over(contents.typed, None)
    changed = contents.replace(choices=contents.choices | choices, typed=typed)
    soils = [*study.chosen_sets] if study.data else [None]
    if any(contents.choice_of(soil).envelope == "power" == changed.choice_of(soil).asleep.envelope for soil in soils):
        tell("Warning: the study's power envelope is not used, since this model cannot take one.")
    if any(contents.choice_of(soil).saturation == changed.choice_of(soil).asleep.saturation for soil in soils):
        tell("Warning: the study's measured degree of saturation is not used, since this model has none in it.")
    asleep = {
        name for soil in soils for name in contents.choice_of(soil).held.keys() & changed.choice_of(soil).asleep.values
    }
    if asleep and study.data:
        tell(f"Warning: the study holds {', '.join(sorted(asleep))}, which this model does not take. It is not used.")
    return study if (changed.choices, typed) == (contents.choices, contents.typed) else study.holding(changed)


def _with_choice_of_sets(study: Study, flags: Mapping[str, Any]) -> Study:
    """A choice on the command line takes the place of a study's own, and each set keeps its model."""
    names, depth, stratum = flags.get("set", ()), flags.get("depth"), flags.get("stratum", ())
    pool = flags.get("pool_name") or flags.get("pool")
    if flags.get("every_set") or (
        (study.per_set or (study.by_hand and study.set)) and (names or depth or stratum or pool)
    ):
        study = study.choosing(None)
    if names or depth or stratum:
        study = study.replace(
            set=names[0] if len(names) == 1 else names,
            depth=depth,
            stratum=stratum[0] if len(stratum) == 1 else stratum or None,
        )
    elif pool and not study.pool and study.data and len(study.chosen_sets) == 1:
        study = study.replace(set=None)  # It was only the set on screen when the study was saved.
    return _pooled(study, pool) if pool else study


def _pooled(study: Study, pool: bool | str) -> Study:
    """A new pool has the choice of its first set, and the user is told if the others' differ."""
    pooled = study.replace(pool=pool)
    if study.pool or not study.per_set:
        return pooled
    contents = pooled.contents
    chosen = [contents.identities[tests.name] for tests in study.chosen_sets]
    for identity, own in contents.pools.items():
        if own.made:
            sets = [each for each in chosen if not set(contents.tests_in(each)).isdisjoint(contents.tests_in(identity))]
            contents = contents.with_choice(own.made, choice_for_pool(contents, sets[:1]))
            if not agree(contents, sets):
                tell(
                    f"Warning: the sets of {own.name} differ in their models or held values. "
                    f"The pool has those of {contents.names[sets[0]]}."
                )
    return pooled.holding(contents)


def _with_left_out(study: Study, names: Sequence[str], *, has_typed_values: bool) -> Study:
    """A typed phi_2 is of the second level that is left. A study's own stays with the level that it was held for."""
    left_out = dict(study.left_out)
    for name in names:
        errors = []
        for tests in study.chosen_sets:
            try:
                places = tests.places_of(name)
            except InputError as error:
                errors.append(error)
                continue
            left_out[tests.name] = sorted({*left_out.get(tests.name, ()), *places})
            tell(f"Left out of {tests.name}: {listed([tests.names[place] for place in places], 12)}.")
        if len(errors) == len(study.chosen_sets):
            raise errors[0] if errors else InputError("There are no tests to leave out. Give a file of results.")
    if not names:
        return study
    changed = study.replace(left_out=left_out)
    followed = with_holds_at_their_levels(study.contents, changed.contents)
    return changed if has_typed_values or followed is changed.contents else changed.holding(followed)


def _read_again(study: Study, flags: Mapping[str, Any]) -> Study:
    if not study.files:
        return study.replace(reading=reading_of(flags, study.reading))
    return study.read_again([Files(sources, reading_of(flags, reading)) for sources, reading in study.files])


def _with_third_axis(study: Study, flags: dict[str, Any], values: Mapping[str, Any]) -> Study:
    """--against says how to read tests with no suction. Otherwise it is a figure's option, and stays in `flags`."""
    against = flags.get("option_against")
    if not against:
        return study
    has_curve = flags.get("swcc") or study.retention or any(name.startswith(_RETENTION_PREFIX) for name in values)
    has_suction = not study.data or any(tests.has_suction and not tests.against for tests in study.sets)
    draws_figures = "option_title" in flags
    if draws_figures and against in OPTIONS["against"].choices and (has_curve or has_suction):
        return study
    if not study.data:
        raise InputError("--against takes its third axis from tests. Give a file of results.")
    flags["option_against"] = None
    axis = {"against": None if against == "suction" else against}
    changed = study.read_again([Files(sources, reading.answered(axis)) for sources, reading in study.files])
    if changed.files == study.files and against == "suction":
        tell("Warning: --against changes nothing, since suction is the third axis already.")
    return changed


def _check_total_stress(study: Study, flags: Mapping[str, Any], values: Mapping[str, Any]) -> None:
    """A study's own model only waits while its tests are in total stress. One that is typed must not be passed over."""
    if not study.chosen_sets or not all(tests.against for tests in study.chosen_sets):
        return
    idle = [f"--{name}" for name in ("equation", "characteristic", "swcc", "curve") if flags.get(name)]
    idle += [f"--model {name}" for name in flags.get("model", ()) if name not in (Linear.name, PerLevel.name)]
    idle += ["--envelope power"] * (flags.get("envelope") == "power")
    idle += [f"--saturation {MEASURED}"] * (flags.get("saturation") == MEASURED)
    idle += [f"--param {name}" for name in values if not PerLevel.accepts(name)]
    if idle:
        name = study.chosen_sets[0].strength_kind.third_axis.name
        raise InputError(f"Each {name} has its own straight envelope, in total stress. Leave out {listed(idle)}.")


def _with_figure_values(
    study: Study, flags: Mapping[str, Any], values: dict[str, Any], figures: Sequence[str], *, only_draws: bool
) -> tuple[Study, dict[str, Any]]:
    figures = figures or [panel["figure"] for panel in study.compose] or [*filter(None, [study.figure])]
    figures = figures if only_draws else [*figures, *study.report_figures]
    names_a_figure = any(name.rpartition(".")[0] in FIGURES for name in values)
    if all(FIGURES[name].is_built_in for name in figures) and not names_a_figure:
        return study, values

    def is_of_model(name: str) -> bool:
        soils: Sequence[Soil] = [*study.chosen_sets] or [None]
        choices = [_with_model(study.contents.choice_of(soil), soil, flags) for soil in soils]
        kinds = [kind for each in choices for kind in (each.kind(), *(MODELS.values() if each.is_best else ()))]
        is_known = name.startswith(_RETENTION_PREFIX) or name == UNDRAINED_STRENGTH
        return is_known or any(kind.accepts(name) for kind in kinds)

    uses_model = not (only_draws and figures) or any(FIGURES[name].needs_subject for name in figures)
    return with_figure_values(study, values, figures, is_of_model if uses_model else None)


def study_from(
    files: Sequence[str], flags: dict[str, Any], figures: Sequence[str] = (), *, only_draws: bool = False
) -> Study:
    """The files' study, with each option that was given laid over it.

    `figures` are those that the command names. One that `only_draws` uses no model unless a figure does.
    """
    study, values = study_of(files), parameters(flags.get("param", ()))
    earlier = reading_of({"like": flags.get("like"), "value": ()}, study.reading)
    study = _read_again(study, flags)
    for sources, reading in study.files:
        Unread(files, sources, reading).refuse_if_unreadable()
    study = _with_third_axis(study, flags, values)
    options = {name: value for name in OPTIONS if (value := flags.get(f"option_{name}")) not in (None, ())}
    study = study.with_options(options)
    export = dataclasses.replace(study.export, **given(flags, Export))
    study = study.replace(export=export, style=study.style.under(style_from(flags)))
    _check_by(study, flags)
    study = _with_choice_of_sets(study, flags)
    study, values = _with_figure_values(study, flags, values, figures, only_draws=only_draws)
    _check_total_stress(study, flags, values)
    study = _with_choices(study, flags, values)
    if flags.get("swcc"):
        retention_file(files, flags, study).refuse_if_unreadable()
    _check_retention(study)
    _tell_idle_reading(study, earlier, flags)
    _check_undrained_strength(study, values)
    return _with_left_out(study, flags.get("leave_out", ()), has_typed_values=bool(values))


def _check_by(study: Study, flags: Mapping[str, Any]) -> None:
    by, is_pooled = flags.get("by"), flags.get("pool") or flags.get("pool_name")
    if by and is_pooled and by.casefold() not in POOLED_BY and study.data and all(map(is_ags, study.data)):
        ways = [Remedy(by=name) for name in POOLED_BY]
        raise InputError(f"An AGS file has no column {by!r} to pool by. Choose its strata or boreholes", *ways, ".")


def _tell_idle_reading(study: Study, earlier: Reading, flags: Mapping[str, Any]) -> None:
    """A choice may be meant for the tests or for the retention file, so both are read."""

    def read(reading: Reading) -> tuple[object, ...]:
        own = dict(flags) | {name: getattr(reading, name) for name in ("branch", "encoding")}
        changed = study.replace(
            reading=reading, retention_reading=_retention_reading(own, study, reading, study.retention_reading)
        )
        curve = changed.retention
        return changed.sets, [curve.data] if isinstance(curve, RetentionFit) else []

    if not study.added:
        for warning in idle_choices(read, study.reading, earlier):
            tell("Warning: ", warning)
    if flags.get("like") and study.data and earlier == Reading() and study.retention_reading == Reading():
        tell(IDLE_LIKE)


def _check_undrained_strength(study: Study, given: Mapping[str, Any]) -> None:
    undrained = [tests.undrained for tests in study.chosen_sets]
    if UNDRAINED_STRENGTH in given and not any(undrained):
        raise InputError("c_u belongs to undrained tests, and there are none. Hold c′ instead (--param cohesion=10).")
    is_taken = all(tests.undrained for tests in study.sets) or (all(undrained) and given.get("cohesion"))
    if any(undrained) and not is_taken and given.keys() & {"cohesion", "phi"}:
        tell("A held c′ or φ′ does not apply to the undrained sets.")


def _for_retention(remedy: Remedy) -> Remedy:
    """The retention file's columns, units and parameters have flags of their own."""
    own_names = {"columns": "retention_columns", "units": "retention_units", "unit": "retention_units"}
    options = {}
    for name, value in remedy.options.items():
        if name in ("hold", "parameters") and isinstance(value, Mapping):
            value = {_RETENTION_PREFIX + key: each for key, each in value.items()}
        options[own_names.get(name, name)] = value
    return Remedy(**options)


def retention_file(files: Sequence[str], flags: Mapping[str, Any], study: Study) -> Unread:
    """The file of --swcc, beside the `files` of the study."""
    reading = _retention_reading(flags, study, study.reading, Reading())
    return Unread([flags["swcc"]], tuple(load(flags["swcc"])), reading, True, files, _for_retention)


def _check_retention(study: Study) -> None:
    """Tell of each curve that the chosen sets stand on."""
    sets: Sequence[Tests | None] = (study.per_set and study.chosen_sets) or [None]
    try:
        curves = dict.fromkeys(study.retention_for(tests) for tests in sets)
    except InputError as error:
        raise InputError(error.message.with_remedies(_for_retention)) from None
    for found in (curve for curve in curves if isinstance(curve, RetentionFit)):
        tell_notes(found.data.notes, f"{found.data.name}: ")
        tell(f"{found.data.name}: the retention curve is {found.curve.title}'s.")
        for warning in found.warnings:
            tell(f"{warning.kind.capitalize()}: {found.data.name}: ", warning)


def tell_unchosen(study: Study, flags: Mapping[str, Any]) -> None:
    """A study that the page saved has the set on screen as its choice, and the others must not be missed."""
    if not study.set or study.pool or flags.get("set"):
        return
    chosen = [item.name for item in study.chosen_sets.everything]
    if others := [item.name for item in study.sets.everything if item.name not in chosen]:
        tell(f"The study chooses {listed(chosen)}, and also holds {listed(others)}. For all, add --every-set.")


def tell_reading(study: Study) -> None:
    """How each column was read. A note that every set shares is given once."""
    # A misreading that has been settled, by leaving its test out, is no longer told.
    notes = [
        [note for note in tests.notes if getattr(note, "kind", "") != "misreading" or note in tests.misreadings]
        for tests in study.chosen_sets
    ]
    shared = [note for first in notes[:1] for note in first if all(note in other for other in notes)]
    tell_notes(shared)
    for tests, its_notes in zip(study.chosen_sets, notes, strict=True):
        tell_notes([note for note in its_notes if note not in shared], f"{tests.name}: ")


def tell_notes(notes: Sequence[str], prefix: str = "") -> None:
    """How a file was read, with what is unused or assumed last, on lines of its own."""
    brief = in_brief(notes)
    for line in (*brief.routine, *brief.unused):
        tell(prefix, line)
    for line in brief.doubts:
        if line.kind == "misreading":
            told_misreadings().add(line)
        tell("Doubt: " if line.kind == "misreading" else "Check: ", prefix, line)


def told_misreadings() -> set[str]:
    """Those that this command has told with the reading, and need not tell again with the fit."""
    context = click.get_current_context(silent=True)
    return context.meta.setdefault("told_misreadings", set()) if context else set()
