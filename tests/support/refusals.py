"""Errors as the command words them."""

import contextlib
import re

import pytest

import viz


@contextlib.contextmanager
def refused(pattern, kind=viz.InputError):
    with pytest.raises(kind) as raised:
        yield raised
    assert re.search(pattern, raised.value.message.for_command)
