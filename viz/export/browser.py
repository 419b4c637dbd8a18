"""One headless browser for kaleido, shared by every thread and closed when its last user is done."""

import asyncio
import atexit
import concurrent.futures
import contextlib
import threading
from collections.abc import Awaitable, Callable, Iterator
from typing import Any

from viz.errors import ExportError
from viz.export import printing
from viz.export.svg import for_browser
from viz.typeset.sheet import Sheet, Spec

_START_SECONDS = 25
_RENDER_SECONDS = 120
_CLOSE_SECONDS = 12


class NoBrowserError(ExportError):
    """The browser is missing, did not start, or stopped."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}. Install Chrome, Edge or Chromium, or set BROWSER_PATH to one that works.")
        self.cause = cause


def _new_kaleido() -> Any:
    from viz.export.launch import QuickKaleido

    return QuickKaleido(_RENDER_SECONDS)


class Browser:
    """It starts in the background, so that figures can be laid out meanwhile. No wait on it is endless."""

    def __init__(self) -> None:
        self._kaleido: Any = None
        self.is_broken = False
        self._loop = asyncio.new_event_loop()
        self._loop.set_exception_handler(lambda loop, context: None)
        self._thread = threading.Thread(target=self._loop.run_forever, name="unsatviz browser", daemon=True)
        self._thread.start()
        self._turn = asyncio.Lock()
        self._started = asyncio.run_coroutine_threadsafe(self._start(), self._loop)

    async def _start(self) -> None:
        try:
            self._kaleido = _new_kaleido()
        except Exception:
            raise NoBrowserError("No browser was found") from None
        opening = asyncio.ensure_future(self._kaleido.open())
        await asyncio.wait([opening], timeout=_START_SECONDS)
        if not opening.done() or opening.cancelled() or opening.exception() or not self._kaleido.get_tab():
            raise NoBrowserError("The browser did not start")

    async def _in_turn(self, work: Callable[[], Awaitable[bytes]]) -> bytes:
        await asyncio.wrap_future(self._started)
        async with self._turn:
            if self.is_broken:
                raise NoBrowserError("The browser stopped")
            drawing = asyncio.ensure_future(work())
            for _ in range(_RENDER_SECONDS * 2):
                if (await asyncio.wait([drawing], timeout=0.5))[0] or self._kaleido.subprocess.poll() is not None:
                    break
            error = drawing.exception() if drawing.done() and not drawing.cancelled() else TimeoutError()
            if error is None:
                return drawing.result()
            if isinstance(error, ExportError):
                raise error
            if type(error).__name__ in ("KaleidoError", "JavascriptError"):
                raise ExportError(f"Plotly could not draw this figure: {error}")
            self.is_broken = True
            raise NoBrowserError("The browser stopped")

    def _queue(self, work: Callable[[], Awaitable[bytes]]) -> "concurrent.futures.Future[bytes]":
        return asyncio.run_coroutine_threadsafe(self._in_turn(work), self._loop)

    def render(self, figure: Spec, **options: Any) -> "concurrent.futures.Future[bytes]":
        """Queue a figure for Plotly to draw. `options` are kaleido's: format, width, height and scale."""
        return self._queue(lambda: self._kaleido.plot(figure, options))

    def pdf(self, sheet: Sheet) -> "concurrent.futures.Future[bytes]":
        svg = for_browser(sheet)
        return self._queue(lambda: printing.to_pdf(self._kaleido.get_tab(), svg, sheet.width, sheet.height))

    def png(self, sheet: Sheet, dpi: float) -> "concurrent.futures.Future[bytes]":
        svg, across, up = for_browser(sheet), round(sheet.width * dpi / 72), round(sheet.height * dpi / 72)
        return self._queue(lambda: printing.to_png(self._kaleido.get_tab(), svg, across, up))

    async def _close(self) -> None:
        with contextlib.suppress(Exception):
            await asyncio.wrap_future(self._started)
        if self._kaleido:
            await asyncio.wait([asyncio.ensure_future(self._kaleido.close())], timeout=_CLOSE_SECONDS)
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        if others:
            await asyncio.wait(others, timeout=1)

    def close(self) -> None:
        with contextlib.suppress(Exception):
            asyncio.run_coroutine_threadsafe(self._close(), self._loop).result(_START_SECONDS + 2 * _CLOSE_SECONDS)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join(2)
        if not self._loop.is_running():
            self._loop.close()
        if self._kaleido:
            with contextlib.suppress(Exception):
                self._kaleido.stop()
            self._kaleido.remove_folders()


class _Shared:
    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._browser: Browser | None = None
        atexit.register(self._close)

    @contextlib.contextmanager
    def kept(self) -> Iterator[None]:
        """Keep the browser, once something has started it, until the end of the block."""
        with self._lock:
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._close()

    def get(self) -> Browser:
        with self._lock:
            if self._browser and self._browser.is_broken:
                self._close()
            self._browser = self._browser or Browser()
            return self._browser

    def _close(self) -> None:
        browser, self._browser = self._browser, None
        if browser:
            browser.close()


shared = _Shared()
