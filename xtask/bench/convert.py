"""`convert.py EDGES.csv OUT`: writes numbered edges in a format that fiberlift only reads."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import openpyxl
import polars as pl
import scipy.sparse


def pieces(extension: str, edges: pl.DataFrame, count: int) -> Iterator[str | pl.DataFrame]:
    """The file's text, with a table where each row is a line."""
    nodes = pl.select(pl.int_range(1, count + 1))

    def lines(table: pl.DataFrame, pattern: str) -> pl.DataFrame:
        texts = pattern.split("@")
        cells = [pl.col(name) for name in table.columns]
        parts = [part for pair in zip(map(pl.lit, texts), cells, strict=False) for part in pair]
        return table.select(pl.concat_str(*parts, pl.lit(texts[-1])))

    def neighbours(table: pl.DataFrame) -> pl.DataFrame:
        joined = pl.col("Source").cast(str).str.join(" ")
        return table.group_by("Target").agg(joined).sort("Target")

    match extension:
        case "csv":
            yield "Source,Target\n"
            yield lines(edges.sample(fraction=1, shuffle=True, seed=1), "gene@,gene@")
        case "gml":
            yield from ("graph [ directed 1\n", lines(nodes, "node [ id @ ]"))
            yield from (lines(edges, "edge [ source @ target @ ]"), "]\n")
        case "net":
            yield from (f"*Vertices {count}\n*Arcs\n", lines(edges, "@ @"))
        case "json":
            yield from ('{"directed": true, "nodes": [{"id": 0}\n', lines(nodes, ',{"id": @}'))
            yield '], "links": [{"source": 0, "target": 0}\n'
            yield from (lines(edges, ',{"source": @, "target": @}'), "]}\n")
        case "sif":
            yield lines(edges, "@ pp @")
        case "dimacs":
            yield from (f"p sp {count} {len(edges)}\n", lines(edges, "a @ @ 1"))
        case "metis":
            turned = edges.select(Source="Target", Target="Source")
            both = pl.concat([edges, turned]).unique()
            yield from (f"{count} {len(both) // 2}\n", neighbours(both).select("Source"))
        case "tgf":
            yield from (lines(nodes, "@"), "#\n", lines(edges, "@ @"))
        case "adjlist":
            yield lines(neighbours(edges), "@ @")
        case _:
            sys.exit(f"no way to write .{extension}")


def main() -> None:
    edges, out = pl.read_csv(sys.argv[1]), Path(sys.argv[2])
    sources, targets = edges.to_numpy().T - 1
    count = int(targets.max()) + 1
    if out.suffix == ".npz":
        ones = np.ones(len(edges), np.int8)
        matrix = scipy.sparse.csr_array((ones, (targets, sources)), (count, count))
        scipy.sparse.save_npz(out, matrix, compressed=False)
    elif out.suffix == ".xlsx":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in [edges.columns, *edges.iter_rows()]:
            sheet.append(row)
        book.save(out)
    else:
        with out.open("wb", buffering=0) as file:
            for piece in pieces(out.suffix[1:], edges, count):
                if isinstance(piece, str):
                    file.write(piece.encode())
                else:
                    piece.write_csv(file, include_header=False, quote_style="never")


if __name__ == "__main__":
    main()
