"""Where the page is: its URL prefix, and the host names that it answers to."""

import ipaddress
import re
from typing import Any

import flask
from dash import Dash

from viz import InputError


def prefix_of(text: str | None) -> str | None:
    """A URL prefix, with a slash at each end.

    >>> prefix_of("class/soil")
    '/class/soil/'
    """
    if not text:
        return None
    parts = [part for part in text.split("/") if part]
    if not all(re.fullmatch(r"[A-Za-z0-9._~-]+", part) and part.strip(".") for part in parts):
        raise InputError(f"The URL prefix {text!r} is not a plain path. Use letters, digits and hyphens, as in /soil/.")
    return "/".join(["", *parts, ""])


class RelativeDash(Dash):
    """Its page names everything by a relative address, and so works wherever a proxy or SCRIPT_NAME puts it."""

    def interpolate_index(self, *args: Any, **parts: Any) -> str:
        index: str = super().interpolate_index(*args, **parts)
        root = self.config.routes_pathname_prefix
        if self.config.requests_pathname_prefix != root:
            return index  # Dash has been told the public address.
        # Dash gives this page for any unknown path too, however deep.
        way_up = "../" * flask.request.path.removeprefix(root).count("/") or "./"
        index = re.sub(rf'\b(src|href)="{re.escape(root)}(?!/)', rf'\1="{way_up}', index)
        return re.sub(r'("requests_pathname_prefix": ?)"[^"]*"', rf'\1"{way_up}"', index)


def host_in_url(address: str) -> str:
    """How a browser on this machine reaches a server that listens at `address`.

    >>> host_in_url("0.0.0.0"), host_in_url("::")
    ('127.0.0.1', '[::1]')
    """
    found = ipaddress.ip_address(address)
    if found.version == 6:
        return "[::1]" if found.is_unspecified else f"[{found}]"
    return "127.0.0.1" if found.is_unspecified else str(found)


def refuse_other_hosts(server: flask.Flask, address: str) -> None:
    """Another site cannot then read the user's study by pointing its own name at this machine.

    Flask's TRUSTED_HOSTS cuts each name at its first colon, and so cannot hold an IPv6 address.
    """
    own = (host_in_url(address), "localhost")

    @server.before_request
    def check_host() -> flask.Response | None:
        if re.sub(r":\d+$", "", flask.request.host).lower() in own:
            return None
        return flask.Response(f"The explorer answers only to {' and '.join(own)}.", 400, mimetype="text/plain")
