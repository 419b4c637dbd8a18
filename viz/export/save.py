"""Figures to files, through kaleido or matplotlib."""

import collections
import dataclasses
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from viz.errors import ExportError, choose, notices
from viz.export import formats, mpl, pdf
from viz.export.browser import Browser, NoBrowserError, shared
from viz.export.flat import to_flat
from viz.export.letters import font_notices
from viz.export.svg import to_svg
from viz.files import write_file
from viz.style import Style, style_of, styled, take_style
from viz.typeset.layout import page_of, typeset
from viz.typeset.presets import PT_PER_PX, Page, page_for
from viz.typeset.reading.source import CannotDrawError, figure_dict, get, is_3d
from viz.typeset.sheet import Sheet, Spec
from viz.typeset.space.views import View

ENGINES = ("auto", "kaleido", "matplotlib")
_PROGRESS_FROM = 5
_QUEUED = 12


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


@runtime_checkable
class Playable(Protocol):
    """A sweep, which has many frames and makes its own file of them."""

    def frames_to_bytes(self, file_format: str, **options: Any) -> bytes: ...


class _Job:
    """One file. Making it lays the figure out and queues it in the browser; `result` waits for the bytes."""

    def __init__(
        self, figure: Any, file_format: str, title: str, *, options: Export, style: Style, tell: Callable[[str], None]
    ) -> None:
        self.format, self.options, self.tell = file_format, options, tell
        self.spec, self.title = styled(figure_dict(figure), style), title
        self.page = page_of(self.spec, options.page(figure))
        self.is_bitmap = file_format in ("png", "tiff")
        self.sheet: Sheet | None = None
        self.queued: Future[bytes] | None = None
        view = options.looking()
        origin = getattr(figure, "_flattened_from", {}).get("figure", self.spec)
        is_composed = get(origin, "layout.meta.panels") is not None
        if is_composed and options.view == "webgl":
            view = View("camera")
        if file_format == "html":
            if is_composed:  # Its panels are put together only on a sheet.
                self.spec = to_flat(typeset(figure, options.page(figure), view, style))
            return
        if file_format == "eps" and options.engine == "kaleido":
            raise ExportError("kaleido cannot write EPS. Leave the engine to be chosen (--engine auto).")
        has_browser = options.engine != "matplotlib" and file_format != "eps"
        plotly_may_draw = has_browser and not self.page.black_and_white and not is_composed
        # It is asked for now, so that it starts while the figure is laid out.
        browser = shared.get() if has_browser and file_format != "svg" else None
        if options.view != "webgl" or is_composed:
            try:
                self.sheet = typeset(figure, options.page(figure), view, style)
            except CannotDrawError as error:
                if is_3d(self.spec) or not plotly_may_draw:
                    raise
                tell(f"{error.what} is left to Plotly's own layout, so check the labels.")
        elif not plotly_may_draw:
            raise ExportError(
                "The webgl view needs kaleido, and cannot be EPS or black and white. Choose --view camera."
            )
        if self.sheet:
            self._queue_sheet(self.sheet, browser)
        else:
            self._queue_for_plotly(browser or shared.get())

    def _queue_sheet(self, sheet: Sheet, browser: Browser | None) -> None:
        for notice in font_notices(sheet):
            self.tell(notice)
        if self.is_bitmap:
            formats.check_pixels(sheet.width, sheet.height, self.page.dpi)
        if browser:
            self.queued = browser.png(sheet, self.page.dpi) if self.is_bitmap else browser.pdf(sheet)

    def _queue_for_plotly(self, browser: Browser) -> None:
        drawn = self._as_on_screen()
        width, height = drawn["layout"]["width"], drawn["layout"]["height"]
        if self.is_bitmap:
            formats.check_pixels(self.page.width, self.page.width, self.page.dpi)
            scale = (round(self.page.width * self.page.dpi / 72) + 0.01) / width
        else:
            scale = self.page.width / PT_PER_PX / width
        self.queued = browser.render(drawn, format=self._drawn_as, width=width, height=height, scale=scale)

    @property
    def _drawn_as(self) -> str:
        return "png" if self.is_bitmap else self.format

    def _as_on_screen(self) -> Spec:
        """The figure on a canvas whose type comes out at the page's size."""
        layout = self.spec["layout"]
        text = get(layout, "template.layout.font.size", 12)
        width = round(self.page.width * text / self.page.text)
        shape = self.page.max_height / self.page.width if self.page.height_mm else 0.75
        shape = layout["height"] / layout["width"] if layout.get("height") and layout.get("width") else shape
        data = [trace | {"showlegend": False} if get(trace, "meta.switch") else trace for trace in self.spec["data"]]
        return {"data": data, "layout": layout | {"width": width, "height": round(width * shape)}}

    @property
    def is_ready(self) -> bool:
        return self.queued is None or self.queued.done()

    def result(self) -> bytes:
        if self.format == "html":
            return formats.html_page(self.spec, self.title)
        if self.format == "svg" and self.sheet:
            return to_svg(self.sheet).encode()
        try:
            data = self.queued.result() if self.queued else None
        except NoBrowserError as error:
            if self.options.engine == "kaleido" or self.sheet is None:
                raise
            self.tell(f"{error.cause}, so the engine named matplotlib draws the figures.")
            data = None
        if data is None:
            assert self.sheet
            is_plain_pdf = self.format == "pdf" and pdf.can_write(self.sheet)
            data = pdf.render(self.sheet) if is_plain_pdf else mpl.render(self.sheet, self._drawn_as, self.page.dpi)
        if self.is_bitmap:
            return (formats.png_with_dpi if self.format == "png" else formats.tiff_from_png)(data, self.page.dpi)
        return formats.physical_svg(data, self.page.width) if self.format == "svg" else data


