"""The Python script that remakes a study's figure."""

import dataclasses
import keyword
from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import Any

from viz.export.save import Export
from viz.figures.registry import FIGURES
from viz.lab.grid.sources import EXAMPLE_PREFIX, Source, example_names, load
from viz.lab.options import Reading
from viz.soil.own_models import EQUATION
from viz.soil.tests import Tests
from viz.study.study import Study

_LONGEST_INLINE = 500_000


def _keywords(values: dict[str, Any]) -> str:
    return "".join(f", {name}={value!r}" for name, value in values.items())


def _changed(value: Any, usual: Any) -> dict[str, Any]:
    return {name: item for name, item in dataclasses.asdict(value).items() if item != getattr(usual, name)}


def _source(source: Source) -> str:
    if source.title in example_names() and load(EXAMPLE_PREFIX + source.title) == [source]:
        return repr(EXAMPLE_PREFIX + source.title)
    if len(source.text) > _LONGEST_INLINE and not source.sheet:
        return repr(source.name)
    lines = "".join(f"\n    {line!r}" for line in source.text.splitlines(keepends=True))
    return f"viz.Source({source.name!r},{lines}{_keywords(_changed(source, Source(source.name, source.text)))})"


def _reader(function: str, sources: Sequence[Source], reading: Reading, **more: Any) -> str:
    files = _source(sources[0]) if len(sources) == 1 else f"[{', '.join(map(_source, sources))}]"
    options = {"unit" if name == "units" else name: value for name, value in _changed(reading, Reading()).items()}
    return f"viz.{function}({files}{_keywords(options | more)})"


def _variable(study: Study, place: int) -> str:
    return "sets" if len(study.files) == 1 else f"sets_{place + 1}"


def _tests(study: Study, tests: Tests, by_name: bool) -> str:
    if tests.members:
        members = ", ".join(_tests(study, member, by_name) for member in tests.members)
        code = f"viz.pool({members}, name={tests.name!r})"
    elif by_name:
        found = study.found[tests.name]
        code = f"{_variable(study, found.place)}[{found.own_name!r}]"
        code += f".replace(name={tests.name!r})" if found.own_name != tests.name else ""
    else:
        code = "tests"
    left_out = ", ".join(map(str, study.left_out.get(tests.name, ())))
    return f"{code}.without({left_out})" if left_out else code


def _curve_variable(study: Study, tests: Tests | None) -> str:
    """Where sets differ in their curves, each is named by the place of the first set that has it."""
    curves = [study.retention_for(each) for each in study.sets]
    if tests is None or all(curve == curves[0] for curve in curves):
        return "retention"
    return f"retention_{curves.index(study.retention_for(tests)) + 1}"


def _curve(study: Study, variable: str) -> Iterator[str]:
    if study.retention_data:
        yield f"points = {_reader('read_retention', study.retention_data, study.retention_reading)}"
        held = {"hold": study.retention_held} if study.retention_held else {}
        yield f"{variable} = viz.fit_retention(points, {study.curve_name!r}{_keywords(held)})"
    elif study.retention:
        yield f"{variable} = viz.{study.retention!r}"


def _subject(study: Study, tests: Tests | None, model: str, by_name: bool) -> str:
    hold = study.hold_for(model, tests)
    own = study.modelling(tests)
    if tests is None:
        curve = ("retention.curve" if study.retention_data else "retention") if study.retention else None
        code = f"viz.make_model({model!r}, {hold!r}, {curve})".replace(", None)", ")")
        if model == EQUATION:
            code = f"viz.Equation({own.equation!r}, {curve}, **{hold!r})"
        return f"({code}, retention)" if curve else code
    options: dict[str, Any] = {"hold": hold} if hold else {}
    if model == EQUATION:
        options["equation"] = own.equation
    if model == own.model and own.envelope != "straight":
        options["envelope"] = own.envelope
    if model == own.model and study.characteristic:
        options |= {"characteristic": True} | {
            name: study.options[name] for name in ("max_stress", "max_suction") if name in study.options
        }
    if study.regression != "pq":
        options["regression"] = study.regression
    retention = f", retention={_curve_variable(study, tests)}" if study.retention_for(tests) else ""
    return f"viz.fit({_tests(study, tests, by_name)}, {model!r}{_keywords(options)}{retention})"


def _figure(study: Study, name: str, variable: str, by_name: bool, more: str = "") -> Iterator[str]:
    """The lines that make one figure."""
    tests, drawn = study.tests, "soil"
    if FIGURES[name].of_retention and study.retention_for(tests):
        drawn = _curve_variable(study, tests)
    elif tests and not FIGURES[name].needs_fit:
        drawn = _tests(study, tests, by_name)
    else:
        made = [_subject(study, each, model, by_name) for each, model in study.overlaid(name, tests)]
        yield f"soil = {made[0]}" if len(made) == 1 else "soil = [\n" + "".join(f"    {m},\n" for m in made) + "]"
    yield f"{variable} = viz.{FIGURES[name].build.__name__}({drawn}{_keywords(study.options_for(name))}{more})"
    if study.camera and FIGURES[name].is_3d:
        yield f"{variable}.update_scenes(camera={study.camera!r})"


def _composed(study: Study, by_name: bool, more: str) -> Iterator[str]:
    variables = []
    for letter, (own, name, heading) in zip(ascii_lowercase, study.panels(), strict=False):
        variables.append(f"panel_{letter}")
        yield from _figure(own.with_options({"title": heading}), name, variables[-1], by_name)
    options = {"columns": study.columns, "title": study.options.get("title")}
    given = {name: value for name, value in options.items() if value}
    yield f"figure = viz.compose({', '.join(variables)}{_keywords(given)}{more})"


def _saved(study: Study, path: str) -> str:
    """The figure; or its sweep, where the study has sliders and the file can play."""
    is_gif, is_page = path.lower().endswith(".gif"), path.lower().endswith((".html", ".htm"))
    if not (is_gif or (is_page and study.sliders)):
        return "figure"
    ends: dict[str, Any] = {name: tuple(given) or True for name, given in study.sliders.items()}
    if any(keyword.iskeyword(name) or not name.isidentifier() for name in ends):
        ends = {"sliders": ends}
    return f"viz.sweep(figure{_keywords(ends)})"


def script(study: Study, path: str = "figure.pdf") -> str:
    """It holds its own data, so it runs anywhere that unsatviz is installed."""
    tests, lines = study.tests, ["import viz", ""]
    name = study.figure_name(tests)
    shows_several = bool(study.compose) or (study.all_sets and FIGURES[name].overlays)
    by_name = len(study.sets) > 1 and (shows_several or bool(study.added) or bool(tests and tests.members))
    if by_name:
        lines += [f"{_variable(study, at)} = {_reader('read_sets', *files)}" for at, files in enumerate(study.files)]
    elif tests:
        chosen = {"set": tests.name} if len(study.sets) > 1 else {}
        lines.append(f"tests = {_reader('read', study.data, study.reading, **chosen)}")
    drawn: Sequence[Tests | None] = study.sets if shows_several and tests else [tests]
    for variable, each in {_curve_variable(study, each): each for each in drawn}.items():
        lines += _curve(study.alone(each), variable)
    more = ""
    if changes := study.style.changes():
        lines += ["style = viz.Style(", *(f"    {key}={value!r}," for key, value in changes.items()), ")"]
        more = ", style=style"
    lines += _composed(study, by_name, more) if study.compose else _figure(study, name, "figure", by_name, more)
    lines.append(f"viz.save({_saved(study, path)}, {path!r}{_keywords(_changed(study.export, Export()))})")
    return "\n".join(lines) + "\n"
