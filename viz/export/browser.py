"""kaleido and its browser, in a process of their own.

There kaleido cannot read our command line, as its logging library does on import, and a browser that hangs can be
ended whole.
"""

import base64
import contextlib
import json
import queue
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any, Self

from viz.errors import ExportError
from viz.export.letters import printable
from viz.export.svg import to_svg
from viz.typeset.fonts import FONT_FOLDER
from viz.typeset.sheet import Sheet, Spec

_START_SECONDS, _RENDER_SECONDS, _CLOSE_SECONDS = 40, 120, 15
_WORKER = Path(__file__).with_name("kaleido_worker.py")


class NoBrowserError(ExportError):
    """The browser is missing, did not start, or stopped."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}. Install Chrome, Edge or Chromium, or set BROWSER_PATH to one that works.")


def _as_plotly_figure(sheet: Sheet, width: int, height: int) -> Spec:
    """A figure that holds the sheet's SVG and nothing else, so that Plotly lays nothing out again."""
    source = "data:image/svg+xml;base64," + base64.b64encode(to_svg(printable(sheet)).encode()).decode()
    image = {"source": source, "x": 0, "y": 1, "sizex": 1, "sizey": 1, "xref": "paper", "yref": "paper"}
    layout = {"images": [image], "width": width, "height": height, "margin": dict.fromkeys("lrtb", 0)}
    layout |= {"xaxis": {"visible": False}, "yaxis": {"visible": False}}
    layout |= dict.fromkeys(("paper_bgcolor", "plot_bgcolor"), "rgba(0,0,0,0)")
    return {"data": [], "layout": layout}


class Browser:
    """It starts when it is first asked to draw, and ends with its `with` block. No wait on it is endless."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.Queue[bytes] = queue.Queue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process and self._process.stdin:
            # The worker takes the end of its input as the sign to close the browser and remove its files.
            with contextlib.suppress(OSError):
                self._process.stdin.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_CLOSE_SECONDS)
            self._process.kill()

    def _listen(self) -> None:
        assert self._process and self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                self._answers.put(line)
        self._answers.put(b"")

    def _answer(self, seconds: float, failure: str) -> dict[str, str]:
        try:
            return json.loads(self._answers.get(timeout=seconds))
        except (queue.Empty, ValueError):
            raise NoBrowserError(failure) from None

    def _started(self) -> "subprocess.Popen[bytes]":
        if self._process is None:
            # -P keeps this folder's modules from shadowing others of their names.
            command = [sys.executable, "-P", str(_WORKER), str(FONT_FOLDER)]
            pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            self._process = subprocess.Popen(command, **pipes)
            threading.Thread(target=self._listen, daemon=True).start()
            if error := self._answer(_START_SECONDS, "The browser did not start").get("error"):
                raise NoBrowserError(error)
        return self._process

    def draw_figure(self, figure: Spec, file_format: str, scale: float = 1) -> bytes:
        """A figure as Plotly lays it out, at its own width and height."""
        from plotly.io.json import to_json_plotly

        options = {"format": file_format, "scale": scale} | {key: figure["layout"][key] for key in ("width", "height")}
        requests = self._started().stdin
        assert requests
        with contextlib.suppress(OSError):  # A worker that has ended gives no answer, which is told below.
            requests.write(to_json_plotly({"figure": figure, "options": options}).encode() + b"\n")
            requests.flush()
        answer = self._answer(_RENDER_SECONDS, "The browser stopped")
        if "error" in answer:
            raise ExportError(f"Plotly could not draw this figure: {answer['error']}")
        return base64.b64decode(answer["data"])

    def draw_sheet(self, sheet: Sheet, dpi: float) -> bytes:
        """As a PNG."""
        figure = _as_plotly_figure(sheet, round(sheet.width * dpi / 72), round(sheet.height * dpi / 72))
        return self.draw_figure(figure, "png")
