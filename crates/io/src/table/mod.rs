//! Tables: text cut into rows, and what columns mean.

mod blocks;
pub(crate) mod columns;
mod ends;
mod integer_rows;
mod pairs;
mod plain_rows;
pub(crate) mod row;
pub(crate) mod rows;
mod sniff;
mod taken;
mod words;
