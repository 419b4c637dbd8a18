"""The reference is read from the source. A figure's docstring is completed on import, so it is taken from there."""

import importlib
import inspect
from typing import Any

import griffe


class ImportedDocstrings(griffe.Extension):
    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        package = importlib.import_module(pkg.name)
        for name in package.__all__:
            imported = getattr(package, name)
            if inspect.isfunction(imported) and (docstring := pkg[name].docstring):
                docstring.value = inspect.getdoc(imported) or ""
