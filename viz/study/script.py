"""The Python script that remakes a study's figure."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from viz.export.save import Export
from viz.figures.registry import FIGURES
from viz.lab.options import Reading
from viz.lab.sources import EXAMPLE_PREFIX, Source, example_names, load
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


def script(study: Study, path: str = "figure.pdf") -> str:
    """It holds its own data, so it runs anywhere that unsatviz is installed."""
    tests, lines = study.tests, ["import viz", ""]
    name = study.figure_name(tests)
    pairs = study.overlaid(name, tests)
    several = len({id(each) for each, _ in pairs}) > 1
    if tests and several:
        lines.append(f"sets = {_reader('read_sets', study.data, study.reading)}")
    elif tests:
        chosen = {"set": tests.name} if len(study.sets) > 1 else {}
        lines.append(f"tests = {_reader('read', study.data, study.reading, **chosen)}")
    if study.retention_data:
        lines.append(f"points = {_reader('read_retention', study.retention_data, study.retention_reading)}")
        held = {"hold": study.retention_held} if study.retention_held else {}
        lines.append(f"retention = viz.fit_retention(points, {study.curve_name!r}{_keywords(held)})")
    elif study.retention:
        lines.append(f"retention = viz.{study.retention!r}")

    def tests_of(each: Tests) -> str:
        left_out = ", ".join(map(str, study.left_out.get(each.name, ())))
        return (f"sets[{each.name!r}]" if several else "tests") + f".without({left_out})" * bool(left_out)

    def subject(each: Tests | None, model: str) -> str:
        hold = study.hold_for(model, each)
        if each is None:
            curve = ", retention.curve" if study.retention_data else ", retention" * bool(study.retention)
            made = f"viz.make_model({model!r}, {hold!r}{curve})"
            return f"({made}, retention)" if study.retention else made
        options = ({"hold": hold} if hold else {}) | (
            {} if study.regression == "pq" else {"regression": study.regression}
        )
        return (
            f"viz.fit({tests_of(each)}, {model!r}{_keywords(options)}{', retention=retention' * bool(study.retention)})"
        )

    if name == "swcc" and study.retention:
        drawn = "retention"
    elif name == "stress-strain" and tests:
        drawn = tests_of(tests)
    else:
        drawn, made = "soil", [subject(*pair) for pair in pairs]
        lines.append(
            f"soil = {made[0]}" if len(made) == 1 else "soil = [\n" + "".join(f"    {m},\n" for m in made) + "]"
        )
    lines.append(f"figure = viz.{FIGURES[name].build.__name__}({drawn}{_keywords(study.options_for(name))})")
    if study.camera and FIGURES[name].is_3d:
        lines.append(f"figure.update_scenes(camera={study.camera!r})")
    lines.append(f"viz.save(figure, {path!r}{_keywords(_changed(study.export, Export()))})")
    return "\n".join(lines) + "\n"
