use crate::Labels;

/// What the values of a [`Column`] are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueType {
    /// Any text.
    #[default]
    Text,
    /// Whole numbers that fit an `i64`.
    Integer,
    /// Numbers that parse as an `f64`.
    Real,
    /// `true` and `false`.
    Boolean,
}

/// An attribute of nodes or of edges. Values are kept as text, so they come back as they were
/// spelled, and rows without one cost nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    name: String,
    value_type: ValueType,
    /// The row of each value, ascending.
    rows: Vec<u32>,
    values: Labels,
}

impl Column {
    /// A column from one cell for each row. An empty cell has no value.
    pub fn new(
        name: impl Into<String>,
        value_type: ValueType,
        cells: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        let (mut rows, mut values) = (Vec::new(), Labels::default());
        for (row, cell) in (0..).zip(cells).filter(|(_, cell)| !cell.as_ref().is_empty()) {
            rows.push(row);
            values.push(cell.as_ref());
        }
        Column { name: name.into(), value_type, rows, values }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its values are.
    pub fn value_type(&self) -> ValueType {
        self.value_type
    }

    /// The value of a node or an edge, by its number.
    #[inline]
    pub fn get(&self, row: u64) -> Option<&str> {
        let row = u32::try_from(row).ok()?;
        let is_dense = self.rows.get(row as usize) == Some(&row);
        self.values.get(if is_dense { row as usize } else { self.rows.binary_search(&row).ok()? })
    }

    /// All values, in the order of their rows.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.values.iter()
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.values.bytes() + size_of_val(&self.rows[..]) as u64
    }

    /// The column whose rows are these rows of this one.
    pub(crate) fn select(&self, rows: &[u32]) -> Self {
        let cells = rows.iter().map(|&row| self.get(row.into()).unwrap_or_default());
        Column::new(&self.name, self.value_type, cells)
    }
}
