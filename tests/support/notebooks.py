"""A real JupyterLab, and a notebook that has been run."""

import contextlib
import os
import secrets
import subprocess
import sys
import time

import pytest
from samples import ROOT

pytest.importorskip("jupyterlab")

import nbformat
from jupyter_server.serverapp import list_running_servers
from nbclient import NotebookClient


def environment(folder):
    """Jupyter keeps its settings and its list of trusted notebooks in `folder`, and leaves the user's alone."""
    places = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    return os.environ | {name: str(folder / name.lower()) for name in places} | {"PYTHONPATH": str(ROOT)}


def executed(cells, folder):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    return NotebookClient(notebook, kernel_name="python3").execute(cwd=str(folder), env=environment(folder))


def save(notebook, path):
    nbformat.write(notebook, path)


def trust(path):
    command = [sys.executable, "-c", "from nbformat.sign import TrustNotebookApp as App; App.launch_instance()", path]
    subprocess.run(command, env=environment(path.parent), check=True, capture_output=True)


@contextlib.contextmanager
def jupyterlab(folder):
    """A function that gives the address of a notebook in `folder`. The server asks nothing of the network."""
    token, runtime = secrets.token_hex(), folder / "jupyter_runtime_dir"
    options = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.port": 0,
        "ServerApp.allow_root": True,
        "ServerApp.root_dir": folder,
        "IdentityProvider.token": token,
        "LabApp.news_url": "",
        "LabApp.extension_manager": "readonly",
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    }
    settings = folder / "jupyter_config_dir" / "lab" / "user-settings" / "@jupyterlab"
    for name, text in {
        "apputils-extension/notification": '{"fetchNews": "false", "checkForUpdates": false}',
        "notebook-extension/tracker": '{"windowingMode": "none"}',
    }.items():
        path = settings / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(text)
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", *(f"--{k}={v}" for k, v in options.items())]
    with subprocess.Popen(command, env=environment(folder), stdout=subprocess.DEVNULL) as server:
        try:
            while not (running := list(list_running_servers(str(runtime)))):
                assert server.poll() is None, "JupyterLab did not start"
                time.sleep(0.2)
            yield lambda name: f"http://127.0.0.1:{running[0]['port']}/doc/tree/{name}?token={token}"
        finally:
            server.terminate()
