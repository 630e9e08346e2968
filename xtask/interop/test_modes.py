"""igraph confirms connectivity and orbits."""

from pathlib import Path

import igraph
import pytest
from common import fiberlift


def expand(folder: Path, matrix: str, flags: str) -> igraph.Graph:
    fiberlift("expand", "--matrix", matrix, *flags.split(), "-o", folder / "net.graphml")
    graph = igraph.Graph.Read_GraphML(str(folder / "net.graphml"))
    assert graph.is_simple() and graph.is_directed() == ("--undirected" not in flags)
    rows = [[int(count) for count in row.split()] for row in matrix.split(";")]
    clusters = [int(name) - 1 for name in graph.vs["cluster"]]
    for node, cluster in enumerate(clusters):
        senders = [clusters[parent] for parent in graph.neighbors(node, "in")]
        assert [senders.count(sender) for sender in range(len(rows))] == rows[cluster]
    return graph


@pytest.mark.parametrize(
    ("matrix", "flags", "mode"),
    [
        ("1", "--sizes 5000", "strong"),
        ("0 0; 2 0", "--sizes 2000,2000", "weak"),
        ("0 3 2; 2 0 1; 0 1 0", "--sizes 3000", "strong"),
        ("0 1; 1 0", "--sizes 700,900", "weak"),
        ("2", "--sizes 4000 --undirected", "weak"),
        ("0 1; 2 2", "--sizes 4000,2000 --undirected", "weak"),
    ],
)
def test_connected(tmp_path: Path, matrix: str, flags: str, mode: str) -> None:
    assert not expand(tmp_path, matrix, f"{flags} --seed 2").is_connected(mode)
    assert expand(tmp_path, matrix, f"{flags} --seed 2 --connected {mode}").is_connected(mode)


def orbits(graph: igraph.Graph) -> set[frozenset[int]]:
    moves = [move for mapping in graph.automorphism_group() for move in enumerate(mapping)]
    return set(map(frozenset, igraph.Graph(graph.vcount(), moves).connected_components()))


@pytest.mark.parametrize(
    ("matrix", "flags"),
    [
        ("0 3 2; 2 0 1; 0 1 0", ""),
        ("0 3 2; 2 0 1; 0 1 0", "--sizes 24"),
        ("0 0 0; 1 2 0; 0 1 0", "--sizes 6,12,36"),
        ("3 1; 2 0", "--sizes 40,20 --undirected"),
        ("0 2 0; 3 1 1; 0 2 2", "--undirected"),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_clusters_are_the_orbits(tmp_path: Path, matrix: str, flags: str, seed: int) -> None:
    graph = expand(tmp_path, matrix, f"{flags} --seed {seed} --symmetry orbits --strict")
    clusters = igraph.VertexClustering.FromAttribute(graph, "cluster")
    assert orbits(graph) == set(map(frozenset, clusters))


def test_a_plain_expansion_has_smaller_orbits(tmp_path: Path) -> None:
    assert len(orbits(expand(tmp_path, "0 3 2; 2 0 1; 0 1 0", "--sizes 24 --seed 0"))) > 3
