"""unsatviz: the same names as `viz`, under the name that the project is installed by.

The build installs this folder as `unsatviz`. `unsatviz.geometry` is `viz.geometry` itself, and never a second copy.
"""

import importlib
import importlib.abc
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import viz
from viz import *  # noqa: F403
from viz import __all__ as __all__
from viz import __version__ as __version__


class _SameModules(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        package, _dot, rest = name.partition(".")
        if package != "unsatviz" or rest in ("", "__main__") or not importlib.util.find_spec(f"viz.{rest}"):
            return None
        return ModuleSpec(name, self)

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module("viz" + module.__name__.removeprefix("unsatviz"))


def __getattr__(name: str) -> Any:
    is_of_dash = name in ("FigureAIO", "create_app")  # Dash is imported only for these.
    return getattr(importlib.import_module("dash_app") if is_of_dash else viz, name)


if __name__ == "unsatviz":
    sys.meta_path.insert(0, _SameModules())
