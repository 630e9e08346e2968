"""A network as the Parquet tables BUCKET/PREFIX/nodes and BUCKET/PREFIX/edges. Needs pyarrow."""

import fiberlift as fl
import pyarrow as pa
import pyarrow.dataset as ds
from pyarrow.fs import S3FileSystem

# Lake engines work best with row groups of about this size.
ROWS_PER_GROUP = 1_000_000


def write(net: fl.Network, s3: S3FileSystem, prefix: str) -> None:
    # Most engines pass over a file's metadata, so the direction is also a column.
    for name, table in net.tables(edge_clusters=True, direction_column=True).items():
        ds.write_dataset(
            pa.RecordBatchReader.from_stream(table),
            f"{prefix}/{name}",
            filesystem=s3,
            format="parquet",
            min_rows_per_group=ROWS_PER_GROUP,
            max_rows_per_file=100 * ROWS_PER_GROUP,
        )


def read(s3: S3FileSystem, prefix: str) -> fl.QuotientReport:
    nodes, edges = (ds.dataset(f"{prefix}/{name}", filesystem=s3) for name in ("nodes", "edges"))
    return fl.quotient(edges, node_table=nodes)
