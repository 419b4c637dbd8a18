"""The process that runs kaleido for `browser.py`. It reads a figure from each line of JSON, and answers with one.

When its input ends, as it does if the program that started it is killed, it ends the browser and removes its files.
"""

import asyncio
import base64
import contextlib
import html
import json
import os
import queue
import shutil
import sys
import tempfile
import threading
from pathlib import Path

import psutil

# Chromium makes a socket two levels under its temporary folder, and a socket's whole path has at most 103 bytes.
_LONGEST_TEMPORARY = 55
_FLAGS = (
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--disable-features=Translate,OptimizationHints,MediaRouter,SpareRendererForSitePerProcess",
    "--disable-default-apps",
    # Letters that are hinted and tinted for a screen's pixels show it in print.
    "--font-render-hinting=none",
    "--disable-lcd-text",
)


def _own_folder(font_folder: str) -> str:
    """A temporary folder that kaleido and the browser then use for all their files."""
    is_too_deep = os.name != "nt" and len(os.fsencode(tempfile.gettempdir())) + 12 > _LONGEST_TEMPORARY
    tempfile.tempdir = folder = tempfile.mkdtemp(dir="/tmp" if is_too_deep else None)
    os.environ.update(dict.fromkeys(("TMPDIR", "TEMP", "TMP"), folder))
    if sys.platform == "linux":  # Windows and macOS have Arial; here the bundled font stands in.
        usual = html.escape(os.environ.get("FONTCONFIG_FILE", "/etc/fonts/fonts.conf"))
        settings = Path(folder, "fonts.conf")
        settings.write_text(
            f'<fontconfig><include ignore_missing="yes">{usual}</include><dir>{html.escape(font_folder)}</dir>'
            '<cachedir prefix="xdg">fontconfig</cachedir></fontconfig>',
            encoding="utf-8",
        )
        os.environ["FONTCONFIG_FILE"] = str(settings)
    return folder


def _answer(**fields: str) -> None:
    print(json.dumps(fields), flush=True)


async def _draw(requests: "queue.Queue[bytes]") -> None:
    import kaleido
    from choreographer.browsers import Chromium

    class QuietChromium(Chromium):
        def get_cli(self) -> list[str]:
            return [*super().get_cli(), *_FLAGS]

    # kaleido prints with a margin of 0.1 inch, which would shrink the figure and cut off its foot.
    page = kaleido.PageGenerator(mathjax=False)
    page.header += "<style>@page { margin: 0 } img { display: block }</style>"
    try:
        browser = kaleido.Kaleido(
            path=os.environ.get("BROWSER_PATH") or None, page_generator=page, timeout=None, browser_cls=QuietChromium
        )
        await browser.open()
    except Exception:
        _answer(error="No browser was found that starts")
        return
    _answer()
    while True:
        request = json.loads(await asyncio.to_thread(requests.get))
        try:
            data = await browser.calc_fig(request["figure"], opts=request["options"])
            _answer(data=base64.b64encode(data).decode())
        except Exception as error:
            _answer(error=str(error))


def main() -> None:
    folder, requests = _own_folder(sys.argv.pop()), queue.Queue[bytes]()
    threading.Thread(target=lambda: asyncio.run(_draw(requests)), daemon=True).start()
    try:
        for line in sys.stdin.buffer:
            requests.put(line)
    finally:
        # The browser holds nothing to save, and one that hangs would not answer a request to quit.
        processes = psutil.Process().children(recursive=True)
        for process in processes:
            with contextlib.suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(processes, timeout=5 if os.name == "nt" else 0.2)
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


if __name__ == "__main__":
    main()
