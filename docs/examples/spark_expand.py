"""Expand a quotient on Spark, one part a task, into the Parquet tables OUT/nodes and OUT/edges.

    spark-submit spark_expand.py QUOTIENT OUT PARTS SEED SCALE
    spark-submit spark_expand.py --dataset QUOTIENT OUT PARTS SEED SCALE
    spark-submit spark_expand.py --verify OUT TASKS

In the first form Spark writes the tables. With --dataset each task writes its part as the command
line does, and --verify checks such a dataset. For those two, all executors must see the folder OUT.

The network travels to the executors as its quotient and seed, so Spark may retry a task freely.
"""

import os
import sys
from collections.abc import Iterator

import fiberlift as fl
import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import lit
from pyspark.sql.pandas.types import from_arrow_schema


def data_frame(spark: SparkSession, table: fl.Table, parts: int) -> DataFrame:
    def draw(tasks: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for task in tasks:
            for part in task["id"].to_pylist():
                yield from pa.RecordBatchReader.from_stream(table.part(part, parts))

    numbers = spark.range(1, parts + 1, numPartitions=parts)
    return numbers.mapInArrow(draw, from_arrow_schema(pa.schema(table)))


def write(spark: SparkSession, net: fl.Network, out: str, parts: int) -> None:
    data_frame(spark, net.nodes, parts).write.parquet(f"{out}/nodes")
    edges = data_frame(spark, net.edges, parts)
    # Spark drops a file's metadata, so the direction becomes a column that fiberlift also reads.
    edges = edges if net.directed else edges.withColumn("type", lit("Undirected"))
    edges.write.parquet(f"{out}/edges")


def write_dataset(spark: SparkSession, net: fl.Network, out: str, parts: int) -> None:
    folder = os.path.abspath(out) + "/"

    def write_part(part: int) -> None:
        net.write(folder, format="parquet", part=(part, parts))

    spark.sparkContext.parallelize(range(1, parts + 1), parts).foreach(write_part)


def verify(spark: SparkSession, out: str, tasks: int) -> list[fl.VerifyReport]:
    """A report for each share of the dataset, which is sound if all of them are true."""
    folder = os.path.abspath(out)
    shares = spark.sparkContext.parallelize(range(1, tasks + 1), tasks)
    return shares.map(lambda share: fl.verify(folder, part=(share, tasks))).collect()


def main() -> None:
    session = SparkSession.builder.appName("fiberlift")
    match sys.argv[1:]:
        case ["--verify", out, tasks]:
            reports = verify(session.getOrCreate(), out, int(tasks))
            if not all(reports):
                sys.exit("\n".join(f"{r.verdict}: {r.reason}" for r in reports if not r))
            print(f"yes: {sum(report.edges for report in reports):,} edges")
        case [*flags, quotient, out, parts, seed, scale] if flags in ([], ["--dataset"]):
            net = fl.expand(quotient, seed=int(seed), scale=int(scale))
            (write_dataset if flags else write)(session.getOrCreate(), net, out, int(parts))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
