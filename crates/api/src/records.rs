//! A plain table, in the form that formats can write.

use std::ops::Range;
use std::path::PathBuf;

use fiberlift_core::{Column, Edges, Member, Network, Quotient};
use fiberlift_io::{Output, Shape, Table, Writing};

use crate::context::Run;
use crate::writer::Writer;
use crate::{Error, Result};

/// Rows as nodes without edges, of which only the attributes are written.
pub(crate) struct Records {
    rows: [u64; 1],
    columns: Vec<Column>,
    quotient: Quotient,
}

/// Refuses outputs that cannot hold a table. `option` is the one that named them.
pub(crate) fn require_tables(option: &str, outputs: &[Output]) -> Result<()> {
    match outputs.iter().map(Output::format).find(|format| format.shape != Shape::Tables) {
        Some(format) => Err(Error::refused(format!(
            "`{option}` needs a format of tables, such as csv, but {} is none",
            format.name
        ))),
        None => Ok(()),
    }
}

impl Records {
    pub(crate) fn new(rows: usize, columns: Vec<Column>) -> Result<Self> {
        Ok(Self { rows: [rows as u64], columns, quotient: Quotient::from_matrix(&[[0]])? })
    }

    pub(crate) fn write(
        &self,
        run: &mut Run,
        inputs: &[PathBuf],
        outputs: &[Output],
        mut writing: Writing,
    ) -> Result<Vec<PathBuf>> {
        (writing.table, writing.only_attributes) = (Some(Table::Nodes), true);
        let mut writer = Writer::new(run, inputs, 1);
        writer.write(run, self, outputs, &writing)?;
        writer.commit(run)
    }
}

impl Network for Records {
    fn node_count(&self) -> u64 {
        self.rows[0]
    }

    fn edges_before(&self, _: u64) -> u64 {
        0
    }

    fn edges(&self, nodes: Range<u64>, edges: &mut Edges) {
        edges.restart(nodes.start);
    }

    fn quotient(&self) -> &Quotient {
        &self.quotient
    }

    fn sizes(&self) -> &[u64] {
        &self.rows
    }

    fn member(&self, rank: u64) -> Member {
        Member { cluster: 0, rank }
    }

    fn node_attributes(&self) -> &[Column] {
        &self.columns
    }
}
