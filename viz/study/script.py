"""The Python script that remakes a study's figure."""

import dataclasses
import keyword
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from viz.export.save import Export
from viz.figures.registry import FigureKind
from viz.lab.grid.sources import EXAMPLE_PREFIX, Source, example_name
from viz.lab.options import Reading
from viz.soil.models import MODELS
from viz.soil.own_models import EQUATION
from viz.soil.tests import Tests
from viz.study.choice import Choice
from viz.study.contents import Contents
from viz.study.drawing import FilledPanel, StudyFigure, figure_of, swept_figure_of
from viz.study.results import Result, fit_keywords
from viz.study.study import Study
from viz.user_code import file_of, is_ours

_LONGEST_INLINE = 500_000


def _keywords(values: dict[str, Any]) -> str:
    return "".join(f", {name}={value!r}" for name, value in values.items())


def _changed(value: Any, usual: Any) -> dict[str, Any]:
    return {name: item for name, item in dataclasses.asdict(value).items() if item != getattr(usual, name)}


def _source(source: Source) -> str:
    if example := example_name([source]):
        return repr(EXAMPLE_PREFIX + example)
    if len(source.text) > _LONGEST_INLINE and not source.sheet:
        return repr(source.name)
    lines = "".join(f"\n    {line!r}" for line in source.text.splitlines(keepends=True))
    return f"viz.Source({source.name!r},{lines}{_keywords(_changed(source, Source(source.name, source.text)))})"


def _reader(function: str, sources: Sequence[Source], reading: Reading, **more: Any) -> str:
    files = _source(sources[0]) if len(sources) == 1 else f"[{', '.join(map(_source, sources))}]"
    if example := example_name(sources):
        files = repr(EXAMPLE_PREFIX + example)
    options = {"unit" if name == "units" else name: value for name, value in _changed(reading, Reading()).items()}
    return f"viz.{function}({files}{_keywords(options | more)})"


