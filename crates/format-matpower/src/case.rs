//! Finds the tables among the statements of a case, and the code that changes them.

use fiberlift_io::{Error, Result};

use crate::columns::{BRANCH, BUS, Layout};
use crate::statements::{CONTINUED, Statement};
use crate::table::{self, Row};

const SAVE_CASE: &str = "code is never run, so write the finished case with MATPOWER's savecase";

pub(crate) struct Case<'a> {
    pub(crate) buses: CaseTable<'a>,
    pub(crate) branches: CaseTable<'a>,
    pub(crate) bus_names: Vec<String>,
    pub(crate) dc_lines: usize,
}

pub(crate) struct CaseTable<'a> {
    pub(crate) layout: &'static Layout,
    pub(crate) rows: Vec<Row<'a>>,
    /// Each column that code goes on to change, by name, with the first line that does.
    pub(crate) changed: Vec<(&'static str, u64)>,
}

/// The name at the start of a text, with any fields, and what follows it.
pub(crate) fn split_name(text: &str) -> (&str, &str) {
    let end = text.find(|found: char| !found.is_ascii_alphanumeric() && !"_.".contains(found));
    text.split_at(end.unwrap_or(text.len()))
}

impl<'a> Case<'a> {
    pub(crate) fn of(statements: &'a [Statement]) -> Result<Self> {
        let targets = || statements.iter().filter_map(|statement| Some(statement.assignment()?.0));
        // Version 1 has plain variables, and version 2 the fields of a struct.
        let prefix = targets().find_map(|target| target.strip_suffix(".bus"));
        let prefix = prefix.map(|name| format!("{name}.")).unwrap_or_default();
        let value = |field: &str| {
            let name = format!("{prefix}{field}");
            let mut assignments = statements.iter().filter_map(Statement::assignment);
            assignments.rfind(|(target, _)| *target == name).map(|(_, value)| value)
        };
        let dc_lines = value("dcline").and_then(|value| table::rows(table::inside(value)?, 0).ok());
        Ok(Self {
            buses: CaseTable::find(statements, &prefix, &BUS)?,
            branches: CaseTable::find(statements, &prefix, &BRANCH)?,
            bus_names: value("bus_name").and_then(table::strings).unwrap_or_default(),
            dc_lines: dc_lines.map_or(0, |rows| rows.len()),
        })
    }
}

impl<'a> CaseTable<'a> {
    fn find(statements: &'a [Statement], prefix: &str, layout: &'static Layout) -> Result<Self> {
        let name = format!("{prefix}{}", layout.name);
        let mut rest = statements.iter();
        let (statement, value) = rest
            .find_map(|statement| {
                let (target, value) = statement.assignment()?;
                (target == name).then_some((statement, value))
            })
            .ok_or_else(|| {
                let table = layout.name;
                Error::invalid(format!("this MATPOWER case lists no {table} table; {SAVE_CASE}"))
            })?;
        let inside = table::inside(value).ok_or_else(|| {
            Error::invalid(format!("{name} is worked out, not listed; {SAVE_CASE}"))
                .at_line(statement.line)
        })?;
        let before = statement.text.split('[').next().unwrap_or_default();
        let line = statement.line + before.matches(CONTINUED).count() as u64;
        let mut table = Self { layout, rows: table::rows(inside, line)?, changed: Vec::new() };
        // A function that follows has variables of its own.
        for later in rest.take_while(|later| split_name(&later.text).0 != "function") {
            if table.is_reshaped_by(later, &name, prefix.trim_end_matches('.')) {
                return Err(Error::invalid(format!(
                    "this may change which buses and branches there are; {SAVE_CASE}, or remove the line to read {name} as it is listed"
                ))
                .at_line(later.line));
            }
        }
        Ok(table)
    }

    /// Whether a statement may change the nodes or the edges. Changes to other values are recorded.
    fn is_reshaped_by(&mut self, statement: &Statement, table: &str, case: &str) -> bool {
        let Some((target, value)) = statement.assignment() else { return false };
        if let Some(several) = target.strip_prefix('[') {
            let mut names = several.split([',', ' ']).map(|target| split_name(target).0);
            return names.any(|name| name == table || !name.is_empty() && name == case);
        }
        // The target may follow a keyword, as in `if fixed mpc.bus(1, PD) = 0`.
        let words = target.match_indices(table).map(|(start, _)| target.split_at(start));
        let mut words = words.filter(|(before, _)| before.is_empty() || before.ends_with(' '));
        let assigned = words.find_map(|(before, from)| {
            let (name, index) = split_name(from);
            let is_outermost = before.matches('(').count() == before.matches(')').count();
            (name == table && is_outermost).then_some(index)
        });
        let Some(index) = assigned else { return target == case };
        let is_deletion = table::inside(value).is_some_and(|inside| inside.trim().is_empty());
        let index = index.trim_end_matches(['+', '-', '*', '/']);
        let Some(columns) = self.layout.indexed(index).filter(|_| !is_deletion) else {
            return true;
        };
        for (_, name) in columns.iter().filter_map(|&column| self.layout.columns.get(column)) {
            if !self.changed.iter().any(|(known, _)| known == name) {
                self.changed.push((name, statement.line));
            }
        }
        columns.iter().any(|column| self.layout.structural.contains(column))
    }
}
