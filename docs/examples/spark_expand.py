"""Expand a quotient on Spark, one part a task, into the Parquet tables OUT/nodes and OUT/edges.

    spark-submit spark_expand.py QUOTIENT OUT PARTS SEED SCALE

The network travels to the executors as its quotient and seed, so Spark may retry a task freely.
"""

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


def main() -> None:
    if len(sys.argv) != 6:
        sys.exit(__doc__)
    quotient, out, parts, seed, scale = sys.argv[1:]
    net = fl.expand(quotient, seed=int(seed), scale=int(scale))
    write(SparkSession.builder.appName("fiberlift").getOrCreate(), net, out, int(parts))


if __name__ == "__main__":
    main()
