"""Search in a site that is opened from a folder.

There a browser starts no worker from a file. Material's remedy comes from the network, so the worker is started from
its own text instead.
"""

import json
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

SCRIPT = "search/worker.js"
START_FROM_TEXT = """window.Worker = class extends Worker {
  constructor() { super(URL.createObjectURL(new Blob([%s], {type: "text/javascript"}))); }
};
"""


def on_config(config: MkDocsConfig) -> None:
    config.extra["polyfills"] = [SCRIPT]


def on_files(files: Files, config: MkDocsConfig) -> None:
    [worker] = (file for file in files if Path(file.src_uri).match("workers/search.*.min.js"))
    files.append(File.generated(config, SCRIPT, content=START_FROM_TEXT % json.dumps(worker.content_string)))
