"""The commands that write figures and reports."""

import contextlib
import dataclasses
import gc
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click
import cloup

from viz.cli import idle, options
from viz.cli.fitting import tell_warnings
from viz.cli.output import show, tell
from viz.cli.paths import input_paths, plain_path
from viz.cli.progress import showing_progress
from viz.cli.sweeping import write_sweep
from viz.errors import InputError
from viz.export.formats import FORMATS, format_of
from viz.export.save import save_all
from viz.figures.canvas import Spec
from viz.figures.registry import FIGURES, undefined_figure
from viz.figures.theme import as_text
from viz.files import check_writable, file_stem, write_file
from viz.reporting import write_paper, write_report
from viz.reporting.contents.subjects import findings_of
from viz.reporting.writing import TABLE_FORMATS, report_format, table_bytes, with_report_choices
from viz.soil.models import MODELS
from viz.soil.own_models import EQUATION
from viz.study.drawing import StudyFigure, composed_figure_of, filled, lone_figure
from viz.study.results import Result, result_of
from viz.study.study import ABOUT, SECTIONS, Study
from viz.style import Style, styled
from viz.style.meta import meta_of
from viz.sweeps.steady import hold_axes, steady_options
from viz.typeset.reading.source import is_3d


class _Drawn(NamedTuple):
    """`words` tell its file from the others. `heading` names it among panels. `spec` has no style yet."""

    words: list[str]
    heading: str
    figure: StudyFigure
    spec: Spec


def _figure(study: Study, name: str, result: Result, *, is_alone: bool, is_panel: bool) -> StudyFigure:
    contents, kind = study.contents, FIGURES[name]
    needs_fit = kind.needs_fit and kind.takes != "varies"
    if result.error and (needs_fit or result.unusable) and not (kind.of_retention and result.retention):
        raise InputError(result.error)
    if not is_panel:
        with_chart = is_alone and (study.with_chart or kind.always_has_companion)
        return lone_figure(contents, name, result.tests, with_chart=with_chart)
    panel = filled(contents, contents.display.panel(name), result.tests, is_one_of_several=True)
    if result.comparison and len(study.chosen_sets) > 1:  # So that a model has one colour for every soil.
        order = [*MODELS, EQUATION]
        panel = dataclasses.replace(panel, results=sorted(panel.results, key=lambda own: order.index(own.choice.model)))
    return StudyFigure([panel], contents.display.style)


def _figures(study: Study, names: Sequence[str], *, is_panel: bool = False) -> Iterator[_Drawn]:
    results = [result_of(study.contents, item) for item in study.chosen_sets.everything] or [study.result()]
    if not names or any(FIGURES[name].needs_fit for name in names):
        tell_warnings(results if len(results) > 1 or results[0].fit else [])
    usable = [result for result in results if result.tests or len(results) == 1]
    for name in names or [""]:
        together = bool(name) and (FIGURES[name].of_every_set or FIGURES[name].drawn_from == "nothing")
        together = together or (study.all_sets and (not name or FIGURES[name].overlays))
        for result in sorted(usable, key=lambda own: not own.fit)[:1] if together else usable:
            stem = file_stem(result.name, 80) or "set"
            soil = result.name if len(results) > 1 and not together else ""
            words = ([stem] if soil else []) + ([name] if len(names) > 1 else [])
            try:
                own = name or study.figure_name(result.tests)
                if result.typed and FIGURES[own].needs_subject and not FIGURES[own].of_retention:
                    for doubt in result.doubts:
                        tell("Doubt: ", doubt)
                    for caveat in result.typed.caveats:
                        tell("Warning: ", caveat)
                figure = _figure(study, own, result, is_alone=len(names) < 2, is_panel=is_panel)
                spec = figure.plain_spec()
                for note in meta_of(spec)["notes"]:
                    tell(note)
                is_best_alone = result.comparison and result.fit and FIGURES[own].is_3d and is_panel
                model = result.fit.model.title if result.fit and is_best_alone else ""
                yield _Drawn(words, ", ".join(filter(None, [soil, model])), figure, spec)
            except InputError as error:
                if len(usable) == 1 or together:
                    raise
                if not result.error:
                    tell(f"Not drawn: {result.name}: ", error)


def _files(study: Study, names: Sequence[str], path: Path) -> dict[Path, tuple[Spec, Style]]:
    figures: dict[Path, tuple[Spec, Style]] = {}
    for each in _figures(study, names):
        stem = "-".join([path.stem, *each.words])
        while any(known.stem.casefold() == stem.casefold() for known in figures):
            stem += "_"
        figures[path.with_name(stem + path.suffix)] = each.spec, each.figure.style
    return figures


def _panels(study: Study, names: Sequence[str], path: Path) -> dict[Path, tuple[Spec, Style]]:
    title, study = study.contents.display.title, study.with_options({"title": None})
    drawn = list(_figures(study, names, is_panel=True))
    panels = [each.figure.panels[0] for each in drawn]
    _make_comparable([each for each, panel in zip(drawn, panels, strict=True) if panel.kind.compares_models])
    for each in drawn:
        each.spec["layout"]["title"] = {"text": as_text(each.heading)}
    figure = StudyFigure(panels, study.contents.display.style, True, study.columns, title)
    return {path: (figure.joined([each.spec for each in drawn]), figure.style)} if drawn else {}


