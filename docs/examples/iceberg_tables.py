"""A network as the Iceberg tables NAMESPACE.nodes and NAMESPACE.edges. Needs pyiceberg."""

import fiberlift as fl
import pyarrow as pa
from pyiceberg.catalog import Catalog

# A part is held in memory while it is written.
ROWS_PER_PART = 10_000_000


def write(net: fl.Network, catalog: Catalog, namespace: str) -> None:
    catalog.create_namespace_if_not_exists(namespace)
    # Iceberg drops a schema's metadata, so the direction must be a column.
    for name, table in net.tables(edge_clusters=True, direction_column=True).items():
        parts = len(table) // ROWS_PER_PART + 1
        with catalog.create_table_transaction((namespace, name), pa.schema(table)) as transaction:
            for part in range(1, parts + 1):
                transaction.append(pa.table(table.part(part, parts)))


def read(catalog: Catalog, namespace: str) -> fl.QuotientReport:
    nodes, edges = (catalog.load_table((namespace, name)).scan() for name in ("nodes", "edges"))
    return fl.quotient(edges.to_arrow_batch_reader(), node_table=nodes.to_arrow_batch_reader())
