"""Pages are written for the repository. This gives them a navigation, and makes their links hold in the site."""

import os
import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
# Code is matched first, so that nothing in it is taken for a link.
LINK = re.compile(r'(?s:```.*?```)|(?P<start>\]\(|<img src=")(?!\w+:)(?P<path>[^)"#\s]+)')
HEADING_OR_ENTRY = re.compile(r"^(###?) (.*)|^- \[(.*?)\]\((.*?)\)", re.M)


def site_path(source: Path) -> str:
    """Where a file of the repository stands in the site."""
    if source.is_relative_to(DOCS):
        return source.relative_to(DOCS).as_posix()
    return f"project/{source.name}" if source.parent == ROOT else source.relative_to(ROOT).as_posix()


def linked(page: Path, path: str) -> Path:
    return Path(os.path.normpath(page.parent / path))


def add_linked_files(files: Files, config: MkDocsConfig) -> None:
    """Those outside docs, such as the changelog, and those that they link to in turn."""
    waiting = [Path(file.abs_src_path) for file in files.documentation_pages() if file.abs_src_path]
    while waiting:
        page = waiting.pop()
        for link in LINK.finditer(page.read_text("utf-8")):
            source = linked(page, link["path"] or "")
            if source.is_file() and site_path(source) not in files.src_uris:
                inclusion = InclusionLevel.NOT_IN_NAV
                files.append(File.generated(config, site_path(source), abs_src_path=str(source), inclusion=inclusion))
                if source.suffix == ".md":
                    waiting.append(source)


def navigation(files: Files) -> list[dict[str, Any]]:
    """The index's headings and their lists. The pages in a folder named after a page stand under that page."""
    index = DOCS / "index.md"
    top: list[dict[str, Any]] = [{"Home": index.name}]
    section = entries = top
    for level, heading, title, path in HEADING_OR_ENTRY.findall(index.read_text("utf-8")):
        if heading:
            entries = []
            (top if level == "##" else section).append({heading: entries})
            section = entries if level == "##" else section
        else:
            page = site_path(linked(index, path))
            under = [name for name in files.src_uris if name.startswith(f"{page.removesuffix('.md')}/")]
            entries.append({title: [{"Overview": page}, *under] if under else page})
    return top


def on_files(files: Files, config: MkDocsConfig) -> None:
    add_linked_files(files, config)
    config.nav = navigation(files)


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    source = page.file.abs_src_path
    if source is None:
        return markdown

    def moved(link: re.Match[str]) -> str:
        if not link["path"]:
            return link[0]
        target = site_path(linked(Path(source), link["path"]))
        return link["start"] + posixpath.relpath(target, posixpath.dirname(page.file.src_uri) or ".")

    return LINK.sub(moved, markdown)
