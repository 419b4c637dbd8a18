"""Serve the explorer with waitress."""

import errno
import gc
import ipaddress
import logging
import signal
import socket
import sys
import threading
import webbrowser

import waitress

from dash_app.app import MAX_REQUEST_BYTES, create_app
from dash_app.server.addresses import host_in_url, refuse_other_hosts
from viz import InputError, Study
from viz.messages import Remedy

_USUAL_PORTS = range(8050, 8070)


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for number in _USUAL_PORTS if port is None else [port]:
        try:
            return socket.create_server((host, number), family=family, backlog=256)
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise InputError(
                    f"The page cannot be served on {host}: {error.strerror}. Leave out the host", Remedy(host=...), "."
                ) from None
    raise InputError(
        f"Port {number} is taken: it is in use or reserved. Choose another", Remedy(port=number % 65535 + 1), "."
    )


def serve(
    study: Study | None,
    host: str,
    port: int | None,
    *,
    open_browser: bool,
    url_prefix: str | None = None,
    draft: Study | None = None,
) -> None:
    app = create_app(study, url_prefix=url_prefix, draft=draft)
    server, listener = app.server, _listen(host.strip("[]"), port)
    address, port = listener.getsockname()[:2]
    if ipaddress.ip_address(address).is_loopback:
        refuse_other_hosts(server, address)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    runner = waitress.create_server(server, sockets=[listener], threads=12, max_request_body_size=2 * MAX_REQUEST_BYTES)
    url = f"http://{host_in_url(address)}:{port}{app.config.routes_pathname_prefix}"
    print(f"The explorer is at {url}  (Ctrl+C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    gc.freeze()  # The collector would otherwise search every loaded library, and stall a slider each time.
    gc.set_threshold(50_000)  # A frame makes thousands of small objects, and hardly a cycle.
    sys.setswitchinterval(0.001)  # One frame is sent while the next is being made.
    runner.run()
