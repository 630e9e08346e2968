//! Each job returns its report as JSON, and beside it what JSON does not hold.

use std::path::PathBuf;
use std::sync::Arc;

use fiberlift::api::{self, Edit, Keep, Split};
use fiberlift_core::EdgeList;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::call::{Call, failed, failure, spell};
use crate::feeds::Input;
use crate::keywords::Keywords;
use crate::network::Network;
use crate::quotient::Quotient;

type Given<'a, 'py> = &'a Bound<'py, PyDict>;
/// The report, the network, and the files that were written.
type Made = (String, Network, Vec<PathBuf>);
/// Source, target and type.
type Edits = Vec<(u32, u32, Option<String>)>;
/// The members and the regulators of each fiber.
type FiberNodes = Vec<(Vec<u32>, Vec<u32>)>;

fn json(report: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(report).map_err(|error| failed("fault", &error.to_string()))
}

#[pyfunction]
pub(crate) fn expand(
    call: Call,
    quotient: Input,
    keywords: Given,
) -> PyResult<(String, Option<Network>, Vec<PathBuf>)> {
    let (mut request, mut keywords) =
        (api::Expand::new(quotient.into_quotient()), Keywords::new(keywords));
    (request.reading, request.sizes, request.kind) =
        (keywords.quotient_reading()?, keywords.sizes()?, keywords.kind()?);
    request.weights =
        keywords.choice("weights", &[("equal", Split::Equal), ("random", Split::Random)])?;
    request.noise = keywords.get("noise", "a probability")?.unwrap_or(0.0);
    let out_degrees = keywords.text("out_degrees")?.map(|text| text.parse()).transpose();
    request.out_degrees =
        out_degrees.map_err(|error: api::Error| failure(error))?.unwrap_or_default();
    (request.seed, request.samples) =
        (keywords.number("seed", 0)?, keywords.number("samples", 1)?.unwrap_or(1));
    (request.strict, request.all) = (keywords.switch("strict")?, keywords.switch("all")?);
    (request.output, request.part, request.table) =
        (keywords.outputs()?, keywords.part()?, keywords.table()?);
    keywords.finish()?;
    if request.output.paths.is_empty()
        && (request.all || request.samples > 1 || request.part.is_some())
    {
        return Err(failed(
            "input",
            "`all`, `samples` and `part` write files, so they need `output`",
        ));
    }
    let report = call.run(move |context| api::expand(request, context))?;
    let network = report
        .network
        .clone()
        .map(|network| Network::drawn(network, report.seed, report.recipe.clone()));
    Ok((json(&report)?, network, report.written))
}

/// Beside the report: the quotient, and any sizes that would work.
#[pyfunction]
pub(crate) fn check(
    call: Call,
    quotient: Input,
    keywords: Given,
) -> PyResult<(String, Quotient, Option<Vec<u64>>)> {
    let (mut request, mut keywords) =
        (api::Check::new(quotient.into_quotient()), Keywords::new(keywords));
    (request.reading, request.sizes, request.kind) =
        (keywords.quotient_reading()?, keywords.sizes()?, keywords.kind()?);
    keywords.finish()?;
    let report = call.run(move |context| api::check(request, context))?;
    Ok((json(&report)?, Quotient::new(report.quotient, report.sizes), report.grown))
}

#[pyfunction]
pub(crate) fn quotient(call: Call, network: Input, keywords: Given) -> PyResult<Made> {
    let (mut request, mut keywords) =
        (api::FindQuotient::new(network.into_network()?), Keywords::new(keywords));
    (request.reading, request.coloring) = (keywords.network_reading()?, keywords.coloring()?);
    (request.output, request.colored) = (keywords.outputs()?, keywords.paths("colored")?);
    keywords.finish()?;
    let report = call.run(move |context| api::quotient(request, context))?;
    Ok((json(&report)?, Network::found(report.network), report.written))
}

#[pyfunction]
pub(crate) fn fibers(call: Call, network: Input, keywords: Given) -> PyResult<(Made, FiberNodes)> {
    let (mut request, mut keywords) =
        (api::Fibers::new(network.into_network()?), Keywords::new(keywords));
    (request.reading, request.coloring, request.output) =
        (keywords.network_reading()?, keywords.coloring()?, keywords.outputs()?);
    (request.null, request.seed) = (keywords.number("null", 1)?, keywords.number("seed", 0)?);
    keywords.finish()?;
    let mut report = call.run(move |context| api::fibers(request, context))?;
    let nodes = |fiber: &mut api::NamedFiber| {
        // Python has the user's keys, and needs no names.
        (fiber.members, fiber.regulators) = Default::default();
        (std::mem::take(&mut fiber.member_nodes), std::mem::take(&mut fiber.regulator_nodes))
    };
    let nodes = report.fibers.iter_mut().map(nodes).collect();
    Ok(((json(&report)?, Network::found(report.network), report.written), nodes))
}

