"""Expand a quotient on Spark, one part a task, into the Parquet tables OUT/nodes and OUT/edges.

    spark-submit spark_expand.py BINARY QUOTIENT OUT PARTS SEED [more flags of expand]

A part depends on nothing but its arguments, so Spark may retry a task freely.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import pyarrow as pa
from pyspark import SparkFiles
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import lit
from pyspark.sql.pandas.types import from_arrow_schema


def batches(command: list[str]) -> Iterator[pa.RecordBatch]:
    """The Arrow stream of one run. A run that fails raises, whatever it has printed so far."""
    with (
        tempfile.TemporaryFile() as messages,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=messages) as process,
    ):
        fault = None
        try:
            yield from pa.ipc.open_stream(process.stdout)
        except (pa.ArrowInvalid, OSError) as error:
            fault = error
        process.communicate()
        if process.returncode != 0 or fault:
            messages.seek(0)
            cause = messages.read().decode(errors="replace")
            raise RuntimeError(f"fiberlift ended with {process.returncode}: {cause}") from fault


def node_tables(edges: Path) -> list[Path]:
    """The files that fiberlift may read beside a quotient that is a table of edges."""
    parts = re.fullmatch(r"(.*?)((?:\.[^.]*)?(?:\.gz|\.zst)?)", edges.name, re.IGNORECASE)
    stem, ending = parts.groups() if parts else (edges.name, "")
    words = [("edge", "node"), ("Edge", "Node"), ("EDGE", "NODE")]
    stems = [f"{stem}.nodes", *(node.join(stem.rsplit(edge, 1)) for edge, node in words)]
    tables = {edges.with_name(other + ending) for other in stems if other != stem}
    return [table for table in tables if table.is_file()]


def table(
    spark: SparkSession, binary: Path, quotient: Path, flags: list[str], parts: int
) -> DataFrame:
    """The table that `flags` name. All files must have been added to Spark's context."""
    flags = [*flags, "--format", "arrow", "--quiet", "--threads", "1"]
    # One part in a billion billions is next to empty, but has the columns.
    probe = [str(binary), "expand", str(quotient), *flags, "--part", f"1/{10**18}"]
    printed = subprocess.run(probe, stdout=subprocess.PIPE, check=True).stdout
    schema = pa.ipc.open_stream(printed).schema

    def run(tasks: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        shipped = [SparkFiles.get(binary.name), "expand", SparkFiles.get(quotient.name)]
        moved = [
            SparkFiles.get(Path(flag).name) if before == "--node-table" else flag
            for before, flag in pairwise(["", *flags])
        ]
        for task in tasks:
            for part in task["id"].to_pylist():
                yield from batches([*shipped, *moved, "--part", f"{part}/{parts}"])

    numbers = spark.range(1, parts + 1, numPartitions=parts)
    rows = numbers.mapInArrow(run, from_arrow_schema(schema))
    # Spark drops a file's metadata, so the direction becomes a column that fiberlift also reads.
    if "src" in schema.names and schema.metadata[b"fiberlift.directed"] == b"false":
        return rows.withColumn("type", lit("Undirected"))
    return rows


def main() -> None:
    if len(sys.argv) < 6:
        sys.exit(__doc__)
    binary, quotient = (Path(path).absolute() for path in sys.argv[1:3])
    out, parts, seed, *flags = sys.argv[3:]
    spark = SparkSession.builder.appName("fiberlift").getOrCreate()
    flags = [word for flag in flags for word in re.split("(?<=^--node-table)=", flag)]
    named = [Path(path).absolute() for flag, path in pairwise(flags) if flag == "--node-table"]
    for file in {binary, quotient, *(named or node_tables(quotient))}:
        spark.sparkContext.addFile(str(file), recursive=file.is_dir())
    for name in ("nodes", "edges"):
        rows = table(spark, binary, quotient, [*flags, "--seed", seed, "--table", name], int(parts))
        rows.write.parquet(f"{out}/{name}")


if __name__ == "__main__":
    main()
