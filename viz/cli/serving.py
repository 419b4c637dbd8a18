"""The commands that get a user started: the examples, the demo and the explorer."""

from pathlib import Path
from typing import Any

import click

from viz.cli import from_flags, idle, options
from viz.cli.output import show, tell
from viz.cli.paths import input_paths, plain_path
from viz.cli.refusal import RefusedError, Unread
from viz.cli.repeating import READING_FLAGS, typed_flags
from viz.errors import InputError
from viz.export.formats import FORMATS
from viz.export.save import save_all
from viz.figures.registry import FIGURES, undefined_figure
from viz.files import write_file
from viz.lab.grid.sources import EXAMPLE_FOLDER
from viz.study.inputs import study_of
from viz.study.study import Study

_DEMO = {
    "surface.pdf": ("triaxial", "linear", "surface"),
    "surface.png": ("triaxial", "linear", "surface"),
    "surface.svg": ("triaxial", "linear", "surface"),
    "surface.html": ("triaxial", "linear", "surface"),
    "kf-surface.png": ("triaxial", "linear", "kf-surface"),
    "circles.png": ("triaxial", "linear", "circles"),
    "kf.png": ("triaxial", "linear", "kf"),
    "curved-surface.png": ("nonlinear", "piecewise", "surface"),
    "suction.png": ("nonlinear", "bilinear", "suction"),
}
_PAGE_FLAGS = {
    "load",
    "port",
    "no_browser",
    "host",
    "url_prefix",
    "text",
    "font",
    "font_size",
    "decimal_mark",
    "height_mm",
    "style",
}
PORT = click.option("--port", type=click.IntRange(0, 65535), help="Default: 8050, or the next that is free.")
NO_BROWSER = click.option("--no-browser", is_flag=True, help="Do not open the page.")


def _serve(
    study: Study | None,
    host: str,
    port: int | None,
    no_browser: bool,
    url_prefix: str | None = None,
    *,
    draft: Study | None = None,
) -> None:
    from dash_app.server.serve import serve

    serve(study, host, port, open_browser=not no_browser, url_prefix=url_prefix, draft=draft)


def _with_draft(unread: Unread, flags: dict[str, Any]) -> tuple[Study, Study]:
    """The study that the page opens with, and the draft of the files that its import panel will ask about."""
    tell("The import panel opens on the files, since they cannot be read yet.")
    if unread.beside:
        study = options.study_from(unread.beside, flags | {"swcc": None, "swcc_column": (), "swcc_unit": ()})
        return study, Study(retention_data=unread.sources, retention_reading=unread.reading)
    context = click.get_current_context()
    kept = typed_flags(context, READING_FLAGS | _PAGE_FLAGS)
    if lost := dict.fromkeys(flag.name for flag in typed_flags(context) if flag not in kept):
        tell(f"Warning: {', '.join(lost)} cannot be used until the files are read. Choose again in the page.")
    draft = Study() if unread.is_retention else Study(unread.sources, unread.reading)
    if flags["swcc"]:
        curve = unread if unread.is_retention else from_flags.retention_file(unread.paths, flags, draft)
        draft = draft.replace(retention_data=curve.sources, retention_reading=curve.reading)
    return study_of(["example:triaxial"]).replace(style=from_flags.style_from(flags)), draft


@click.command(cls=idle.Command)
@click.option(
    "--out",
    default="unsatviz-demo",
    show_default=True,
    metavar="DIR",
    callback=plain_path,
    help="Where the figures go.",
)
@click.option("--no-serve", is_flag=True, help="Only write the figures.")
@PORT
@NO_BROWSER
def demo(out: str, no_serve: bool, port: int | None, no_browser: bool) -> None:
    """Write example figures from synthetic data, and open the explorer."""
    figures = {}
    for name, (example, model, figure) in _DEMO.items():
        study = study_of([f"example:{example}"]).replace(model=model)
        figures[Path(out, name)] = study.spec(figure, study.tests)
    save_all(figures)
    show(f"The example figures are in {Path(out).resolve()}")
    if not no_serve:
        _serve(None, "127.0.0.1", port, no_browser)


@click.command(cls=idle.Command)
@click.argument("files", nargs=-1, metavar="[FILE]...", callback=input_paths)
@PORT
@NO_BROWSER
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 serves every machine on your network.")
@click.option("--url-prefix", metavar="PATH", help="Serve the page under a path, such as /soil/.")
@click.option("--figure", metavar="NAME", help="The figure to open with.")
@options.MODEL
@options.SETS
@options.TABLE
@options.LOGS
@options.STYLE
def app(
    files: tuple[str, ...], port: int | None, no_browser: bool, host: str, url_prefix: str | None, **flags: Any
) -> None:
    """Open the explorer in a browser. Files that cannot be read yet open in its import panel."""
    figures = options.figure_names([flags["figure"]] if flags["figure"] else [])
    try:
        study = options.study_from(files, flags, figures)
    except RefusedError as refused:
        study, draft = _with_draft(refused.files, flags)
        _serve(study, host, port, no_browser, url_prefix, draft=draft)
        return
    options.tell_reading(study)
    idle.tell_idle(idle.Work(study, flags, FORMATS))
    if figures:
        study = study.replace(figure=figures[0], compose=(), shelved=study.compose or study.shelved)
    shown = [FIGURES[name] for name in [panel["figure"] for panel in study.compose] or [study.figure or "surface"]]
    for kind in shown:
        if not kind.is_defined:
            tell("Warning: ", undefined_figure(kind.name))
    of_figure = {name: getattr(study, name) for name in ("style", "figure", "per_figure")}
    is_blank = study == Study(**of_figure) and not (files and study.figure)
    if is_blank and study != Study():
        study, is_blank = study_of(["example:triaxial"]).replace(**of_figure), False
    if not study.data and not is_blank and any(kind.needs_subject for kind in shown):
        study.subject(None)  # Missing parameters are reported here, and not on the page.
    _serve(None if is_blank else study, host, port, no_browser, url_prefix)


@click.command(cls=idle.Command)
@click.argument("folder", default="unsatviz-examples", metavar="[DIR]", callback=plain_path)
def examples(folder: str) -> None:
    """Copy the synthetic example files to a folder, by default unsatviz-examples."""
    paths = sorted(EXAMPLE_FOLDER.rglob("*.*"))
    files = {Path(folder, path.relative_to(EXAMPLE_FOLDER)): path.read_bytes() for path in paths}
    for target, data in files.items():
        if target.is_file() and target.read_bytes() != data and target.suffix != ".md":
            raise InputError(f"{target} is there already, with other contents. Choose another folder.")
    for target, data in files.items():
        if not target.is_file():
            write_file(target, data)
        show(str(target))
