"""The digest against a second implementation, written from its definition in `docs/method.md`."""

import hashlib
import math
import random
import struct
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

import fiberlift as fl
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

pytestmark = pytest.mark.filterwarnings("ignore::fiberlift.FiberliftWarning")

Label = tuple[bool, bytes, float]
Row = Counter[tuple[int, Label]]
"""How many edges come from each sender with each label."""


def rounded(total: float) -> float:
    fraction, exponent = math.frexp(abs(total))
    return math.copysign(math.ldexp(math.floor(fraction * 2**30 + 0.5), exponent - 30), total)


def row_of(
    graph: nx.MultiDiGraph, node: int, cluster_of: dict[int, int], options: dict[str, Any]
) -> Row:
    direction = options.get("direction", "in")
    inputs = [(other, False, edge) for other, _, edge in graph.in_edges(node, data=True)]
    outputs = [
        (other, direction == "both", edge) for _, other, edge in graph.out_edges(node, data=True)
    ]
    links = defaultdict(list)
    for other, is_output, edge in {"in": inputs, "out": outputs, "both": inputs + outputs}[
        direction
    ]:
        if not (options.get("laplacian") and cluster_of[other] == cluster_of[node]):
            links[cluster_of[other], is_output, edge.get("kind", "").encode()].append(edge)
    row: Row = Counter()
    for (sender, is_output, kind), edges in links.items():
        if not options.get("weighted"):
            row[sender, (is_output, kind, 0.0)] = len(edges)
        elif total := math.fsum(edge["weight"] for edge in edges):
            row[sender, (is_output, kind, rounded(total))] = 1
    return row


def places(keys: list[Any]) -> list[int]:
    return [sum(other < key for other in keys) for key in keys]


def by_place(row: Row, place: list[int], labels: list[Label]) -> Counter[tuple[int, int]]:
    counts: Counter[tuple[int, int]] = Counter()
    for (sender, label), count in row.items():
        counts[place[sender], labels.index(label)] += count
    return counts


def numbers(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}I", *values)


def text(value: bytes) -> bytes:
    return numbers(len(value)) + value


def by_definition(
    graph: nx.MultiDiGraph, clusters: list[list[int]], options: dict[str, Any]
) -> tuple[list[int], str]:
    """The canonical number of each cluster, and the digest."""
    depth = options.get("depth")
    cluster_of = {node: cluster for cluster, members in enumerate(clusters) for node in members}
    # Any member will do, and fiberlift takes the first.
    members = [members[-1] for members in clusters]
    rows = [Counter() if depth == 0 else row_of(graph, m, cluster_of, options) for m in members]
    starts = [
        "\x1f".join(str(graph.nodes[m][column]) for column in options.get("start", [])).encode()
        for m in members
    ]
    labels = sorted({label for row in rows for _, label in row})
    columns = [(place, label) for place in range(len(rows)) for label in range(len(labels))]

    place = earlier = places(starts)
    for _ in range(len(rows) + 1 if depth is None else depth):
        earlier = place
        counts = [by_place(row, earlier, labels) for row in rows]
        vectors = [[of_row[column] for column in columns] for of_row in counts]
        place = places(list(zip(earlier, vectors, strict=True)))
    assert sorted(place) == list(range(len(rows)))

    data = bytes([depth != 0, options.get("laplacian", False)]) + numbers(len(labels))
    for is_output, kind, total in labels:
        data += bytes([is_output]) + text(kind) + struct.pack("<d", total)
    for cluster in sorted(range(len(rows)), key=place.__getitem__):
        entries = sorted(by_place(rows[cluster], earlier, labels).items())
        data += text(starts[cluster]) + numbers(earlier[cluster], len(entries))
        data += b"".join(numbers(*column, count) for column, count in entries)
    return place, hashlib.sha256(data).hexdigest()[:32]


