"""The commands that print numbers."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from viz.cli import from_flags, idle, options
from viz.cli.output import show, tell
from viz.cli.paths import input_paths, plain_path
from viz.cli.refusal import Unread
from viz.errors import InputError
from viz.export.formats import format_of
from viz.export.save import Export, save
from viz.figures.against_suction.retention import retention_curve
from viz.fitting.retention import RetentionFit, fit_retention
from viz.lab.gathering import retention_from
from viz.lab.grid.sources import load
from viz.lab.idle import idle_choices
from viz.lab.options import Reading
from viz.messages import Message, for_command
from viz.reporting import tables
from viz.soil.strength import MODELS
from viz.study.results import Result, results_of
from viz.study.study import Study

JSON = click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")


def _print_json(entries: list[dict[str, Any]]) -> None:
    show(json.dumps({"sets": for_command(entries)}, indent=2, allow_nan=False))


def tell_warnings(results: Sequence[Result]) -> None:
    told = from_flags.told_misreadings()
    for result in results:
        for doubt in result.doubts:
            if doubt not in told:
                tell("Doubt: ", f"{result.name}: " if len(results) > 1 else "", doubt)
    for result in results:
        prefix = f"{result.name}: " if len(results) > 1 else ""
        if result.fit:
            for note in result.fit.notes:
                tell(prefix, note)
            for warning in result.fit.cautions:
                tell("Warning: ", prefix, warning)
        if result.error:
            tell("Not fitted: ", result.error)


def _account(result: Result) -> Iterator[str]:
    fit = result.fit
    if fit is None:
        if laboratory := tables.laboratory_line(result):
            yield f"{result.name}: not fitted. {laboratory}"
        return
    how = f"{fit.regression} regression" if fit.tests.is_triaxial and not result.undrained else "least squares"
    how += ", each test's own S" * (fit.saturation == "measured")
    what = (
        "characteristic " * bool(fit.derived_from) + "undrained strength"
        if result.undrained
        else fit.model.heading.lower()
        if fit.model.key != fit.model.name or MODELS.get(fit.model.name) is not type(fit.model) or fit.mean
        else f"{fit.model.name} model"
    )
    count = tables.count_line(fit)
    heading = f"{result.name}: {what}, {count}, {'set by hand' if result.by_hand else how}"
    yield Message.joined([heading, *result.doubts], "\nDoubt: ")
    yield tables.parameter_table(fit, by_hand=result.by_hand).to_text()
    yield f"{tables.goodness_line(fit)}. {tables.findings_line(fit)}".strip()
    shown = [tables.retention_table(fit.retention)] if isinstance(fit.retention, RetentionFit) else []
    shown += [*tables.level_tables(fit), *tables.printed_tests_tables(result)]
    if result.comparison and result.comparison.fits:
        shown.append(tables.comparison_table(result.comparison))
    yield from (table.to_titled_text() for table in shown)
    if result.comparison and result.comparison.left_out:
        yield Message.joined((f"Left out {name}: " + why for name, why in result.comparison.left_out.items()), "\n")


@click.command(cls=idle.Command)
@click.argument("files", nargs=-1, required=True, metavar="FILE...", callback=input_paths)
@options.MODEL
@options.SETS
@options.TABLE
@options.LOGS
@JSON
def fit(files: tuple[str, ...], as_json: bool, **flags: Any) -> None:
    """Fit a strength model to each set of tests."""
    study = from_flags.study_from(files, flags)
    from_flags.tell_reading(study)
    from_flags.tell_unchosen(study, flags)
    idle.tell_idle(idle.Work(study, flags))
    if study.other_models and flags["model"]:
        raise InputError("fit takes one model. Name one, or rank them all (--model all).")
    results = results_of(study)
    tell_warnings(results)
    if as_json:
        _print_json([result.to_dict() for result in results])
    else:
        parts = [part for result in results for part in _account(result)]
        if len(results) > 1:
            parts.append(f"Summary\n{tables.summary_table(results).to_text()}")
            if doubts := tables.doubt_lines(results):
                parts.insert(0, Message.joined(["Doubts", *doubts], "\n"))
        show(Message.joined(parts, "\n\n"))
    if not any(result.fit for result in results):
        raise InputError("No set could be fitted. The reason for each is given above.")


def _print_curve(found: RetentionFit) -> None:
    branch = f" of the {found.data.branch} branch" if found.data.branch else ""
    show(f"{found.data.name}: {found.curve.title} curve, {len(found.data.suction)} points{branch}\n")
    show(f"{tables.retention_table(found).to_text()}\n")
    show(f"{tables.goodness_line(found)}. {tables.air_entry_line(found.curve)}")


@click.command(cls=idle.Command)
@click.argument("file", callback=plain_path)
@options.CURVE
@options.PARAM
@options.TABLE
@JSON
@click.option("-o", "--out", metavar="PATH", callback=plain_path, help="Also draw the curve to this file.")
@options.EXPORT
@options.STYLE
def swcc(file: str, curve: str | None, param: tuple[str, ...], as_json: bool, out: str | None, **flags: Any) -> None:
    """Fit a retention curve, van Genuchten's unless another is named."""
    sources, reading = load(file), from_flags.reading_of(flags, Reading())
    Unread([file], tuple(sources), reading, is_retention=True).refuse_if_unreadable()
    sets = retention_from(sources, reading)
    for warning in idle_choices(
        lambda own: retention_from(sources, own), reading, from_flags.reading_of({"like": flags["like"]}, Reading())
    ):
        tell("Warning: ", warning)
    if flags["like"] and from_flags.reading_of({"like": flags["like"]}, Reading()) == Reading():
        tell(from_flags.IDLE_LIKE)
    idle.tell_idle(idle.Work(Study(), flags, [format_of(Path(out))] if out else []), but=("set", "like", "curve"))
    for name in flags["set"]:
        if not any(name.casefold() in data.name.casefold() for data in sets):
            raise InputError(f"There is no set {name!r}. The sets are: {'; '.join(data.name for data in sets)}.")
    chosen = [data for data in sets if any(name.casefold() in data.name.casefold() for name in flags["set"] or [""])]
    held, fits, entries = from_flags.parameters(param), [], []
    for data in chosen:
        from_flags.tell_notes(data.notes)
        try:
            fits.append(fit_retention(data, curve or "van-genuchten", hold=held))
        except InputError as error:
            if len(chosen) == 1:
                raise InputError(f"{data.name}: ", error) from None
            tell(f"Not fitted: {data.name}: ", error)
            entries.append({"name": data.name, "error": error.message})
            continue
        entries.append(fits[-1].to_dict())
        for warning in fits[-1].warnings:
            tell(f"{warning.kind.capitalize()}: {data.name}: ", warning)
    if as_json:
        _print_json(entries)
    else:
        for found in fits:
            _print_curve(found)
    if not fits:
        raise InputError("No set could be fitted. The reason for each is given above.")
    if out:
        figure = retention_curve(fits)
        from_flags.check_wordings(flags, [figure.to_plotly_json()])
        written = save(figure, out, style=from_flags.style_from(flags), **from_flags.given(flags, Export))
        tell(f"Wrote {written}")
