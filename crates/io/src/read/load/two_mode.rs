//! A matrix whose rows and columns are two sets of nodes, such as plants and their visitors.

use foldhash::{HashMap, HashSet};

use crate::{Attributes, Error, Loader, MatrixRows, Purpose, Result};

impl Loader<'_> {
    /// Whether the rows and the columns of a matrix are to be two sets of nodes.
    #[doc(hidden)]
    pub fn is_two_mode(&self) -> bool {
        self.reading().two_mode && self.purpose() == Purpose::Network
    }

    /// Fails unless a matrix of this shape, without names, can be read.
    #[doc(hidden)]
    pub fn require_shape(&self, rows: u64, columns: u64) -> Result<()> {
        if rows == columns || self.is_two_mode() {
            return Ok(());
        }
        let hint = match self.purpose() {
            Purpose::Network => ", unless `two_mode` takes them for two sets of nodes",
            Purpose::Quotient => "",
        };
        Err(Error::invalid(format!(
            "the matrix has {rows} rows and {columns} columns, but must be square{hint}"
        )))
    }

    /// Gives the ids of a matrix's rows and of its columns, where those are not simply all nodes.
    #[doc(hidden)]
    pub fn expect_sides<Id: ToString>(
        &mut self,
        rows: impl IntoIterator<Item = Id>,
        columns: impl IntoIterator<Item = Id>,
    ) -> Result<()> {
        if self.is_two_mode() {
            let mut code = |id: Id| self.code(&id.to_string());
            let rows = rows.into_iter().map(&mut code).collect::<Result<_>>()?;
            let columns = columns.into_iter().map(&mut code).collect::<Result<_>>()?;
            self.sides = Some([rows, columns]);
        }
        Ok(())
    }

    /// Obeys `two_mode` once the edges are read. Where a row and a column share an id, all nodes
    /// are renamed, as `row a` and `column a`.
    pub(crate) fn separate_modes(&mut self) -> Result<()> {
        if !self.reading().two_mode {
            return Ok(());
        }
        if !self.is_two_mode() || !self.is_matrix {
            self.warn(
                "`two_mode` has no effect, since this is not read as the matrix of a network",
            );
            return Ok(());
        }
        self.settle_waiting()?;
        let all_nodes = || [self.nodes.declared.clone(), self.nodes.declared.clone()];
        let [rows, columns] = self.sides.clone().unwrap_or_else(all_nodes);
        let row_set: HashSet<u32> = rows.iter().copied().collect();
        if !columns.iter().any(|column| row_set.contains(column)) {
            return Ok(());
        }
        // A symmetric matrix may have been given by one triangle.
        self.edges.mirror_undirected();
        self.is_undirected = false;
        let shared = std::mem::take(&mut self.nodes);
        if !shared.clusters.is_empty() {
            self.note("`two_mode` makes new nodes, so the file's clusters are not used");
        }
        let labels = shared.labelled.iter().copied().zip(shared.labels.iter()).collect();
        let of_row = self.declare_side("row", &rows, &labels)?;
        let of_column = self.declare_side("column", &columns, &labels)?;
        let [of_target, of_source] = match self.matrix_rows {
            MatrixRows::Receivers => [of_row, of_column],
            MatrixRows::Senders => [of_column, of_row],
        };
        for (ends, renamed) in
            [(&mut self.edges.targets, of_target), (&mut self.edges.sources, of_source)]
        {
            ends.iter_mut().for_each(|end| *end = renamed.get(end).copied().unwrap_or(*end));
        }
        Ok(())
    }

    /// Declares a new node for each code, and returns the new codes by the old.
    fn declare_side(
        &mut self,
        side: &str,
        codes: &[u32],
        labels: &HashMap<u32, &str>,
    ) -> Result<HashMap<u32, u32>> {
        let mut renamed = HashMap::default();
        let mut attributes = Attributes::default();
        for &code in codes {
            self.expect(1, 0)?;
            attributes.clear();
            if let Some(label) = labels.get(&code) {
                attributes.push("label", &format!("{side} {label}"));
            }
            let id = format!("{side} {}", self.ids.text(code));
            self.node(&id, &attributes)?;
            renamed.insert(code, self.code(&id)?);
        }
        Ok(renamed)
    }
}
