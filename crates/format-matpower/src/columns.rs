//! The columns of the two tables, as MATPOWER's `caseformat` gives them.

pub(crate) struct Layout {
    /// The field of the case.
    pub(crate) name: &'static str,
    /// Each column's constant in code, and its name in the comment above a case's table.
    pub(crate) columns: &'static [(&'static str, &'static str)],
    /// The columns that decide which nodes and edges there are.
    pub(crate) structural: &'static [usize],
}

pub(crate) const BUS_NUMBER: usize = 0;
pub(crate) const BUS_TYPE: usize = 1;
pub(crate) const FROM_BUS: usize = 0;
pub(crate) const TO_BUS: usize = 1;
pub(crate) const STATUS: usize = 10;

pub(crate) const BUS: Layout = Layout {
    name: "bus",
    columns: &[
        ("BUS_I", "bus_i"),
        ("BUS_TYPE", "type"),
        ("PD", "Pd"),
        ("QD", "Qd"),
        ("GS", "Gs"),
        ("BS", "Bs"),
        ("BUS_AREA", "area"),
        ("VM", "Vm"),
        ("VA", "Va"),
        ("BASE_KV", "baseKV"),
        ("ZONE", "zone"),
        ("VMAX", "Vmax"),
        ("VMIN", "Vmin"),
    ],
    structural: &[BUS_NUMBER],
};

pub(crate) const BRANCH: Layout = Layout {
    name: "branch",
    columns: &[
        ("F_BUS", "fbus"),
        ("T_BUS", "tbus"),
        ("BR_R", "r"),
        ("BR_X", "x"),
        ("BR_B", "b"),
        ("RATE_A", "rateA"),
        ("RATE_B", "rateB"),
        ("RATE_C", "rateC"),
        ("TAP", "ratio"),
        ("SHIFT", "angle"),
        ("BR_STATUS", "status"),
        ("ANGMIN", "angmin"),
        ("ANGMAX", "angmax"),
    ],
    structural: &[FROM_BUS, TO_BUS, STATUS],
};

impl Layout {
    /// The columns that an index such as `(:, [BR_R BR_X])` or `(2, 3:4)` names, if it is that plain.
    pub(crate) fn indexed(&self, index: &str) -> Option<Vec<usize>> {
        let inside = index.trim().strip_prefix('(')?.strip_suffix(')')?.trim_end();
        let (rows, list) = match inside.strip_suffix(']') {
            Some(list) => list.rsplit_once('[')?,
            None => inside.split_at(inside.rfind(',')? + 1),
        };
        // One index alone counts the cells, column after column.
        if !rows.trim_end().ends_with(',') {
            return None;
        }
        let mut columns = Vec::new();
        for item in list.split(|found: char| found == ',' || found.is_whitespace()) {
            if !item.is_empty() {
                let (first, last) = item.split_once(':').unwrap_or((item, item));
                columns.extend(self.column(first)?..=self.column(last)?);
            }
        }
        Some(columns)
    }

    /// All columns past the known ones count as one.
    fn column(&self, word: &str) -> Option<usize> {
        let numbered = || Some(word.parse::<usize>().ok()?.checked_sub(1)?.min(self.columns.len()));
        self.columns.iter().position(|(constant, _)| *constant == word).or_else(numbered)
    }
}
