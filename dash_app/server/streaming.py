"""A slow file and word of its progress, in one response, so that the server keeps nothing between requests.

The response is lines of JSON, and then the file:

    {"what": "Drawing figures", "done": 12, "total": 50}    any number of these
    {}                                                      still at work
    {"size": 81234}                                         the file's bytes follow; or else
    {"error": "..."}                                        and nothing follows
"""

import json
import logging
import queue
import threading
from collections.abc import Callable, Generator
from typing import Any

import flask

from viz import InputError, progress

MEDIA_TYPE = "application/x-unsatviz-progress"
# Silence would look like a hang to the page and to a proxy, and only a write shows that the reader has gone.
_PULSE_SECONDS = 1.0
_FAULT = "The file could not be made. Your study is as it was, and the server's log has the cause."


class _Cancelled(BaseException):
    """Not an Exception, which the work might catch and carry on from."""


def _line(**fields: Any) -> bytes:
    return json.dumps(fields).encode() + b"\n"


def chunks(make: Callable[[], bytes], wording: Callable[[InputError], str]) -> Generator[bytes, None, None]:
    """`make` runs in a thread. Closing the generator stops it, when it next tells its progress."""
    waiting: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    cancelled = threading.Event()

    def listen(what: str, done: int, total: int) -> None:
        if cancelled.is_set():
            raise _Cancelled
        waiting.put(_line(what=what, done=done, total=total))

    def work() -> None:
        try:
            with progress.listening(listen):
                data = make()
            waiting.put(_line(size=len(data)))
            waiting.put(data)
        except _Cancelled:
            pass
        except InputError as error:
            waiting.put(_line(error=wording(error)))
        except Exception:
            logging.getLogger(__name__).exception("A download failed")
            waiting.put(_line(error=_FAULT))
        finally:
            waiting.put(None)

    worker = threading.Thread(target=work, name="unsatviz download", daemon=True)
    worker.start()
    try:
        yield _line()
        while True:
            try:
                chunk = waiting.get(timeout=_PULSE_SECONDS)
            except queue.Empty:
                chunk = _line()
            if chunk is None:
                return
            yield chunk
    finally:
        cancelled.set()
        worker.join()  # The server's own number of threads then limits the work in hand.


def is_wanted() -> bool:
    """Only a caller that names the type gets a stream. One that accepts anything gets the plain file."""
    return MEDIA_TYPE in flask.request.accept_mimetypes.values()


def response(make: Callable[[], bytes], wording: Callable[[InputError], str]) -> flask.Response:
    # These ask a proxy to pass each line on as it comes.
    headers = {"Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no"}
    return flask.Response(chunks(make, wording), mimetype=MEDIA_TYPE, headers=headers)
