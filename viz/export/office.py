"""What an Office file says about itself, in place of what its library's template said."""

import datetime
from typing import Any

from viz.version import __version__

# The template's picture of its first page, its counts of words and slides, its author's printer, and a second copy of
# its styles for Word 2010.
_STALE = ("/thumbnail", "/extended-properties", "/printerSettings", "/stylesWithEffects")


def describe(document: Any, title: str, comments: str = f"Made with unsatviz {__version__}") -> None:
    """`document` is python-pptx's or python-docx's. All the parts that are dropped are optional."""
    about = document.core_properties
    about.title, about.comments = title[:255], comments
    about.author = about.last_modified_by = ""
    about.created = about.modified = datetime.datetime.now(datetime.UTC)
    package = document.part.package
    # Only python-docx has a public name for the package's links.
    for links in (package._rels if hasattr(package, "_rels") else package.rels, document.part.rels):
        for key in [key for key, link in links.items() if link.reltype.endswith(_STALE)]:
            links.pop(key)
