"""The package as a whole: its layers, and its installation."""

import ast
import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from pdfs import pages
from samples import ROOT

OUTSIDE = {"scipy", "plotly", "kaleido", "matplotlib", "dash", "dash_app"}
MAY_IMPORT = {
    "soil": {"scipy"},
    "lab": {"soil"},
    "fitting": {"soil", "scipy"},
    "geometry": {"soil"},
    "figures": {"soil", "fitting", "geometry", "style", "plotly"},
    "style": set(),
    "typeset": {"style", "plotly", "matplotlib", "scipy"},
    "export": {"style", "typeset", "plotly", "kaleido", "matplotlib"},
    "study": {"soil", "lab", "fitting", "figures", "style", "typeset", "export", "plotly"},
    "reporting": {"soil", "lab", "fitting", "figures", "style", "typeset", "export", "study", "plotly"},
    "sweeps": {"soil", "fitting", "figures", "geometry", "style", "typeset", "export", "study", "reporting", "plotly"},
    "cli": {
        "sweeps",
        "soil",
        "lab",
        "fitting",
        "figures",
        "style",
        "typeset",
        "export",
        "study",
        "reporting",
        "dash_app",
    },
}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    used = set()
    for path in (ROOT / "viz" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    first, second, *_ = f"{getattr(node, 'module', alias.name)}.{alias.name}".split(".")
                    used |= {second} if first == "viz" else {first} & OUTSIDE
    assert used - {layer, *(path.stem for path in (ROOT / "viz").glob("[!_]*.py"))} <= MAY_IMPORT[layer]


def call(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, encoding="utf-8", **options)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_installs_outside_the_checkout_and_runs_the_demo(source, tmp_path):
    copy = tmp_path / "source"
    for name in ("viz", "dash_app"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore", ".gitattributes"):
        shutil.copy(ROOT / name, copy)
    if source == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, copy)
        [target] = tmp_path.glob("*.whl")
    else:
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        for step in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit --no-gpg-sign -m test"):
            call("git", *step.split(), cwd=copy)
        target = f"git+{copy.as_uri()}"
    # The dependencies are borrowed, which keeps this quick and off the network. The checkout is not.
    venv.create("env")
    paths = sysconfig.get_paths("venv", vars={"base": tmp_path / "env"})
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python = Path(paths["scripts"], "python")
    call(python, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--ignore-installed", target)
    shutil.rmtree(copy, ignore_errors=True)

    environment = os.environ | ({"BROWSER_PATH": "absent"} if source == "git" else {})
    done = call(Path(paths["scripts"], "unsatviz"), "demo", "--no-serve", env=environment)
    assert "browser" not in done.stderr
    assert "13.6kPa" in pages(Path("unsatviz-demo/surface.pdf"))[0].text
    same = "import viz, unsatviz, unsatviz.geometry as g; from unsatviz.soil.tests import Tests; from unsatviz import *"
    same += "; print(g is viz.geometry, Tests is viz.Tests, fit is viz.fit, unsatviz.__version__ == viz.__version__)"
    assert call(python, "-c", same).stdout.split() == ["True"] * 4
    assert "plot" in call(python, "-m", "unsatviz", "--help").stdout
    asset = "/assets/figure/plots.js"
    code = f"import dash_app.wsgi as w; print(w.server.test_client().get('{asset}').status_code, w.__file__)"
    assert call(python, "-c", code).stdout.startswith(f"200 {paths['purelib']}")
