//! Tables: text cut into rows, and what columns mean.

mod blocks;
mod choice;
pub(crate) mod columns;
mod cytoscape;
mod ends;
pub(crate) mod integer_rows;
pub(crate) mod neo4j;
mod node_ids;
pub(crate) mod numeric_ids;
mod pairs;
mod plain_rows;
mod profile;
pub(crate) mod row;
pub(crate) mod rows;
pub(crate) mod runs;
mod sniff;
mod taken;
mod words;
