"""kaleido and its browser, set up to start quickly, stay off the network and leave nothing behind.

Importing this loads kaleido, so it is imported only when a browser is wanted.
"""

import contextlib
import html
import logging
import os
import shutil
import signal
import sys
from pathlib import Path
from typing import Any

import choreographer
import kaleido
from choreographer.browsers import Chromium
from choreographer.utils._kill import kill

from viz.typeset.fonts import FONT_FOLDER

_KILL_SECONDS = 12
# Chromium makes a socket two levels under its temporary folder, and a socket's whole path has at most 103 bytes.
_LONGEST_TEMPORARY = 55
_QUIET_FLAGS = (
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--disable-features=Translate,OptimizationHints,MediaRouter,SpareRendererForSitePerProcess",
    "--disable-default-apps",
    # Letters that are hinted and tinted for a screen's pixels show it in print.
    "--font-render-hinting=none",
    "--disable-lcd-text",
    "about:blank",
)


class _QuietChromium(Chromium):
    def get_cli(self) -> list[str]:
        return [*super().get_cli(), *_QUIET_FLAGS]

    def get_env(self) -> Any:
        environment, profile = super().get_env(), Path(self.tmp_dir.path)
        # A browser that is killed does not tidy up, so its temporary files go where they are removed with the profile.
        if sys.platform == "win32":
            environment["TEMP"] = environment["TMP"] = str(profile)
        elif len(os.fsencode(profile)) <= _LONGEST_TEMPORARY:
            environment["TMPDIR"] = str(profile)
        if sys.platform == "linux":  # Windows and macOS have Arial; here the bundled font stands in.
            usual = html.escape(environment.get("FONTCONFIG_FILE", "/etc/fonts/fonts.conf"))
            settings = profile / "fonts.conf"
            settings.write_text(
                f'<fontconfig><include ignore_missing="yes">{usual}</include>'
                f"<dir>{html.escape(str(FONT_FOLDER))}</dir>"
                '<cachedir prefix="xdg">fontconfig</cachedir></fontconfig>',
                encoding="utf-8",
            )
            environment["FONTCONFIG_FILE"] = str(settings)
        return environment

    def clean(self) -> None:
        # Where the socket's folder could not be put in the profile, the profile has a link to it.
        with contextlib.suppress(AttributeError, OSError):
            socket = Path(self.tmp_dir.path, "SingletonSocket").readlink()
            if socket.is_absolute() and socket.name == "SingletonSocket":
                shutil.rmtree(socket.parent, ignore_errors=True)
        super().clean()


class QuickKaleido(kaleido.Kaleido):
    """Its first tab stays blank, to print sheets. Plotly gets a tab when a figure needs one."""

    def __init__(self, timeout: float) -> None:
        for name in ("kaleido", "choreographer"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        # kaleido prints with a margin of 0.1 inch, which would shrink the figure and cut off its foot.
        page = kaleido.PageGenerator(mathjax=False)
        page.header += "<style>@page { margin: 0 } img { display: block }</style>"
        path = os.environ.get("BROWSER_PATH") or None
        super().__init__(
            path=path, page_generator=page, timeout=timeout, browser_cls=_QuietChromium, enable_extensions=False
        )

    async def populate_targets(self) -> None:
        await choreographer.Browser.populate_targets(self)

    async def plot(self, figure: dict[str, Any], options: dict[str, Any]) -> bytes:
        if not self._total_tabs:
            await self._create_kaleido_tab()
        return await self.calc_fig(figure, opts=options)

    async def _return_kaleido_tab(self, tab: Any) -> None:
        # kaleido would load plotly.js again after each figure, which takes longer than drawing one.
        await self.tabs_ready.put(tab)

    async def _close(self) -> None:
        self.stop()
        self._channel.close()

    def stop(self) -> None:
        """Kill the browser: it holds nothing to save, and one that hangs would not answer a request to quit."""
        process = getattr(self, "subprocess", None)
        if process is None or getattr(self, "_is_stopped", False):
            return
        self._is_stopped = True
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                kill(process)
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.wait(_KILL_SECONDS)

    def remove_folders(self) -> None:
        """kaleido does this only when it closes in good order."""
        self._browser_impl.clean()
        if self._html_tmp_dir:
            self._html_tmp_dir.clean()
