"""Figures to files. Each is set as a sheet, which the painter of its format then paints."""

import dataclasses
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from viz.errors import ExportError, choose, notices
from viz.export import formats, mpl, pdf, pgf, slides
from viz.export.browser import Browser
from viz.export.flat import to_flat
from viz.export.letters import font_notices
from viz.export.svg import to_svg
from viz.export.viewer import standalone
from viz.files import check_writable, write_file
from viz.messages import Remedy
from viz.style import Style, style_of, styled, take_style
from viz.style.meta import meta_of, trace_meta
from viz.typeset.layout import page_of, typeset
from viz.typeset.presets import PT_PER_PX, Page, for_screen, page_for
from viz.typeset.reading.source import CannotDrawError, figure_dict, get, is_3d
from viz.typeset.sheet import Sheet, Spec
from viz.typeset.space.views import View

ENGINES = ("auto", "kaleido", "matplotlib", "plotly")
_PROGRESS_FROM = 5
_PLOTLY_FORMATS = ("pdf", "svg", "png", "tiff")
_WRITES = {"kaleido": (*_PLOTLY_FORMATS, "html"), "plotly": ("html",)}
# The painter of each vector format.
PAINTERS: dict[str, Callable[[Sheet], bytes]] = {
    "pdf": pdf.render,
    "svg": lambda sheet: to_svg(sheet).encode(),
    "eps": lambda sheet: mpl.render(sheet, "eps", 72),
    "pgf": pgf.render,
}


@dataclass(frozen=True)
class Export:
    """The options of `save`."""

    view: str = "textbook"
    preset: str | None = None
    width_mm: float | None = None
    dpi: float | None = None
    engine: str = "auto"
    black_and_white: bool | None = None
    depth_angle: float | None = None
    depth_scale: float | None = None

    def __post_init__(self) -> None:
        choose(self.engine, ENGINES, "engine")
        self.looking()
        self.page()

    def looking(self) -> View:
        return View(self.view, self.depth_angle, self.depth_scale)

    def page(self, figure: Any = None) -> Page:
        """The page asked for. A flattened figure keeps its own unless another is named."""
        page = page_for(self.preset, self.width_mm, self.dpi, self.black_and_white)
        if own := getattr(figure, "_flattened_from", {}).get("page"):
            plain = self.black_and_white
            if plain is None:
                plain = own.black_and_white or page.black_and_white
            page = page if self.preset or self.width_mm else dataclasses.replace(own, dpi=self.dpi or own.dpi)
            return dataclasses.replace(page, black_and_white=plain)
        return page

    def for_slides(self) -> "Export":
        """A figure fills its slide unless a page is named."""
        return self if self.preset or self.width_mm else dataclasses.replace(self, preset="slide")


@runtime_checkable
class Playable(Protocol):
    """A sweep, which has many frames and makes its own file of them."""

    def frames_to_bytes(self, file_format: str, **options: Any) -> bytes: ...


@runtime_checkable
class SavedWork(Protocol):
    """A study, which keeps its own options of `save`."""

    export: Export

    def draw(self) -> Any: ...


def button_words(figure: Any) -> dict[str, str]:
    """The viewer's buttons that the figure's style rewords."""
    return meta_of(figure_dict(figure)).get("style", {}).get("buttons", {})


def _as_on_screen(spec: Spec, page: Page) -> Spec:
    """The figure on a canvas whose type comes out at the page's size."""
    layout = spec["layout"]
    width = round(page.width * get(layout, "template.layout.font.size", 12) / page.text)
    shape = page.max_height / page.width if page.height_mm else 0.75
    if layout.get("height") and layout.get("width"):
        shape = layout["height"] / layout["width"]
    data = [trace | {"showlegend": False} if trace_meta(trace).get("switch") else trace for trace in spec["data"]]
    return {"data": data, "layout": layout | {"width": width, "height": round(width * shape)}}


def _is_composed(figure: Any, spec: Spec) -> bool:
    return "panels" in meta_of(getattr(figure, "_flattened_from", {}).get("figure", spec))


def _view(options: Export, is_composed: bool) -> View:
    return View("camera") if is_composed and options.view == "webgl" else options.looking()


