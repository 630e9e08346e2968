"""Other people's readers, each giving what it finds in one of our files."""

import csv
import json
import os
import subprocess
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import duckdb
import igraph
import networkx as nx
import polars as pl
import pyarrow.feather
import pyarrow.parquet
from common import Net, net, reveal, unguard

Fields = Mapping[str, Any]


def from_graph(
    directed: bool, nodes: Iterable[tuple[str, Fields]], edges: Iterable[tuple[str, str, Fields]]
) -> Net:
    return net(
        directed,
        ((node, reveal(found["label"]), reveal(found["cluster"])) for node, found in nodes),
        ((source, target, reveal(found.get("interaction", ""))) for source, target, found in edges),
    )


def networkx(path: Path) -> Net:
    graph = nx.read_gexf(path) if path.suffix == ".gexf" else nx.read_graphml(path)
    return from_graph(graph.is_directed(), graph.nodes(data=True), graph.edges(data=True))


def python_igraph(path: Path) -> Net:
    graph = igraph.Graph.Read_GraphML(str(path))
    ids = graph.vs["id"]
    edges = ((ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es)
    return from_graph(
        graph.is_directed(), ((node["id"], node.attributes()) for node in graph.vs), edges
    )


def graphology_json(path: Path) -> Fields:
    return json.loads(
        subprocess.check_output(["node", f"{os.environ['SCRIPTS']}/graphology.cjs", path])
    )


def graphology(path: Path) -> Net:
    return from_graph(**graphology_json(path))


def graphviz_json(path: Path) -> Fields:
    done = subprocess.run(["neato", "-n2", "-Tjson", path], capture_output=True, check=True)
    assert not done.stderr, done.stderr
    return json.loads(done.stdout, strict=False)


def graphviz(path: Path) -> Net:
    """Labels and types are taken from the text that Graphviz would draw."""

    def drawn(item: Fields) -> str:
        steps = item.get("_ldraw_", [])
        return reveal("\n".join(step["text"] for step in steps if step["op"] == "T"))

    def attribute(text: str) -> str:
        plain = [part.replace("\\n", "\n") for part in text.split("\\\\")]
        return reveal("\\".join(plain).replace("&amp;", "&"))

    graph = graphviz_json(path)
    ids = [node["name"] for node in graph["objects"]]
    return net(
        graph["directed"],
        ((node["name"], drawn(node), attribute(node["cluster"])) for node in graph["objects"]),
        ((ids[edge["tail"]], ids[edge["head"]], drawn(edge)) for edge in graph.get("edges", [])),
    )


def tables(read: Callable[[Path], list[dict[str, Any]]]) -> Callable[[Path], Net]:
    """Makes a reader of a network from a reader of one table."""

    def read_both(path: Path) -> Net:
        stem, _, ending = path.name.partition(".")
        nodes, edges = read(path.with_name(f"{stem}.nodes.{ending}")), read(path)
        if ending.startswith("csv"):
            return net(
                all(row.get("Type") != "Undirected" for row in edges),
                ((row["ID"], unguard(row["Label"]), unguard(row["Partition"])) for row in nodes),
                ((row["Source"], row["Target"], unguard(row.get("kind") or "")) for row in edges),
            )
        is_arrow = ending == "arrow"
        schema = (pyarrow.feather if is_arrow else pyarrow.parquet).read_table(path).schema
        return net(
            schema.metadata[b"fiberlift.directed"] == b"true",
            ((row["id"], row["label"], row["cluster"]) for row in nodes),
            ((row["src"], row["dst"], row.get("kind", "")) for row in edges),
        )

    return read_both


def python_csv(path: Path) -> list[dict[str, Any]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def duckdb_rows(path: Path) -> list[dict[str, Any]]:
    is_text = ".csv" in path.suffixes
    rows = duckdb.read_csv(path, all_varchar=True) if is_text else duckdb.read_parquet(str(path))
    return [dict(zip(rows.columns, row, strict=True)) for row in rows.fetchall()]


READERS: dict[tuple[str, str], Callable[[Path], Net]] = {
    ("networkx", "graphml"): networkx,
    ("networkx", "graphml.gz"): networkx,
    ("networkx", "gexf"): networkx,
    ("igraph", "graphml"): python_igraph,
    ("graphology", "graphml"): graphology,
    ("graphology", "gexf"): graphology,
    ("graphviz", "dot"): graphviz,
    ("python", "csv"): tables(python_csv),
    ("pyarrow", "parquet"): tables(lambda path: pyarrow.parquet.read_table(path).to_pylist()),
    ("pyarrow", "arrow"): tables(lambda path: pyarrow.feather.read_table(path).to_pylist()),
    ("duckdb", "parquet"): tables(duckdb_rows),
    ("duckdb", "csv.gz"): tables(duckdb_rows),
    ("duckdb", "csv.zst"): tables(duckdb_rows),
    ("polars", "parquet"): tables(lambda path: pl.read_parquet(path).to_dicts()),
    ("polars", "arrow"): tables(lambda path: pl.read_ipc(path).to_dicts()),
    ("polars", "csv"): tables(lambda path: pl.read_csv(path, infer_schema=False).to_dicts()),
}
