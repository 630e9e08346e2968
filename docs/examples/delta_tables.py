"""A network as the Delta tables FOLDER/nodes and FOLDER/edges. Needs deltalake."""

import fiberlift as fl
from deltalake import DeltaTable, write_deltalake

PARTITIONS = {"nodes": "cluster", "edges": "dst_cluster"}


def write(net: fl.Network, folder: str) -> None:
    # Delta drops a schema's metadata, so the direction must be a column.
    for name, table in net.tables(edge_clusters=True, direction_column=True).items():
        write_deltalake(f"{folder}/{name}", table, partition_by=PARTITIONS[name])


def read(folder: str) -> fl.QuotientReport:
    return fl.quotient(DeltaTable(f"{folder}/edges"), node_table=DeltaTable(f"{folder}/nodes"))