def sheet_view(figure: Any, options: Export) -> View:
    """The view of a file that Plotly cannot draw."""
    view = _view(options, _is_composed(figure, figure_dict(figure)))
    if view.name == "webgl":
        raise ExportError(
            "The webgl view needs kaleido, and cannot be EPS, PGF or black and white. Choose another view",
            Remedy(view="camera"),
            ".",
        )
    return view


def slide_sheets(figures: Sequence[Any], options: Export, style: Style | None = None) -> list[Sheet]:
    if options.view == "webgl":
        raise ExportError("The webgl view is a bitmap, and has no shapes. Choose another", Remedy(view="camera"), ".")
    options = options.for_slides()
    return [typeset(each, options.page(each), options.looking(), style) for each in figures]


def viewer_sheet(figure: Any, options: Export, style: Style | None = None) -> Sheet | None:
    """What an HTML file shows of our own figure. Any other is Plotly's to draw, with its author's hover."""
    spec, page = figure_dict(figure), options.page(figure)
    is_composed = _is_composed(figure, spec)
    view = _view(options, is_composed)
    if not meta_of(spec).keys() & {"figure", "flat_width"} or options.engine == "plotly" or view.name == "webgl":
        return None
    return typeset(figure, page if page.is_asked_for else for_screen(page, is_composed), view, style)


