use std::collections::HashMap;

use fiberlift_io::{
    Attributes, Error, Importer, Loader, Match, Result, Sample, Source, grouped, listed,
    parse_count, parse_real,
};

use crate::case::{Case, CaseTable, split_name};
use crate::columns::{BUS_NUMBER, BUS_TYPE, FROM_BUS, STATUS, TO_BUS};
use crate::statements::statements;
use crate::table::Row;

/// The type of a bus that is cut off from the grid.
const ISOLATED: u64 = 4;

pub(crate) struct Matpower;

impl Importer for Matpower {
    fn recognize(&self, sample: &Sample) -> Result<Match> {
        let mut has_base = false;
        for line in sample.text.lines().filter(|line| line.contains('=')) {
            let line = line.trim_start();
            let (name, rest) = split_name(line.strip_prefix("function ").unwrap_or(line));
            let Some(value) = rest.trim_start().strip_prefix('=') else { continue };
            let field = name.rsplit('.').next().unwrap_or_default();
            let is_table =
                ["bus", "branch"].contains(&field) && value.trim_start().starts_with('[');
            let is_case = name == "mpc" && (line.starts_with("function") || value.contains("case"));
            has_base |= field == "baseMVA";
            if is_case || name == "mpc.baseMVA" || is_table && (has_base || name != field) {
                return Ok(Match::Certain);
            }
        }
        Ok(Match::No)
    }

    fn read(&self, source: Source, loader: &mut Loader) -> Result<()> {
        loader.warn_of_unused_options("a MATPOWER case", &["encoding"]);
        let statements = statements(&source.into_text()?)?;
        let case = Case::of(&statements)?;
        loader.expect_undirected();
        let is_isolated = load_buses(&case, loader)?;
        load_branches(&case.branches, &is_isolated, loader)?;
        report_changes(&case, loader);
        if case.dc_lines > 0 {
            let count = grouped(case.dc_lines as u64);
            loader.note(format!("DC lines are no branches, and are left out: {count}"));
        }
        Ok(())
    }
}

/// Returns for each bus whether it is isolated.
fn load_buses(case: &Case, loader: &mut Loader) -> Result<HashMap<u64, bool>> {
    let mut is_isolated = HashMap::new();
    let mut attributes = Attributes::default();
    let has_names = case.bus_names.len() == case.buses.rows.len();
    for (index, row) in case.buses.rows.iter().enumerate() {
        let mut load = || {
            let number = bus_number(row, BUS_NUMBER)?;
            let bus_type = row.cells.get(BUS_TYPE).and_then(|cell| parse_count(cell).ok());
            if is_isolated.insert(number, bus_type == Some(ISOLATED)).is_some() {
                return Err(Error::invalid(format!("bus {number} is listed twice")));
            }
            describe(&case.buses, row, &mut attributes);
            if has_names {
                attributes.push("bus_name", case.bus_names[index].trim());
            }
            loader.node(&number.to_string(), &attributes)
        };
        load().map_err(|error| error.at_line(row.line))?;
    }
    Ok(is_isolated)
}

/// Like MATPOWER's `ext2int`, this keeps the branches in service between buses that are not isolated.
fn load_branches(
    branches: &CaseTable,
    is_isolated: &HashMap<u64, bool>,
    loader: &mut Loader,
) -> Result<()> {
    let mut attributes = Attributes::default();
    let mut left_out = Vec::new();
    for row in &branches.rows {
        let mut load = || {
            let from = bus_number(row, FROM_BUS)?;
            let to = bus_number(row, TO_BUS)?;
            let mut is_in_service = is_switched_on(row)?;
            for end in [from, to] {
                let unknown = || Error::invalid(format!("bus {end} is not in the bus table"));
                is_in_service &= !is_isolated.get(&end).ok_or_else(unknown)?;
            }
            if !is_in_service {
                left_out.push(format!("{from}–{to}"));
                return Ok(());
            }
            describe(branches, row, &mut attributes);
            loader.edge(&from.to_string(), &to.to_string(), false, &attributes)
        };
        load().map_err(|error| error.at_line(row.line))?;
    }
    if !left_out.is_empty() {
        loader.note(format!(
            "branches that are out of service are left out, {} of {}: {}",
            grouped(left_out.len() as u64),
            grouped(branches.rows.len() as u64),
            listed(left_out)
        ));
    }
    Ok(())
}

fn bus_number(row: &Row, column: usize) -> Result<u64> {
    let cell = row.cells.get(column).ok_or_else(|| Error::invalid("a branch needs two buses"))?;
    parse_count(cell).map_err(|error| Error::invalid(format!("the number of a bus: {error}")))
}

fn is_switched_on(branch: &Row) -> Result<bool> {
    let Some(status) = branch.cells.get(STATUS) else { return Ok(true) };
    let status = parse_real(status)
        .map_err(|error| Error::invalid(format!("the status of the branch: {error}")))?;
    Ok(status != 0.0)
}

fn describe(table: &CaseTable, row: &Row, attributes: &mut Attributes) {
    attributes.clear();
    for (column, (cell, (_, name))) in row.cells.iter().zip(table.layout.columns).enumerate() {
        if !table.layout.structural.contains(&column) {
            attributes.push(name, cell);
        }
    }
}

/// Many cases end by converting their units.
fn report_changes(case: &Case, loader: &mut Loader) {
    let changed = || case.buses.changed.iter().chain(&case.branches.changed);
    let Some(line) = changed().map(|(_, line)| line).min() else { return };
    let message = format!(
        "code from line {line} on changes {}; it is never run, so these keep the values in the tables",
        listed(changed().map(|(name, _)| name))
    );
    let reading = loader.reading();
    let is_used = |name: &str| {
        let mut used = reading.weight_column.iter().chain(&reading.edge_type);
        used.any(|used| used.eq_ignore_ascii_case(name))
    };
    if case.branches.changed.iter().any(|(name, _)| is_used(name)) {
        loader.warn(message);
    } else {
        loader.note(message);
    }
}
