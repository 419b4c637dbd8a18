"""A folder of parts for a paper."""

import dataclasses
import os
from collections.abc import Sequence
from pathlib import Path

from viz.export.save import save_all
from viz.files import check_writable, file_stem, write_file
from viz.reporting import tables
from viz.reporting.contents.blocks import Picture
from viz.reporting.contents.document import Document
from viz.reporting.labels import model_of
from viz.reporting.markup import Markup, to_latex, to_plain
from viz.study.results import Result


def _heading(result: Result) -> str:
    return ", ".join(filter(None, [result.name, model_of(result), "in doubt" * bool(result.doubts)]))


def _parameters(document: Document) -> tables.Table:
    """One row for each parameter, with its set and its model."""
    fitted = [(r, tables.parameter_table(r.fit, by_hand=r.by_hand)) for r in document.results if r.fit]
    if not fitted:
        return tables.typed_table(document.typed or document.study.subject(None).model)
    rows = []
    for result, table in fitted:
        for row in (row for row in table.rows if row[3] != tables.BLANK):
            note = "; ".join(filter(None, ["in doubt" if result.doubts else "", str(row[-1])]))
            rows.append([result.name, *row[:6], note, model_of(result)])
    start = 0 if len(fitted) > 1 else 1
    headers = ["Set", *fitted[0][1].headers[:6], "Note", "Model"]
    return tables.Table("Parameters", headers[start:], [row[start:] for row in rows])


def _narrow_parameters(document: Document) -> tables.Table:
    """For one column of a journal: each set's name and model head its rows, and a note stands in for an interval."""
    rows: list[list[tables.Cell]] = []
    for result in document.results:
        if result.fit:
            rows.append([_heading(result)])
            for symbol, _, unit, value, low, high, *notes in tables.parameter_table(
                result.fit, by_hand=result.by_hand
            ).rows:
                interval = notes[-1] if low == tables.BLANK else f"{low} to {high}".replace("-", "−")
                if value != tables.BLANK:
                    rows.append([Markup(f"{symbol} ({unit})" if unit else str(symbol)), value, interval])
    if not rows:
        return tables.for_readers(_parameters(document))
    return tables.Table("Parameters", ["Parameter", "Value", "95% interval"], rows)


def _comparison_files(document: Document) -> dict[str, bytes]:
    headers = ["Model", "Parameters", Markup("<i>n</i>"), "RMSE (kPa)", "ΔAICc"]
    flat: list[list[tables.Cell]] = []
    headed: list[list[tables.Cell]] = []
    for result in document.results:
        if result.comparison and result.comparison.fits:
            ranked = tables.comparison_table(result.comparison, titles=True).rows
            count = tables.number(result.comparison.fits[0].n, 0)
            rows = [[model, fitted, count, rmse, delta] for model, fitted, _, delta, _, rmse, *_ in ranked]
            flat += [[result.name, *row] for row in rows]
            headed += [[result.name], *rows]
    if not flat:
        return {}
    return {
        "comparison.csv": tables.to_csv([tables.Table("", ["Set", *headers], flat)]),
        "comparison.tex": tables.Table("", headers, headed).to_latex().encode(),
    }


def _stem(picture: Picture) -> str:
    shows = file_stem(picture.shows.removesuffix(" model").replace(".", " "), 60)
    # LaTeX finds a file most surely by a name in ASCII.
    return "-".join(filter(None, [f"figure-{picture.number:02d}", picture.name, shows if shows.isascii() else ""]))


def _placed(stem: str, formats: Sequence[str]) -> str:
    """The LaTeX that shows a figure, in the first of its formats that LaTeX reads."""
    for suffix in formats:
        if suffix == "pgf":
            return rf"\input{{{stem}.pgf}}% It needs \usepackage{{pgf}}."
        if suffix in ("pdf", "eps", "png"):
            return rf"\includegraphics{{{stem}}}"
    return rf"\fbox{{{to_latex(stem)}}}% LaTeX cannot show this file. Write it as PDF or PGF too."


def write_paper(document: Document, folder: str | os.PathLike[str], formats: Sequence[str] = ("pdf",)) -> list[Path]:
    """Each figure at a journal's size, draft captions, the parameters, and the study that remakes them."""
    folder, study = Path(folder), document.study
    export = dataclasses.replace(study.export, preset=study.export.preset or "elsevier-single")
    stems = {picture: _stem(picture) for picture in document.pictures}
    figures = {folder / f"{stem}.{suffix}": picture.spec for picture, stem in stems.items() for suffix in formats}
    floats = [
        f"\\begin{{figure}}\n  \\centering\n  {_placed(stem, formats)}\n  \\caption{{{to_latex(picture.caption)}}}\n"
        f"  \\label{{fig:{stem}}}\n\\end{{figure}}\n"
        for picture, stem in stems.items()
    ]
    files = {
        "captions.txt": "".join(f"Figure {p.number}. {to_plain(p.caption)}\n\n" for p in stems).encode(),
        "captions.tex": "\n".join(floats).encode(),
    }
    if not document.results or any(result.fit for result in document.results):
        files["parameters.csv"] = tables.to_csv([_parameters(document)])
        files["parameters.tex"] = _narrow_parameters(document).to_latex().encode()
    files |= _comparison_files(document)
    if study.data or study.held or study.by_hand:
        files["study.json"] = study.replace(export=export).to_json()
    for path in (*figures, *(folder / name for name in files)):  # Before any is written.
        check_writable(path, may_update=path.suffix == ".json")
    written = save_all(figures, **dataclasses.asdict(export))
    return written + [write_file(folder / name, data, may_update=name == "study.json") for name, data in files.items()]