class _Batch:
    """Files that share their options, a browser if any needs one, and their notices."""

    def __init__(self, options: Export, style: Style, browser: Browser) -> None:
        self.options, self.style, self.browser = options, style, browser
        self._told: set[str] = set()

    def _tell(self, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            notices.warning(message)

    def render(self, figure: Any, file_format: str, title: str) -> bytes:
        if file_format not in _WRITES.get(self.options.engine, formats.FORMATS):
            raise ExportError(
                f"{self.options.engine} cannot write {file_format.upper()}. Leave the engine to be chosen",
                Remedy(engine="auto"),
                ".",
            )
        if file_format == "pptx":
            figures = figure if isinstance(figure, list | tuple) else [figure]
            return slides.render_all(slide_sheets(figures, self.options, self.style), title)
        options, spec = self.options, styled(figure_dict(figure), self.style)
        page = page_of(spec, options.page(figure))
        is_composed = _is_composed(figure, spec)
        view = _view(options, is_composed)
        if file_format == "html":
            return self._web_page(figure, spec, view, title, is_composed)
        plotly_may_draw = options.engine != "matplotlib" and file_format in _PLOTLY_FORMATS
        plotly_may_draw = plotly_may_draw and not page.black_and_white and not is_composed
        if view.name == "webgl" and plotly_may_draw:
            return self._drawn_by_plotly(spec, file_format, page)
        try:
            sheet = typeset(figure, options.page(figure), sheet_view(figure, options), self.style)
        except CannotDrawError as error:
            if is_3d(spec) or not plotly_may_draw:
                raise
            self._tell(f"{error.what} is left to Plotly's own layout, so check the labels.")
            return self._drawn_by_plotly(spec, file_format, page)
        for notice in font_notices(sheet):
            self._tell(notice)
        return self._painted(sheet, file_format, page.dpi)

    def _web_page(self, figure: Any, spec: Spec, view: View, title: str, is_composed: bool) -> bytes:
        try:
            if sheet := viewer_sheet(figure, self.options, self.style):
                return standalone.page(sheet, title, button_words(spec))
        except CannotDrawError as error:
            self._tell(f"{error.what} is left to Plotly's own HTML.")
        if is_composed:  # Its panels are put together only on a sheet.
            spec = to_flat(typeset(figure, self.options.page(figure), view, self.style))
        return formats.html_page(spec, title)

    def _painted(self, sheet: Sheet, file_format: str, dpi: float) -> bytes:
        by_kaleido = self.options.engine == "kaleido"
        if file_format in formats.BITMAPS:
            formats.check_pixels(sheet.width, sheet.height, dpi)
            png = self.browser.draw_sheet(sheet, dpi) if by_kaleido else mpl.render(sheet, "png", dpi)
            return formats.BITMAPS[file_format](png, dpi)
        return PAINTERS[file_format](sheet)

    def _drawn_by_plotly(self, spec: Spec, file_format: str, page: Page) -> bytes:
        drawn = _as_on_screen(spec, page)
        width = drawn["layout"]["width"]
        if file_format in formats.BITMAPS:
            formats.check_pixels(page.width, page.width, page.dpi)
            png = self.browser.draw_figure(drawn, "png", (round(page.width * page.dpi / 72) + 0.01) / width)
            return formats.BITMAPS[file_format](png, page.dpi)
        data = self.browser.draw_figure(drawn, file_format, page.width / PT_PER_PX / width)
        return formats.physical_svg(data, page.width) if file_format == "svg" else data


def render_all(figures: Iterable[tuple[Any, str, str]], options: Export, style: Style | None = None) -> Iterator[bytes]:
    """The bytes of each (figure, format, title)."""
    with Browser() as browser:
        batch = _Batch(options, style or Style(), browser)
        for figure, file_format, title in figures:
            yield batch.render(figure, choose(file_format, formats.FORMATS, "format"), title)


def to_bytes(figure: Any, file_format: str, **options: Any) -> bytes:
    """What `save` would write.

    Parameters
    ----------
    figure : Figure or Sweep
        What to write.
    file_format : str
        Such as "pdf".
    **options
        As for `save`.

    Returns
    -------
    bytes
    """
    if isinstance(figure, Playable):
        return figure.frames_to_bytes(file_format, **options)
    style = take_style(options)
    [data] = render_all([(figure, file_format, "Figure")], Export(**options), style)
    return data


def save_all(figures: Mapping[Any, Any], *, progress: bool | None = None, **options: Any) -> list[Path]:
    """Write several figures.

    Parameters
    ----------
    figures : dict
        From each path to its figure.
    progress : bool, optional
        Whether to list the files on standard error. By default that is done for five or more.
    **options
        As for `save`.

    Returns
    -------
    list of Path
    """
    style = take_style(options)
    paths, chosen = [Path(path) for path in figures], Export(**options)
    work = [(figure, formats.format_of(path), path.stem) for path, figure in zip(paths, figures.values(), strict=True)]
    for path in paths:
        check_writable(path)
    if progress is None:
        progress = len(paths) >= _PROGRESS_FROM
    written = []
    for path, data in zip(paths, render_all(work, chosen, style), strict=True):
        written.append(write_file(path, data))
        if progress:
            print(f"[{len(written)}/{len(paths)}] {path}", file=sys.stderr, flush=True)
    return written


def save(
    figure: Any,
    path: str | os.PathLike[str],
    *,
    view: str = "textbook",
    preset: str | None = None,
    width_mm: float | None = None,
    dpi: float | None = None,
    engine: str = "auto",
    black_and_white: bool | None = None,
    depth_angle: float | None = None,
    depth_scale: float | None = None,
    **style: Any,
) -> Path:
    """Write a figure as PDF, SVG, EPS, PNG, TIFF, HTML, PPTX or PGF, or a sweep as HTML or GIF.

    Parameters
    ----------
    figure : Figure, Sweep or Study
        What to write. For PPTX it may be a list, and each figure gets a slide. A study has its own size and view.
    path : str or Path
        Its ending chooses the format.
    view : {"textbook", "camera", "webgl"}
        How a 3D figure is seen: in oblique projection, through its own camera, or as Plotly's shaded bitmap.
    preset : str, optional
        The page, by its name in `viz.PRESETS`. By default "report".
    width_mm, dpi : float, optional
        In place of the preset's.
    engine : str
        "auto" and "matplotlib" need no browser. "kaleido" draws in one. "plotly" writes Plotly's own HTML.
    black_and_white : bool, optional
        Tell lines apart by dash and marker.
    depth_angle, depth_scale : float, optional
        The direction of the textbook view's suction axis, in degrees, and its length. By default both suit the soil.
    **style
        `style=` is a `viz.Style` or its file. Each of its fields is a keyword too, such as `font_size=9`.

    Returns
    -------
    Path
        The file.
    """
    options = Export(
        view=view,
        preset=preset,
        width_mm=width_mm,
        dpi=dpi,
        engine=engine,
        black_and_white=black_and_white,
        depth_angle=depth_angle,
        depth_scale=depth_scale,
    )
    given = {name: value for name, value in vars(options).items() if value != getattr(Export(), name)}
    if isinstance(figure, SavedWork):
        figure, options = figure.draw(), dataclasses.replace(figure.export, **given)
    if isinstance(figure, Playable):
        return write_file(path, to_bytes(figure, Path(path).suffix.lstrip("."), **given, **style))
    return save_all({path: figure}, style=style_of(**style), **dataclasses.asdict(options))[0]
