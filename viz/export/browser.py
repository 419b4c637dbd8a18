"""One headless browser for kaleido, shared by every thread and closed when its last user is done."""

import asyncio
import atexit
import concurrent.futures
import contextlib
import html
import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from viz.errors import ExportError
from viz.typeset.sheet import Spec
from viz.typeset.text import FONT_FOLDER

_START_SECONDS = 25
_RENDER_SECONDS = 120
_CLOSE_SECONDS = 12
_QUIET_FLAGS = (
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--disable-features=Translate,OptimizationHints,MediaRouter,SpareRendererForSitePerProcess",
    "--disable-default-apps",
    # Hinted letters are spaced for a screen's pixels, which shows in print.
    "--font-render-hinting=none",
    "about:blank",
)


class NoBrowserError(ExportError):
    """The browser is missing, did not start, or stopped."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}. Install Chrome, Edge or Chromium, or set BROWSER_PATH to one that works.")
        self.cause = cause


def _new_kaleido() -> Any:
    import kaleido
    from choreographer.browsers import Chromium
    from choreographer.utils._kill import kill

    class QuietChromium(Chromium):
        def get_cli(self) -> list[str]:
            return [*super().get_cli(), *_QUIET_FLAGS]

        def get_env(self) -> Any:
            environment = super().get_env()
            if sys.platform == "linux":  # Windows and macOS have Arial; here the bundled font stands in.
                usual = html.escape(environment.get("FONTCONFIG_FILE", "/etc/fonts/fonts.conf"))
                settings = Path(self.tmp_dir.path) / "fonts.conf"
                settings.write_text(
                    f'<fontconfig><include ignore_missing="yes">{usual}</include>'
                    f"<dir>{html.escape(str(FONT_FOLDER))}</dir>"
                    '<cachedir prefix="xdg">fontconfig</cachedir></fontconfig>',
                    encoding="utf-8",
                )
                environment["FONTCONFIG_FILE"] = str(settings)
            return environment

    class WarmKaleido(kaleido.Kaleido):
        async def _return_kaleido_tab(self, tab: Any) -> None:
            # kaleido would load plotly.js again after each figure, which takes longer than drawing one.
            await self.tabs_ready.put(tab)

        async def _close(self) -> None:
            # It holds nothing to save, and one that hangs would not answer a request to quit.
            if process := getattr(self, "subprocess", None):
                with contextlib.suppress(OSError):
                    kill(process) if sys.platform == "win32" else os.killpg(process.pid, signal.SIGKILL)
                process.wait(_CLOSE_SECONDS)
            self._channel.close()

    # kaleido prints with a margin of 0.1 inch, which would shrink the figure and cut off its foot.
    page = kaleido.PageGenerator(mathjax=False)
    page.header += "<style>@page { margin: 0 } img { display: block }</style>"
    for name in ("kaleido", "choreographer"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    path = os.environ.get("BROWSER_PATH") or None
    return WarmKaleido(
        path=path, page_generator=page, timeout=_RENDER_SECONDS, browser_cls=QuietChromium, enable_extensions=False
    )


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
        if not opening.done() or opening.cancelled() or opening.exception():
            raise NoBrowserError("The browser did not start")

    async def _render(self, figure: Spec, options: Spec) -> bytes:
        await asyncio.wrap_future(self._started)
        async with self._turn:
            if self.is_broken:
                raise NoBrowserError("The browser stopped")
            drawing = asyncio.ensure_future(self._kaleido.calc_fig(figure, opts=options))
            for _ in range(_RENDER_SECONDS * 2):
                if (await asyncio.wait([drawing], timeout=0.5))[0] or self._kaleido.subprocess.poll() is not None:
                    break
            error = drawing.exception() if drawing.done() and not drawing.cancelled() else TimeoutError()
            if error is None:
                return drawing.result()
            if type(error).__name__ in ("KaleidoError", "JavascriptError"):
                raise ExportError(f"Plotly could not draw this figure: {error}")
            self.is_broken = True
            raise NoBrowserError("The browser stopped")

    def render(self, figure: Spec, **options: Any) -> "concurrent.futures.Future[bytes]":
        """Queue a figure. `options` are kaleido's: format, width, height and scale."""
        return asyncio.run_coroutine_threadsafe(self._render(figure, options), self._loop)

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