class _Writer:
    """Writes each part of a figure as code that uses only the public names."""

    def __init__(self, contents: Contents, figure: StudyFigure) -> None:
        self.contents, self.figure = contents, figure
        of_soils = [panel for panel in figure.panels if panel.kind.drawn_from != "nothing"]
        results = [result for panel in of_soils for result in (panel.result, *panel.results)]
        models = [MODELS[result.choice.model] for result in results if result.choice.model in MODELS]
        functions = [panel.kind.user_function for panel in figure.panels if panel.kind.user_function]
        self.user_code: dict[Any, Path | None] = {
            each: file_of(each) for each in (*functions, *models) if not is_ours(each)
        }
        self.user_files = list(dict.fromkeys(filter(None, self.user_code.values())))
        self.sets = list(dict.fromkeys(result.tests for result in results if result.tests))
        self.curves: dict[object, Choice] = {result.retention: result.choice for result in results if result.retention}
        self.is_one_set = len(self.sets) == len(contents.files) == 1 and not self.sets[0].members

    def _sets_variable(self, place: int) -> str:
        return "sets" if len(self.contents.files) == 1 else f"sets_{place + 1}"

    def _curve_variable(self, result: Result) -> str:
        return "retention" if len(self.curves) == 1 else f"retention_{list(self.curves).index(result.retention) + 1}"

    def _module_variable(self, file: Path) -> str:
        return "mine" if len(self.user_files) == 1 else f"mine_{self.user_files.index(file) + 1}"

    def _function(self, kind: FigureKind) -> str:
        if kind.user_function is None:
            return f"viz.{kind.build.__name__}"
        file, name = self.user_code[kind.user_function], kind.user_function.__name__
        return f"{self._module_variable(file)}.{name}" if file else name

    def inputs(self) -> Iterator[str]:
        contents = self.contents
        yield from (f"{self._module_variable(file)} = viz.load({str(file)!r})" for file in self.user_files)
        yield from (f"# Define your {each.__name__} here." for each, file in self.user_code.items() if not file)
        if self.is_one_set:
            sources, reading = contents.files[0]
            chosen = {"set": self.sets[0].name} if len(contents.found) > 1 else {}
            yield f"tests = {_reader('read', sources, reading, **chosen)}"
        else:
            samples = [sample for tests in self.sets for sample in tests.members or [tests]]
            for place in sorted({contents.found[sample.name].place for sample in samples}):
                yield f"{self._sets_variable(place)} = {_reader('read_sets', *contents.files[place])}"
        for choice in self.curves.values():
            yield from self._curve(choice)

    def _curve(self, choice: Choice) -> Iterator[str]:
        variable = self._curve_variable(Result("", choice=choice))
        if choice.retention_data:
            yield f"points = {_reader('read_retention', choice.retention_data, choice.retention_reading)}"
            held = {"hold": choice.retention_held} if choice.retention_held else {}
            yield f"{variable} = viz.fit_retention(points, {choice.curve_name!r}{_keywords(held)})"
        else:
            yield f"{variable} = viz.{choice.retention!r}"

    def _tests(self, tests: Tests) -> str:
        if tests.members:
            code = f"viz.pool({', '.join(map(self._tests, tests.members))}, name={tests.name!r})"
        elif self.is_one_set:
            code = "tests"
        else:
            found = self.contents.found[tests.name]
            code = f"{self._sets_variable(found.place)}[{found.own_name!r}]"
            code += f".replace(name={tests.name!r})" if found.own_name != tests.name else ""
        left_out = self.contents.left_out_places(self.contents.identities[tests.name])
        return f"{code}.without({', '.join(map(str, left_out))})" if left_out else code

    def _typed(self, result: Result) -> str:
        choice, curve = result.choice, None
        if result.retention:
            curve = self._curve_variable(result) + ".curve" * bool(choice.retention_data)
        if choice.model == EQUATION:
            code = f"viz.Equation({choice.equation!r}, {curve}, **{choice.hold(None)!r})"
        else:
            code = f"viz.make_model({choice.model!r}, {choice.hold(None)!r}{f', {curve}' if curve else ''})"
        return f"({code}, {self._curve_variable(result)})" if curve else code

    def _subject(self, result: Result) -> str:
        if result.tests is None:
            return self._typed(result)
        choice, usual = result.choice, fit_keywords(Choice(), result.tests) | {"envelope": "straight", "equation": None}
        options = fit_keywords(choice, result.tests) | {"envelope": choice.envelope}
        options["equation"] = choice.typed_equation if choice.model == EQUATION else None
        given = {name: value for name, value in options.items() if value != usual.get(name)}
        retention = f", retention={self._curve_variable(result)}" if result.retention else ""
        return f"viz.fit({self._tests(result.tests)}, {choice.model!r}{_keywords(given)}{retention})"

    def _panel(self, panel: FilledPanel, variable: str, more: str = "") -> Iterator[str]:
        if panel.curves:
            curves = list(dict.fromkeys(self._curve_variable(each) for each in panel.results if each.retention))
            drawn = curves[0] if len(curves) == 1 else f"[{', '.join(curves)}]"
        elif panel.kind.drawn_from == "nothing" or not (panel.kind.needs_subject or panel.result.tests):
            drawn = ""
        elif panel.result.tests and not panel.kind.needs_fit:
            sets = [self._tests(tests) for tests in panel.sets]
            drawn = sets[0] if len(sets) == 1 else f"[{', '.join(sets)}]"
        else:
            drawn, made = "soil", [self._subject(result) for result in panel.drawn_results]
            yield f"soil = {made[0]}" if len(made) == 1 else "soil = [\n" + "".join(f"    {m},\n" for m in made) + "]"
        options = {name: value for name, value in panel.options.items() if value is not None}
        arguments = f"{drawn}{_keywords(options)}{more}".removeprefix(", ")
        yield f"{variable} = {self._function(panel.kind)}({arguments})"
        if panel.camera and panel.kind.is_3d:
            yield f"{variable}.update_scenes(camera={panel.camera!r})"

    def drawing(self) -> Iterator[str]:
        figure, style = self.figure, ""
        if changes := figure.style.changes():
            yield from ["style = viz.Style(", *(f"    {key}={value!r}," for key, value in changes.items()), ")"]
            style = ", style=style"
        if not figure.is_composed:
            yield from self._panel(figure.panels[0], "figure", style)
            return
        variables = [f"panel_{letter}" for letter in ascii_lowercase[: len(figure.panels)]]
        for panel, variable in zip(figure.panels, variables, strict=True):
            yield from self._panel(panel, variable)
        given = {name: value for name, value in (("columns", figure.columns), ("title", figure.title)) if value}
        yield f"figure = viz.compose({', '.join(variables)}{_keywords(given)}{style})"


def _sweep(study: Study) -> str:
    ends: dict[str, Any] = {name: tuple(given) or True for name, given in study.sliders.items()}
    if any(keyword.iskeyword(name) or not name.isidentifier() for name in ends):
        ends = {"sliders": ends}
    return f"viz.sweep(figure{_keywords(ends)})"


def script(study: Study, path: str = "figure.pdf") -> str:
    """It holds its own data, so it runs anywhere that unsatviz is installed. It loads any file of the user's code."""
    is_gif, is_page = path.lower().endswith(".gif"), path.lower().endswith((".html", ".htm"))
    plays = is_gif or (is_page and bool(study.sliders))
    figure = (swept_figure_of if plays else figure_of)(study.contents)
    figure.plain_spec()  # A figure that cannot be drawn has no script, for the same reason.
    writer, export = _Writer(study.contents, figure), _keywords(_changed(study.export, Export()))
    saving = f"viz.save({_sweep(study) if plays else 'figure'}, {path!r}{export})"
    return "\n".join(["import viz", "", *writer.inputs(), *writer.drawing(), saving]) + "\n"
