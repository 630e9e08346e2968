"""Expand a quotient on Spark, one part a task, into the Parquet tables OUT/nodes and OUT/edges.

    spark-submit spark_expand.py BINARY QUOTIENT OUT PARTS SEED [more flags of expand]

A part depends on nothing but its arguments, so Spark may retry a task freely.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
from pyspark import SparkFiles
from pyspark.sql import DataFrame, SparkSession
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


def table(
    spark: SparkSession, binary: Path, quotient: Path, flags: list[str], parts: int
) -> DataFrame:
    """The table that `flags` name. Both files must have been added to Spark's context."""
    flags = [*flags, "--format", "arrow", "--quiet", "--threads", "1"]
    # One part in a billion billions is next to empty, but has the columns.
    probe = [str(binary), "expand", str(quotient), *flags, "--part", f"1/{10**18}"]
    printed = subprocess.run(probe, stdout=subprocess.PIPE, check=True).stdout
    schema = from_arrow_schema(pa.ipc.open_stream(printed).schema)

    def run(tasks: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        shipped = [SparkFiles.get(binary.name), "expand", SparkFiles.get(quotient.name)]
        for task in tasks:
            for part in task["id"].to_pylist():
                yield from batches([*shipped, *flags, "--part", f"{part}/{parts}"])

    return spark.range(1, parts + 1, numPartitions=parts).mapInArrow(run, schema)


def main() -> None:
    if len(sys.argv) < 6:
        sys.exit(__doc__)
    binary, quotient = (Path(path).absolute() for path in sys.argv[1:3])
    out, parts, seed, *flags = sys.argv[3:]
    spark = SparkSession.builder.appName("fiberlift").getOrCreate()
    for file in (binary, quotient):
        spark.sparkContext.addFile(str(file))
    for name in ("nodes", "edges"):
        rows = table(spark, binary, quotient, [*flags, "--seed", seed, "--table", name], int(parts))
        rows.write.parquet(f"{out}/{name}")


if __name__ == "__main__":
    main()
