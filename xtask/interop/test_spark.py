"""The Spark example on a real local Spark."""

import os
import runpy
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import fiberlift as fl
import polars as pl
import pytest
import tomllib
from common import ROOT, fiberlift
from lakes import ODD_NAMES, ring_of, sorted_rows
from pyspark.sql import SparkSession

QUOTIENT = ROOT / "docs/examples/ten-clusters.toml"
EXAMPLE = ROOT / "docs/examples/spark_expand.py"
os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")


def submit(folder: Path, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    tools = Path(sys.executable).parent
    settings = ["--master=local[2]", "--conf=spark.ui.enabled=false"]
    return subprocess.run(
        [tools / "spark-submit", *settings, EXAMPLE, *arguments],
        env={**os.environ, "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"},
        cwd=folder,
        capture_output=True,
        text=True,
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """`spark/` as the job writes it, and `single/` as the command line does."""
    folder = tmp_path_factory.mktemp("spark")
    done = submit(folder, QUOTIENT, "spark", "5", "7", "8")
    assert done.returncode == 0, done.stdout + done.stderr
    fiberlift(
        "expand", QUOTIENT, "--seed=7", "--scale=8", "--format=parquet", f"-o{folder}/single/"
    )
    return folder


@pytest.fixture(scope="module")
def spark() -> Iterator[SparkSession]:
    session = SparkSession.builder.master("local[2,3]").config("spark.ui.enabled", False)
    with session.getOrCreate() as running:
        yield running


def rows(table: Path) -> pl.DataFrame:
    return pl.read_parquet(table / "*.parquet")


@pytest.mark.parametrize("table", ["nodes", "edges"])
def test_the_job_equals_a_single_run_counted_from_0(folder: Path, table: str) -> None:
    found = rows(folder / "spark" / table)
    single = rows(folder / "single" / table).select(found.columns).cast(pl.Int64)
    assert found.equals(single - 1)


def test_we_read_what_spark_wrote(folder: Path) -> None:
    assert fiberlift("verify", folder / "spark", QUOTIENT, "--scale=8").startswith("yes")


def test_the_direction_is_kept(spark: SparkSession, tmp_path: Path) -> None:
    net = fl.expand([[2, 1], [1, 0]], 40, undirected=True, symmetry="orbits")
    runpy.run_path(str(EXAMPLE))["write"](spark, net, str(tmp_path), 3)
    found = fl.quotient(tmp_path)
    assert (found.directed, found.edges, found.quotient) == (False, 80, net.quotient)


def test_a_retried_task_leaves_no_trace(spark: SparkSession, tmp_path: Path) -> None:
    edges, marker = fl.expand(QUOTIENT, seed=1, scale=4).edges, tmp_path / "failed"

    def fail_once(batches: Iterator[object]) -> Iterator[object]:
        for number, batch in enumerate(batches):
            if number == 1 and not marker.exists():
                marker.touch()
                raise RuntimeError("the node went away")
            yield batch

    table = runpy.run_path(str(EXAMPLE))["data_frame"](spark, edges, 3)
    table.mapInArrow(fail_once, table.schema).write.parquet(str(tmp_path / "edges"))
    assert marker.exists() and rows(tmp_path / "edges").equals(pl.DataFrame(edges))


@pytest.mark.parametrize("writer", ["spark", "single"])
def test_spark_sql_counts_the_inputs(spark: SparkSession, folder: Path, writer: str) -> None:
    for table in ("nodes", "edges"):
        spark.read.parquet(str(folder / writer / table)).createOrReplaceTempView(table)
    found = spark.sql("""
        SELECT receiver, sender, inputs, count(*) FROM (
            SELECT r.cluster AS receiver, s.cluster AS sender, count(*) AS inputs
            FROM edges JOIN nodes r ON dst = r.id JOIN nodes s ON src = s.id
            GROUP BY dst, r.cluster, s.cluster
        ) GROUP BY receiver, sender, inputs
    """)
    quotient = tomllib.loads(QUOTIENT.read_text())
    shift = int(writer == "spark")
    assert {(int(to) + shift, int(by) + shift, *rest) for to, by, *rest in found.collect()} == {
        (receiver, sender, count, 8 * quotient["sizes"][receiver - 1])
        for receiver, row in enumerate(quotient["matrix"], 1)
        for sender, count in enumerate(row, 1)
        if count
    }


def test_tasks_write_a_dataset_and_verify_it(spark: SparkSession, folder: Path) -> None:
    done = submit(folder, "--dataset", QUOTIENT, "dataset", "5", "7", "8")
    assert done.returncode == 0, done.stdout + done.stderr
    edges = rows(folder / "dataset/edges")
    assert edges.equals(rows(folder / "single/edges"))
    reports = runpy.run_path(str(EXAMPLE))["verify"](spark, str(folder / "dataset"), 3)
    assert all(reports) and sum(report.edges for report in reports) == len(edges)

    [part] = (folder / "dataset/edges").glob("part-00004-*")
    pl.read_parquet(part).slice(1).write_parquet(part)
    done = submit(folder, "--verify", "dataset", "5")
    assert done.returncode == 1 and (done.stdout + done.stderr).count("no: node ") == 1


def test_spark_reads_the_folders_of_clusters(spark: SparkSession, tmp_path: Path) -> None:
    net = ring_of(ODD_NAMES, tmp_path)
    net.write(f"{tmp_path}/", format="parquet", edge_clusters=True, partition_by="cluster")
    for name, table in net.tables(edge_clusters=True).items():
        found = spark.read.parquet(str(tmp_path / name)).toArrow()
        assert sorted_rows(found) == sorted_rows(table)
