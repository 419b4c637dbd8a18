"""A folder of parts for a paper."""

import dataclasses
import os
from collections.abc import Sequence
from pathlib import Path

from viz.export.save import save_all
from viz.files import write_file
from viz.reporting import tables
from viz.reporting.document import Document
from viz.reporting.markup import to_latex, to_plain


def _parameters(document: Document) -> tables.Table:
    fitted = [(r, tables.parameter_table(r.fit, by_hand=r.by_hand)) for r in document.results if r.fit]
    if not fitted:
        return next(b for b in document.blocks if isinstance(b, tables.Table) and b.title == "Parameters")
    rows = []
    for result, table in fitted:
        for row in table.rows:
            note = "; ".join(filter(None, ["in doubt" if result.doubts else "", str(row[-1])]))
            rows.append([result.name, *row[:6], note] if len(fitted) > 1 else [*row[:-1], note])
    headers = fitted[0][1].headers
    return tables.Table("Parameters", ["Set", *headers[:6], "Note"] if len(fitted) > 1 else headers, rows)


def write_paper(document: Document, folder: str | os.PathLike[str], formats: Sequence[str] = ("pdf",)) -> list[Path]:
    """Each figure at a journal's size, draft captions, the parameters, and the study that remakes them."""
    folder, study = Path(folder), document.study
    export = dataclasses.replace(study.export, preset=study.export.preset or "elsevier-single")
    stems = {picture: f"figure-{picture.number:02d}-{picture.name}" for picture in document.pictures}
    figures = {folder / f"{stem}.{suffix}": picture.spec for picture, stem in stems.items() for suffix in formats}
    written = save_all(figures, **dataclasses.asdict(export))
    floats = [
        f"\\begin{{figure}}\n  \\centering\n  \\includegraphics{{{stem}}}\n  \\caption{{{to_latex(picture.caption)}}}\n"
        f"  \\label{{fig:{stem}}}\n\\end{{figure}}\n"
        for picture, stem in stems.items()
    ]
    files = {
        "captions.txt": "".join(f"Figure {p.number}. {to_plain(p.caption)}\n\n" for p in stems).encode(),
        "captions.tex": "\n".join(floats).encode(),
    }
    if not document.results or any(result.fit for result in document.results):
        parameters = _parameters(document)
        files |= {"parameters.csv": tables.to_csv([parameters]), "parameters.tex": parameters.to_latex().encode()}
    if study.data or study.held or study.by_hand:
        files["study.json"] = study.replace(export=export).to_json()
    return written + [write_file(folder / name, data) for name, data in files.items()]