def _make_comparable(charts: Sequence[_Drawn]) -> None:
    """Several soils' charts against suction are cut at one stress, on the same axes."""
    if len(charts) > 1:
        specs = [each.spec for each in charts]
        options = steady_options(specs)
        if stresses := [meta_of(spec)["net_stress"] for spec in specs if "net_stress" in meta_of(spec)]:
            options["net_stress"] = (
                float(f"{sum(stresses) / len(stresses):.2g}") if len(set(stresses)) > 1 else stresses[0]
            )
        for each in charts:
            panel = each.figure.panels[0]
            each.spec.update(panel.spec(**{name: options[name] for name in panel.kind.options & options.keys()}))
        hold_axes(specs)


@click.command(cls=idle.Command)
@click.argument("files", nargs=-1, metavar="[FILE]...", callback=input_paths)
@options.group(
    "What to write",
    cloup.option(
        "-o",
        "--out",
        required=True,
        metavar="PATH",
        callback=plain_path,
        help=f"The file: .{', .'.join(FORMATS)}, .gif.",
    ),
    cloup.option("--figure", multiple=True, metavar="NAME", help=f"{', '.join(FIGURES)}. Repeats."),
    cloup.option("--overlay", is_flag=True, help="Draw every set in one figure."),
    cloup.option("--with-chart", is_flag=True, help="Set its chart beside a cut surface or a wetting path."),
    cloup.option("--compose", is_flag=True, help="Make the figures the panels of one file."),
    cloup.option("--columns", "across", type=click.IntRange(1, 12), metavar="N", help="How many panels side by side."),
    cloup.option(
        "--slider",
        multiple=True,
        metavar="NAME",
        help="With .html or .gif: a control for a parameter, suction or turn. NAME=LOW,HIGH[,STEPS] gives its ends, "
        "and how many values. Up to three.",
    ),
)
@options.MODEL
@options.EXPORT
@options.FIGURE
@options.STYLE
@options.SETS
@options.TABLE
@options.LOGS
def plot(files: tuple[str, ...], out: str, figure: tuple[str, ...], overlay: bool, compose: bool, **flags: Any) -> None:
    """Draw figures, from tests or from typed parameters alone.

    \b
      unsatviz plot tests.csv -o surface.pdf
      unsatviz plot --param cohesion=10 --param phi=30 --param phi_b=15 -o surface.html
      unsatviz plot tests.csv --figure circles --preset elsevier-single -o circles.pdf

    With several figures or sets, each file's name gains theirs, unless --compose joins them.
    Several --model options are overlaid.
    """
    path, names = Path(out), options.figure_names(figure)
    is_sweep = bool(flags["slider"]) or path.suffix.lower() == ".gif"
    if not is_sweep:
        format_of(path)
    if (
        len(names) == 1
        and FIGURES[names[0]].of_retention
        and len(files) == 1
        and not flags["swcc"]
        and not files[0].lower().endswith(".json")
    ):
        flags["swcc"] = files[0]
        files = ()
    study = options.study_from(files, flags, names, only_draws=True)
    study = study.replace(all_sets=overlay or study.all_sets, with_chart=flags["with_chart"] or study.with_chart)
    study = study.replace(columns=flags["across"] or study.columns, compose=() if names else study.compose)
    if flags["across"] and not (compose or study.compose):
        raise InputError("--columns is for the panels of a composed figure. Add --compose.")
    names = names or [panel["figure"] for panel in study.compose] or [*filter(None, [study.figure])]
    kinds = [FIGURES[name] for name in names] or [kind for kind in FIGURES.values() if kind.is_main]
    if undefined := [kind.name for kind in kinds if not kind.is_defined]:
        raise undefined_figure(undefined[0])
    if study.data and not files[0].lower().endswith(".json") and all(kind.drawn_from == "nothing" for kind in kinds):
        tell("Warning: the tests are not used, since this figure is drawn from its own parameters alone.")
    if (flags["model"] or flags["equation"]) and not any(kind.needs_subject for kind in kinds):
        tell("Warning: the model is not used, since this figure draws none.")
    for name in study.options:
        if flags[f"option_{name}"] not in (None, ()) and not any(name in kind.options for kind in kinds):
            users = ", ".join(kind.name for kind in FIGURES.values() if name in kind.options)
            raise InputError(f"--{name.replace('_', '-')} does nothing in this figure. It belongs to: {users}.")
    if (overlay or len(flags["model"]) > 1) and not any(kind.overlays for kind in kinds):
        users = ", ".join(kind.name for kind in FIGURES.values() if kind.overlays)
        raise InputError(f"This figure shows one soil and one model. Those that overlay several are: {users}.")
    options.tell_reading(study)
    drawn = names or list(dict.fromkeys(study.figure_name(tests) for tests in study.chosen_sets or [None]))
    display = study.contents.display
    has_chart = len(names) < 2 and not compose and any(display.chart_beside(display.panel(name)) for name in drawn)
    if flags["with_chart"] and (study.compose or not has_chart):
        tell("Warning: --with-chart changes nothing, since it is for one wetting figure, or one surface with a cut.")
    idle.tell_idle(
        idle.Work(
            study,
            flags,
            ["gif" if path.suffix.lower() == ".gif" else format_of(path)],
            any(FIGURES[name].is_3d or FIGURES[name].always_has_companion for name in drawn),
        )
    )
    if not is_sweep:
        idle.tell_idle_in_figures(study, flags, drawn)
    if is_sweep or (study.sliders and format_of(path) == "html"):
        show(str(write_sweep(study, names, path, flags, is_composed=compose)))
        return
    if study.compose:
        whole = composed_figure_of(study.contents)
        tell_warnings(list({each.result.name: each.result for each in whole.panels if each.result.tests}.values()))
        plain = {path: (whole.plain_spec(), whole.style)}
    else:
        plain = (_panels if compose else _files)(study, names, path)
    if not plain:
        raise InputError("No set could be drawn. The reason for each is given above.")
    options.check_wordings(flags, [spec for spec, _ in plain.values()])
    figures = {place: styled(spec, style) for place, (spec, style) in plain.items()}
    is_deck = format_of(path) == "pptx"
    for written in save_all({path: list(figures.values())} if is_deck else figures, **dataclasses.asdict(study.export)):
        show(str(written))