#[pyfunction]
pub(crate) fn rewire(call: Call, network: Input, keywords: Given) -> PyResult<Made> {
    let (mut request, mut keywords) =
        (api::Rewire::new(network.into_network()?), Keywords::new(keywords));
    (request.reading, request.coloring, request.output) =
        (keywords.network_reading()?, keywords.coloring()?, keywords.outputs()?);
    request.keep = keywords
        .choice("keep", &[("colors", Keep::Colors), ("degrees", Keep::Degrees)])?
        .unwrap_or_default();
    (request.seed, request.samples) =
        (keywords.number("seed", 0)?, keywords.number("samples", 1)?.unwrap_or(1));
    request.trades = keywords.number("trades", 1)?;
    keywords.finish()?;
    if request.output.paths.is_empty() && request.samples > 1 {
        return Err(failed("input", "`samples` writes files, so it needs `output`"));
    }
    let report = call.run(move |context| api::rewire(request, context))?;
    Ok((json(&report)?, Network::found(report.network), report.written))
}

/// Beside the network: the edges that were added, and those that were removed.
#[pyfunction]
pub(crate) fn repair(
    call: Call,
    network: Input,
    keywords: Given,
) -> PyResult<(Made, Edits, Edits)> {
    let (mut request, mut keywords) =
        (api::Repair::new(network.into_network()?), Keywords::new(keywords));
    (request.reading, request.output) = (keywords.network_reading()?, keywords.outputs()?);
    (request.approximate, request.clusters) =
        (keywords.switch("approximate")?, keywords.number("clusters", 1)?);
    request.only = keywords.choice("only", &[("add", Edit::Add), ("remove", Edit::Remove)])?;
    request.edits = keywords.get("edits", "a path")?;
    keywords.finish()?;
    let report = call.run(move |context| api::repair(request, context))?;
    let (text, repaired) = (json(&report)?, Arc::unwrap_or_clone(report.repaired));
    let edits = |list: &EdgeList| {
        let kind =
            |edge: usize| list.kinds.get(edge).map(|&kind| list.types[kind as usize].clone());
        (0..list.sources.len())
            .map(|edge| (list.sources[edge], list.targets[edge], kind(edge)))
            .collect()
    };
    let (added, removed) = (edits(&repaired.added), edits(&repaired.removed));
    Ok(((text, Network::found(Arc::new(repaired.network)), report.written), added, removed))
}

/// Beside the report: the number of a node at fault.
#[pyfunction]
pub(crate) fn verify(
    call: Call,
    network: Input,
    quotient: Input,
    keywords: Given,
) -> PyResult<(String, Option<u64>)> {
    let mut request = api::Verify::new(network.into_network()?, quotient.into_quotient());
    let mut keywords = Keywords::new(keywords);
    (request.reading, request.sizes, request.kind) =
        (keywords.network_reading()?, keywords.sizes()?, keywords.kind()?);
    (request.multigraph, request.reading.attributes) = (keywords.switch("multigraph")?, false);
    keywords.finish()?;
    let mut report = call.run(move |context| api::verify(request, context))?;
    report.reason = report.reason.as_deref().map(spell);
    Ok((json(&report)?, report.node_number))
}

#[pyfunction]
pub(crate) fn tree(
    call: Call,
    network: Input,
    node: String,
    other: Option<String>,
    keywords: Given,
) -> PyResult<String> {
    let (mut request, mut keywords) =
        (api::Tree::new(network.into_network()?, node), Keywords::new(keywords));
    (request.reading, request.output, request.other) =
        (keywords.network_reading()?, keywords.outputs()?, other);
    request.reading.attributes = false;
    request.depth = keywords.number("depth", 0)?.unwrap_or(request.depth);
    request.max_nodes =
        keywords.number::<u16>("max_nodes", 1)?.map_or(request.max_nodes, usize::from);
    keywords.finish()?;
    json(&call.run(move |context| api::tree(request, context))?)
}