def random_lift(draw: random.Random) -> nx.MultiDiGraph:
    """Up to three members for each cluster of a random quotient, in a random order."""
    count = draw.randint(2, 14)
    ids = iter(draw.sample(range(3 * count), 3 * count))
    clusters = [[next(ids) for _ in range(draw.randint(1, 3))] for _ in range(count)]
    kinds = draw.choice([[None], ["+"], ["é", "z", "Z", "10", "9"], ["b", "a"]])
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(sorted(node for members in clusters for node in members))
    for members in clusters:
        start = {"side": draw.choice(["left", "Right"]), "level": draw.choice([9, 10, 10, -0.5])}
        nx.set_node_attributes(graph, dict.fromkeys(members, start))
    # Long chains take many rounds, which fiberlift does in another way than the first few.
    is_chain = draw.random() < 0.4
    links = [(at, at + step) for at in range(count) for step in (1, -1)] if is_chain else []
    extra = draw.randint(1, 2 if is_chain else 3 * count)
    links += [(draw.randrange(count), draw.randrange(count)) for _ in range(extra)]
    for sender, receiver in links:
        kind = kinds[0] if is_chain else draw.choice(kinds)
        edge = {"weight": 0.1 if is_chain else draw.choice([0.1, 1 / 3, 2.0, -2.0])}
        edge |= {} if kind is None else {"kind": kind}
        for node in clusters[receiver % count]:
            graph.add_edge(draw.choice(clusters[sender % count]), node, **edge)
    return graph


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"start": ["side", "level"]},
        {"depth": 0, "start": ["level"]},
        {"depth": 1},
        {"depth": 2, "start": ["side"]},
        {"depth": 3, "direction": "both"},
        {"direction": "out"},
        {"direction": "both"},
        {"laplacian": True, "start": ["side"]},
        {"weighted": True},
        {"weighted": True, "direction": "both"},
        {"weighted": True, "laplacian": True, "start": ["level"]},
    ],
    ids=str,
)
def test_numbers_and_digests_are_as_the_manual_defines_them(options: dict[str, Any]) -> None:
    for seed in range(100):
        graph = random_lift(random.Random(seed))
        usual = fl.quotient(graph, **options)
        canonical = fl.quotient(graph, canonical=True, **options)
        place, digest = by_definition(graph, usual.groups(), options)
        assert usual.digest == canonical.digest == digest, seed
        assert [canonical.groups()[number] for number in place] == usual.groups(), seed


def classes(keys: Iterable[Hashable]) -> set[frozenset[int]]:
    found = defaultdict(set)
    for index, key in enumerate(keys):
        found[key].add(index)
    return set(map(frozenset, found.values()))


def test_digest_and_sizes_tell_apart_what_weisfeiler_leman_does() -> None:
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 7]
    reports = [fl.quotient(graph, canonical=True) for graph in graphs]
    ours = classes((found.digest, tuple(found.quotient.sizes)) for found in reports)
    assert (len(graphs), len(ours)) == (1044, 1022)
    for graph in graphs:
        nx.set_node_attributes(graph, "", "start")
    hashes = (nx.weisfeiler_lehman_graph_hash(g, node_attr="start", iterations=7) for g in graphs)
    assert ours == classes(hashes)


def test_starting_values_count_alike_in_every_container() -> None:
    path, values = nx.path_graph(4), [2, 0.5, 2, 7]

    def digest(start: Any) -> str:
        return fl.quotient(path, start=start).digest

    nx.set_node_attributes(path, dict(enumerate(values)), "x")
    forms = ["x", values, np.array(values), np.array(values, np.float32)[:, None]]
    forms += [dict(enumerate(values)), scipy.sparse.csr_array(np.array(values)[:, None])]
    assert [digest(form) for form in forms] == [digest("x")] * len(forms)
    rows = np.array([[0, 1], [3, 0], [0, 1], [0, 0]])
    forms = [rows.tolist(), rows.astype(np.float32), scipy.sparse.csr_array(rows), rows[::-1]]
    assert [digest(form) for form in forms] == [digest(rows)] * len(forms)
    assert len({digest("x"), digest(rows), digest(2 * rows), digest(rows[:, ::-1])}) == 4


@pytest.mark.parametrize(
    "options",
    [
        {"sources": "distinct"},
        {"approximate": True},
        {"depth": 1, "weighted": True},
        {"depth": 1, "laplacian": True},
    ],
    ids=str,
)
def test_without_a_canonical_order_there_is_no_digest(options: dict[str, Any]) -> None:
    club = nx.karate_club_graph()
    assert fl.quotient(club, **options).digest is None
    with pytest.raises(fl.InputError, match="canonical"):
        fl.quotient(club, canonical=True, **options)
