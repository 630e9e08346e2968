//! The jobs on the structure of networks: digests, comparisons, patterns and invented quotients.

use std::path::PathBuf;

use fiberlift::api::{self, Side, SideInput};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::call::{Call, failed};
use crate::feeds::Input;
use crate::jobs::{Given, Made, json};
use crate::keywords::Keywords;
use crate::network::Network;
use crate::quotient::Quotient;

/// The digest of a quotient, which is worked out when it is asked for.
#[pyclass(frozen, module = "fiberlift._native")]
pub(crate) struct Digest(pub(crate) api::Digest);

#[pymethods]
impl Digest {
    fn get(&self, call: Call) -> PyResult<Option<String>> {
        let digest = self.0.clone();
        call.run(move |context| Ok(digest.get(context)?.map(String::from)))
    }
}

/// One side of a comparison, with all keywords as they are for it.
fn side(input: Input, keywords: Given) -> PyResult<(Side, api::Coloring)> {
    let input = match input {
        Input::Path(path) => SideInput::Path(path),
        Input::Source(_) => SideInput::Network(input.into_network()?),
        Input::Quotient(_) | Input::Matrix(_) => SideInput::Quotient(input.into_quotient()),
    };
    let mut keywords = Keywords::new(keywords);
    let mut side = Side::new(input);
    side.reading = keywords.network_reading()?;
    let coloring = keywords.coloring()?;
    keywords.finish()?;
    Ok((side, coloring))
}

/// Beside the report: both networks, and the nodes of each kept, split and merged fiber.
type Compared = (String, [Option<Network>; 2], Vec<Vec<u32>>);

#[pyfunction]
pub(crate) fn compare(
    call: Call,
    a: Input,
    keywords_of_a: Given,
    b: Input,
    keywords_of_b: Given,
) -> PyResult<Compared> {
    let ((a, coloring), (b, _)) = (side(a, keywords_of_a)?, side(b, keywords_of_b)?);
    let mut request = api::Compare::new(a, b);
    request.coloring = coloring;
    let mut report = call.run(move |context| api::compare(request, context))?;
    let mut nodes = Vec::new();
    for agreement in report.agreement.iter_mut() {
        let lists = [&mut agreement.kept, &mut agreement.split, &mut agreement.merged];
        for fiber in lists.into_iter().flatten() {
            // Python has the user's keys, and needs no names.
            fiber.members.clear();
            nodes.push(std::mem::take(&mut fiber.member_nodes));
        }
    }
    let text = json(&report)?;
    Ok((text, [report.a, report.b].map(|side| side.network.map(Network::colored)), nodes))
}

/// Beside the report and the network: the colours of one pattern after the other.
#[pyfunction]
pub(crate) fn patterns<'py>(
    call: Call<'py>,
    network: Input,
    keywords: Given,
) -> PyResult<(Made, Bound<'py, PyArray1<i64>>)> {
    let mut request = api::Patterns::new(network.into_network()?);
    let mut keywords = Keywords::new(keywords);
    request.reading = keywords.network_reading()?;
    request.coloring = keywords.coloring()?;
    request.max_clusters = keywords.number("max_clusters", 1)?;
    request.limit = keywords.number("limit", 1)?.unwrap_or(request.limit);
    request.effort = keywords.get("effort", "a number")?.unwrap_or(request.effort);
    request.output = keywords.outputs()?;
    keywords.finish()?;
    let mut report = call.run(move |context| api::patterns(request, context))?;
    let colors = report.patterns.iter_mut().flat_map(|found| std::mem::take(&mut found.colors));
    let colors = Vec::from_iter(colors.map(i64::from)).into_pyarray(call.show.py());
    report.names.clear();
    Ok(((json(&report)?, Network::colored(report.network), report.written), colors))
}

/// The quotient, its seed and the files that were written.
#[pyfunction]
pub(crate) fn invent(call: Call, keywords: Given) -> PyResult<(Quotient, u64, Vec<PathBuf>)> {
    let mut keywords = Keywords::new(keywords);
    let clusters = keywords.number("clusters", 1)?;
    let in_degree = keywords.get("in_degree", "a number")?;
    let missing = || failed("input", "`clusters` and `in_degree` take numbers, not None");
    let (clusters, in_degree) = clusters.zip(in_degree).ok_or_else(missing)?;
    let mut request = api::Invent::new(clusters, in_degree);
    request.undirected = keywords.switch("undirected")?;
    request.connected = keywords.choice("connected")?;
    request.seed = keywords.number("seed", 0)?;
    request.output = keywords.outputs()?;
    keywords.finish()?;
    let report = call.run(move |context| api::invent(request, context))?;
    Ok((Quotient::new(report.quotient, Some(report.sizes)), report.seed, report.written))
}
