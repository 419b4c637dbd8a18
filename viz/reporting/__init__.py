"""Reports: one file for a project, or a folder of parts for a paper."""

from viz.reporting import notebook, tables
from viz.reporting.contents.document import Document
from viz.reporting.contents.subjects import document_of
from viz.reporting.formats.paper import write_paper
from viz.reporting.writing import file_bytes, report, report_bytes, write_report

__all__ = [
    "Document",
    "document_of",
    "file_bytes",
    "notebook",
    "report",
    "report_bytes",
    "tables",
    "write_paper",
    "write_report",
]
