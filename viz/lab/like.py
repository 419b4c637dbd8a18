"""Reading new files as a study read its own."""

import dataclasses
import json
from pathlib import Path
from typing import Any

from viz.errors import InputError
from viz.files import with_home
from viz.lab.grid.sources import read_bytes
from viz.lab.options import SIZES, Reading


def _stored(path: Path, part: str) -> Reading:
    data = read_bytes(path)
    try:
        stored = json.loads(data)
        if stored["format"] != "unsatviz-study":
            raise ValueError
        return Reading(**(stored.get(part) or {}))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError(f"{path.name} is not a study that can be read. Give one that the explorer saved.") from None


def reading_like(study: Any, part: str = "reading") -> Reading:
    """A study's choices, less those that were about its own specimens. `study` is a Study, a Reading or a path.

    A stress that was typed is asked for again, since next week's tests have their own. So have they a last row.
    """
    reading = study if isinstance(study, Reading) else getattr(study, part, None) or _stored(with_home(study), part)
    shared = list(reading.each.values())
    if shared and all(answers == shared[0] for answers in shared):
        reading = dataclasses.replace(reading, each={}).answered(shared[0])
    sizes = {name: values[:1] for name, values in reading.values.items() if name in SIZES and len(set(values)) == 1}
    return dataclasses.replace(reading, values=sizes, drop=(), failure_at={}, each={}, last_row=None)