def render_all(figures: Iterable[tuple[Any, str, str]], options: Export, style: Style | None = None) -> Iterator[bytes]:
    """The bytes of each (figure, format, title). The next figure is laid out while the browser draws the last."""
    told: set[str] = set()

    def tell(message: str) -> None:
        if message not in told:
            told.add(message)
            notices.warning(message)

    jobs: collections.deque[_Job] = collections.deque()
    with shared.kept():
        for figure, file_format, title in figures:
            choose(file_format, formats.FORMATS, "format")
            jobs.append(_Job(figure, file_format, title, options=options, style=style or Style(), tell=tell))
            while jobs and (jobs[0].is_ready or len(jobs) > _QUEUED):
                yield jobs.popleft().result()
        while jobs:
            yield jobs.popleft().result()


def to_bytes(figure: Any, file_format: str, **options: Any) -> bytes:
    """What `save` would write, for a format such as "pdf"."""
    if isinstance(figure, Playable):
        return figure.frames_to_bytes(file_format, **options)
    style = take_style(options)
    [data] = render_all([(figure, file_format, "Figure")], Export(**options), style)
    return data


def save_all(figures: Mapping[Any, Any], *, progress: bool | None = None, **options: Any) -> list[Path]:
    """Save {path: figure, ...} through one browser. The options are those of `save`.

    Progress goes to standard error for five figures or more, unless `progress` says otherwise.
    """
    style = take_style(options)
    paths, chosen = [Path(path) for path in figures], Export(**options)
    work = [(figure, formats.format_of(path), path.stem) for path, figure in zip(paths, figures.values(), strict=True)]
    if progress is None:
        progress = len(paths) >= _PROGRESS_FROM
    written = []
    with shared.kept():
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
    """Write a Plotly figure as PDF, SVG, EPS, PNG, TIFF or HTML, by the end of `path`; or a sweep as HTML or GIF.

    A 3D figure is flattened to the `textbook` or `camera` view; `webgl` keeps the shaded bitmap. The page is
    `preset` (report, unless named), with any `width_mm` or `dpi` of your own. The `auto` engine is kaleido where a
    browser starts, and matplotlib otherwise.

    `style=` is a `viz.Style` or its file. Each of its fields is a keyword too, such as `font_size=9`.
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
    if isinstance(figure, Playable):
        given = {name: value for name, value in vars(options).items() if value != getattr(Export(), name)}
        return write_file(path, to_bytes(figure, Path(path).suffix.lstrip("."), **given, **style))
    return save_all({path: figure}, style=style_of(**style), **dataclasses.asdict(options))[0]
