//! Each job returns its report as JSON, and beside it what JSON does not hold.

use std::path::PathBuf;
use std::sync::Arc;

use fiberlift::api;
use fiberlift_core::{EdgeList, QuotientGraph};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::call::{Call, failed, failure, require_memory};
use crate::feeds::Input;
use crate::flags::spell;
use crate::keywords::Keywords;
use crate::network::Network;
use crate::quotient::Quotient;
use crate::structure::Digest;

pub(crate) type Given<'a, 'py> = &'a Bound<'py, PyDict>;
/// The report, the network, and the files that were written.
pub(crate) type Made = (String, Network, Vec<PathBuf>);
/// Source, target and type.
type Edits = Vec<(u32, u32, Option<String>)>;
/// The members and the regulators of each fiber.
type FiberNodes = Vec<(Vec<u32>, Vec<u32>)>;

/// An edit as a tuple of ours, and then as one of Python's with the user's keys.
const BYTES_PER_EDIT: u64 = 300;

pub(crate) fn json(report: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(report).map_err(|error| failed("fault", &error.to_string()))
}

/// Beside the report: the network, the files, and the keywords that would draw it again.
#[pyfunction]
pub(crate) fn expand(
    call: Call,
    quotient: Input,
    keywords: Given,
) -> PyResult<(String, Option<Network>, Vec<PathBuf>, String)> {
    let is_small = quotient.is_small();
    let mut request = api::Expand::new(quotient.into_quotient());
    let mut keywords = Keywords::new(keywords);
    request.reading = keywords.quotient_reading()?;
    request.sizes = keywords.sizes()?;
    request.kind = keywords.kind()?;
    request.out_degrees = keywords.out_degrees()?;
    request.weights = keywords.choice("weights")?;
    request.noise = keywords.get("noise", "a probability")?.unwrap_or(request.noise);
    request.shuffle = keywords.switch("shuffle")?;
    request.seed = keywords.number("seed", 0)?;
    request.strict = keywords.switch("strict")?;
    request.samples = keywords.number("samples", 1)?.unwrap_or(request.samples);
    request.all = keywords.switch("all")?;
    request.output = keywords.outputs()?;
    request.part = keywords.part()?;
    request.table = keywords.choice("table")?;
    request.edge_clusters = keywords.switch("edge_clusters")?;
    request.partition_by = keywords.choice("partition_by")?;
    keywords.finish()?;
    let is_brief = is_small && draws_nothing_yet(&request);
    let report = call.run_here_if(is_brief, move |context| api::expand(request, context))?;
    let network = Network::expanded(&report);
    Ok((json(&report)?, network, report.written, report.options))
}

/// A plain expansion is drawn only when its edges are read.
fn draws_nothing_yet(request: &api::Expand) -> bool {
    let is_plain = request.kind == api::Kind::default()
        && request.out_degrees == api::OutDegrees::Random
        && request.noise == 0.0
        && !request.shuffle;
    let uses_files = !request.output.paths.is_empty() || request.reading.node_table.is_some();
    is_plain && !uses_files && !request.all && request.samples == 1
}

/// Beside the report: the quotient, any sizes that would work, and the files.
type Checked = (String, Quotient, Option<Vec<u64>>, Vec<PathBuf>);

#[pyfunction]
pub(crate) fn check(call: Call, quotient: Input, keywords: Given) -> PyResult<Checked> {
    let (mut request, mut keywords) =
        (api::Check::new(quotient.into_quotient()), Keywords::new(keywords));
    (request.reading, request.sizes, request.kind) =
        (keywords.quotient_reading()?, keywords.sizes()?, keywords.kind()?);
    request.output = keywords.outputs()?;
    keywords.finish()?;
    let report = call.run(move |context| api::check(request, context))?;
    Ok((json(&report)?, Quotient::new(report.quotient, report.sizes), report.grown, report.written))
}

#[pyfunction]
pub(crate) fn quotient(call: Call, network: Input, keywords: Given) -> PyResult<(Made, Digest)> {
    let is_small = network.is_small();
    let (mut request, mut keywords) =
        (api::FindQuotient::new(network.into_network()?), Keywords::new(keywords));
    (request.reading, request.coloring) = (keywords.network_reading()?, keywords.coloring()?);
    (request.output, request.colored) = (keywords.outputs()?, keywords.paths("colored")?);
    request.canonical = keywords.switch("canonical")?;
    keywords.finish()?;
    let uses_files = !request.output.paths.is_empty()
        || !request.colored.is_empty()
        || request.reading.node_table.is_some();
    let is_brief = is_small && !uses_files && !request.coloring.approximate;
    let mut report = call.run_here_if(is_brief, move |context| api::quotient(request, context))?;
    // In the JSON it would be worked out at once.
    let digest = Digest(std::mem::take(&mut report.digest));
    Ok(((json(&report)?, Network::colored(report.network), report.written), digest))
}

