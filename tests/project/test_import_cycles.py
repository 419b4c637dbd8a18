"""A package can be read from the bottom up, since no module imports one that imports it."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest
from samples import ROOT


def imports_within(package, root=ROOT):
    """What each module imports, also inside a function or only for a type checker."""
    paths = {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (root / package).rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names} & paths.keys()
            elif isinstance(node, ast.ImportFrom):
                parent = resolve_name(
                    "." * node.level + (node.module or ""), ".".join(path.relative_to(root).parts[:-1])
                )
                names = (f"{parent}.{alias.name}" for alias in node.names)
                graph[module] |= {name if name in paths else parent for name in names} & paths.keys()
    return graph


@pytest.mark.parametrize("package", ["fitting", "typeset", "soil", "figures", "export", "reporting"])
def test_no_modules_import_one_another(package):
    graph = imports_within(f"viz/{package}")
    assert any(graph.values())
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


@pytest.mark.parametrize(
    "code", ["import pack.a", "if TYPE_CHECKING:\n    from pack.a import A", "def late():\n    from . import a"]
)
def test_a_hidden_cycle_is_seen(code, tmp_path):
    (tmp_path / "pack").mkdir()
    (tmp_path / "pack" / "a.py").write_text("from pack.b import B")
    (tmp_path / "pack" / "b.py").write_text(code)
    with pytest.raises(CycleError):
        TopologicalSorter(imports_within("pack", tmp_path)).prepare()