@contextlib.contextmanager
def _collecting_rarely() -> Iterator[None]:
    """A report loads large libraries and makes many small objects, which the collector would search again and again."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@click.command(cls=idle.Command)
@click.argument("files", nargs=-1, metavar="[FILE]...", callback=input_paths)
@click.option(
    "-o",
    "--out",
    metavar="PATH",
    callback=plain_path,
    help="A report: .pdf, .docx or .html. A workbook: .xlsx. A table for slope programs: .csv.",
)
@click.option("--full", is_flag=True, help="Give every set a whole section, however many there are.")
@click.option(
    "--paper",
    metavar="DIR",
    callback=plain_path,
    help="A folder of figures at --preset, with captions, tables and the study.",
)
@click.option(
    "--format", "formats", multiple=True, type=click.Choice(FORMATS), help="Of the paper's figures. Default: pdf."
)
@options.group(
    "What the report holds",
    *(
        cloup.option(f"--{name}", metavar="TEXT", help=f"{label}, for the title block.")
        for name, label in ABOUT.items()
    ),
    cloup.option("--section", multiple=True, type=click.Choice(list(SECTIONS)), help="Only this section. Repeats."),
    cloup.option("--figure", multiple=True, metavar="NAME", help="Only this figure. Repeats."),
)
@options.MODEL
@options.EXPORT
@options.FIGURE
@options.STYLE
@options.SETS
@options.TABLE
@options.LOGS
def report(
    files: tuple[str, ...], out: str | None, full: bool, paper: str | None, formats: tuple[str, ...], **flags: Any
) -> None:
    """Write a report on the chosen sets, or their results as a workbook."""
    if not out and not paper:
        raise InputError("Say where the report goes (-o report.pdf, -o report.docx, -o report.html or --paper DIR).")
    is_table, title = bool(out and report_format(out) in TABLE_FORMATS), flags["option_title"]
    study = with_report_choices(
        options.study_from(files, flags, options.figure_names(flags["figure"])),
        flags,
        flags["section"],
        flags["figure"],
    )
    if out:
        check_writable(out)
    options.tell_reading(study)
    options.tell_unchosen(study, flags)
    for name in dict.fromkeys([*study.report_figures, *(panel["figure"] for panel in study.compose)]):
        if not FIGURES[name].is_defined:
            tell("Warning: ", undefined_figure(name))
    with showing_progress(), _collecting_rarely():
        findings = findings_of(study)
        tell_warnings(findings.results)
        document = findings.document(title, full=full) if out and not is_table else None
        whole = findings.document(title, full=True) if paper else None
        if documents := list(filter(None, [document, whole])):
            options.check_wordings(flags, [picture.spec for each in documents for picture in each.pictures])
        pictures = [picture for each in documents for picture in each.pictures]
        kinds = [report_format(out)] if out and pictures and not is_table else []
        kinds += (formats or ["pdf"]) if paper and pictures else []
        has_3d = any(is_3d(picture.spec) for picture in pictures)
        idle.tell_idle(idle.Work(study, flags | {"paper": paper}, kinds, has_3d, has_page=bool(paper)))
        idle.tell_idle_in_report(study, flags, [picture.name for picture in pictures], has_pages=bool(documents))
        written = []
        if out and document:
            written.append(write_report(document, out))
        elif out:
            written.append(write_file(out, table_bytes(findings, report_format(out))))
    for path in written + (write_paper(whole, paper, formats or ["pdf"]) if paper and whole else []):
        show(str(path))