#[pyfunction]
pub(crate) fn fibers(call: Call, network: Input, keywords: Given) -> PyResult<(Made, FiberNodes)> {
    let (mut request, mut keywords) =
        (api::Fibers::new(network.into_network()?), Keywords::new(keywords));
    (request.reading, request.coloring, request.output) =
        (keywords.network_reading()?, keywords.coloring()?, keywords.outputs()?);
    (request.null, request.seed) = (keywords.number("null", 1)?, keywords.number("seed", 0)?);
    request.of = keywords.text("of")?;
    keywords.finish()?;
    let mut report = call.run(move |context| api::fibers(request, context))?;
    let nodes = |fiber: &mut api::NamedFiber| {
        // Python has the user's keys, and needs no names.
        (fiber.members, fiber.regulators) = Default::default();
        (std::mem::take(&mut fiber.member_nodes), std::mem::take(&mut fiber.regulator_nodes))
    };
    let nodes = report.fibers.iter_mut().map(nodes).collect();
    Ok(((json(&report)?, Network::colored(report.network), report.written), nodes))
}

#[pyfunction]
pub(crate) fn rewire(call: Call, network: Input, keywords: Given) -> PyResult<Made> {
    let (mut request, mut keywords) =
        (api::Rewire::new(network.into_network()?), Keywords::new(keywords));
    (request.reading, request.coloring, request.output) =
        (keywords.network_reading()?, keywords.coloring()?, keywords.outputs()?);
    request.keep = keywords.choice("keep")?.unwrap_or_default();
    (request.seed, request.samples) =
        (keywords.number("seed", 0)?, keywords.number("samples", 1)?.unwrap_or(1));
    request.trades = keywords.number("trades", 1)?;
    keywords.finish()?;
    let report = call.run(move |context| api::rewire(request, context))?;
    Ok((json(&report)?, Network::colored(report.network), report.written))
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
    request.only = keywords.choice("only")?;
    request.edits = keywords.get("edits", "a path")?;
    keywords.finish()?;
    let report = call.run(move |context| api::repair(request, context))?;
    require_memory("the list of edits", BYTES_PER_EDIT * (report.added + report.removed))?;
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
    quotient: Option<Input>,
    own_sizes: Option<Vec<u64>>,
    keywords: Given,
) -> PyResult<(String, Option<u64>)> {
    let quotient = quotient.map_or(api::QuotientInput::Recorded, Input::into_quotient);
    let mut request = api::Verify::new(network.into_network()?, quotient);
    let mut keywords = Keywords::new(keywords);
    (request.reading, request.sizes, request.kind) =
        (keywords.network_reading()?, keywords.sizes()?, keywords.kind()?);
    request.own_sizes = own_sizes;
    request.part = keywords.part()?;
    request.multigraph = keywords.switch("multigraph")?;
    request.laplacian = keywords.switch("laplacian")?;
    request.start = keywords.texts("start", "the name of a column, or a list of them")?;
    request.reading.attributes = false;
    request.quotient_reading.edges_per_link = keywords.number("edges_per_link", 1)?;
    request.quotient_reading.format = keywords.text("quotient_format")?;
    request.quotient_reading.transpose = keywords.switch("transpose_quotient")?;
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
    more: Vec<String>,
    keywords: Given,
) -> PyResult<String> {
    let (mut request, mut keywords) =
        (api::Tree::new(network.into_network()?, node), Keywords::new(keywords));
    request.more = more;
    request.reading = keywords.network_reading()?;
    request.coloring = keywords.coloring()?;
    request.output = keywords.outputs()?;
    request.reading.attributes = false;
    // Here the depth is that of what is shown.
    request.depth = request.coloring.depth.take().unwrap_or(request.depth);
    request.max_nodes =
        keywords.number::<u16>("max_nodes", 1)?.map_or(request.max_nodes, usize::from);
    keywords.finish()?;
    json(&call.run(move |context| api::tree(request, context))?)
}

#[pyfunction]
pub(crate) fn read_quotient(call: Call, source: Input, keywords: Given) -> PyResult<Quotient> {
    let (input, mut keywords) = (source.into_quotient(), Keywords::new(keywords));
    let (reading, given) = (keywords.quotient_reading()?, keywords.numbers("sizes")?);
    keywords.finish()?;
    let loaded = call.run(move |context| api::read_quotient(input, &reading, context))?;
    let for_all = |sizes: Vec<u64>| {
        sizes.repeat(if sizes.len() == 1 { loaded.quotient.cluster_count() } else { 1 })
    };
    let sizes = given.map(for_all).or(loaded.sizes);
    sizes
        .as_ref()
        .map(|sizes| QuotientGraph::new(&loaded.quotient, sizes))
        .transpose()
        .map_err(failure)?;
    Ok(Quotient::new(loaded.quotient, sizes))
}
