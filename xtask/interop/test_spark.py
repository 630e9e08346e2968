"""The Spark example on a real local Spark."""

import os
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

import polars as pl
import pytest
from common import BINARY, ROOT, fiberlift
from pyspark.sql import SparkSession

QUOTIENT = ROOT / "xtask/bench/ten-clusters.toml"
os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")


def submit(
    binary: object, out: Path, attempts: int, quotient: Path = QUOTIENT, *flags: str
) -> subprocess.CompletedProcess[str]:
    tools = Path(sys.executable).parent
    settings = [f"--master=local[2,{attempts}]", "--conf=spark.ui.enabled=false"]
    job = [ROOT / "docs/examples/spark_expand.py", binary, quotient, out, 5, 7, "--scale=8", *flags]
    return subprocess.run(
        [tools / "spark-submit", *settings, *map(str, job)],
        env={**os.environ, "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"},
        cwd=out.parent,
        capture_output=True,
        text=True,
    )


def failing_once(folder: Path) -> Path:
    """A binary whose first run of the third part of the edges dies after some of its output."""
    script = folder / "fails-once"
    script.write_text(f"""#!/bin/sh
case "$*" in *edges*3/5*)
  if mkdir '{folder}/failed'; then
    '{BINARY}' "$@" | head -c 2000000; echo 'the node went away' >&2; exit 9
  fi
esac
exec '{BINARY}' "$@"
""")
    script.chmod(0o755)
    return script


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """`spark/` as the job writes it, and `single/` as one process does."""
    folder = tmp_path_factory.mktemp("spark")
    done = submit(BINARY, folder / "spark", attempts=1)
    assert done.returncode == 0, done.stdout + done.stderr
    fiberlift(
        "expand", QUOTIENT, "--seed=7", "--scale=8", "--format=parquet", f"-o{folder}/single/"
    )
    return folder


@pytest.fixture(scope="module")
def spark() -> Iterator[SparkSession]:
    session = SparkSession.builder.master("local[2]").config("spark.ui.enabled", False)
    with session.getOrCreate() as running:
        yield running


def rows(table: Path) -> pl.DataFrame:
    return pl.read_parquet(table / "*.parquet")


@pytest.mark.parametrize("table", ["nodes", "edges"])
def test_the_job_equals_a_single_run(folder: Path, table: str) -> None:
    assert rows(folder / "spark" / table).equals(rows(folder / "single" / table))


def test_we_read_what_spark_wrote(folder: Path) -> None:
    assert fiberlift("verify", folder / "spark", QUOTIENT, "--scale=8").startswith("yes")


def test_the_node_table_is_shipped_and_the_direction_kept(tmp_path: Path) -> None:
    quotient = tmp_path / "q.csv"
    quotient.write_text("source,target,count\na,a,2\na,b,1\nb,a,1\n")
    (tmp_path / "q.nodes.csv").write_text("id,cluster_size\nb,5\na,5\nalone,3\n")
    done = submit(BINARY, tmp_path / "out", 1, quotient, "--undirected", "--symmetry=orbits")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "104 nodes and 80 edges" in fiberlift("verify", tmp_path / "out", quotient, "--scale=8")


def test_a_failed_task_is_loud(tmp_path: Path) -> None:
    done = submit(failing_once(tmp_path), tmp_path / "out", attempts=1)
    assert done.returncode != 0 and "the node went away" in done.stdout + done.stderr


def test_a_retried_task_leaves_no_trace(folder: Path, tmp_path: Path) -> None:
    done = submit(failing_once(tmp_path), tmp_path / "out", attempts=2)
    assert done.returncode == 0 and (tmp_path / "failed").exists(), done.stdout + done.stderr
    assert rows(tmp_path / "out/edges").equals(rows(folder / "single/edges"))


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
    assert set(map(tuple, found.collect())) == {
        (str(receiver), str(sender), count, 8 * quotient["sizes"][receiver - 1])
        for receiver, row in enumerate(quotient["matrix"], 1)
        for sender, count in enumerate(row, 1)
        if count
    }
