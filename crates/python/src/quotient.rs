use std::path::PathBuf;

use fiberlift::api;
use fiberlift_core::{Color, Description, Mode, QuotientGraph};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, failure};
use crate::description::{Words, from_words, to_words};
use crate::keywords::Keywords;

/// Sender, receiver, count, type and total weight.
type Link = (usize, usize, u64, String, Option<f64>);
/// The names, the colours, the links, the sizes and the direction.
type Parts = (Vec<String>, Vec<Option<[u8; 3]>>, Vec<Link>, Option<Vec<u64>>, Option<bool>);

/// A quotient, perhaps with sizes.
#[pyclass(frozen, eq, module = "fiberlift._native")]
pub(crate) struct Quotient {
    pub(crate) quotient: api::Quotient,
    #[pyo3(get)]
    pub(crate) sizes: Option<Vec<u64>>,
    /// That of the network in which it was found.
    description: Option<Description>,
}

impl PartialEq for Quotient {
    fn eq(&self, other: &Self) -> bool {
        self.quotient == other.quotient && self.sizes == other.sizes
    }
}

impl Quotient {
    pub(crate) fn new(quotient: api::Quotient, sizes: Option<Vec<u64>>) -> Self {
        Self { quotient, sizes, description: None }
    }

    pub(crate) fn described(self, description: Option<Description>) -> Self {
        Self { description, ..self }
    }
}

#[pymethods]
impl Quotient {
    #[staticmethod]
    fn from_parts(parts: Parts, description: Option<Words>) -> PyResult<Self> {
        let (names, colors, links, sizes, directed) = parts;
        let mut builder = api::Quotient::builder(names.len());
        builder.names(names).colors(colors.into_iter().map(|color| color.map(Color)).collect());
        for (from, to, count, kind, total) in links {
            match total {
                Some(total) => builder.weighted_link(from, to, count, &kind, total),
                None => builder.link(from, to, count, &kind),
            };
        }
        let quotient = builder.build().map_err(failure)?.stating_direction(directed);
        Ok(Self::new(quotient, sizes).described(description.map(from_words)))
    }

    fn description(&self) -> Option<Words> {
        self.description.as_ref().map(to_words)
    }

    fn parts(&self) -> Parts {
        let (quotient, clusters) = (&self.quotient, 0..self.num_clusters());
        let names = clusters.clone().map(|cluster| quotient.name(cluster).into()).collect();
        let colors = clusters.map(|cluster| quotient.color(cluster).map(|color| color.0)).collect();
        (names, colors, self.links(), self.sizes.clone(), quotient.is_directed())
    }

    #[getter]
    fn num_clusters(&self) -> usize {
        self.quotient.cluster_count()
    }

    #[getter]
    fn names(&self) -> Option<Vec<String>> {
        self.quotient.names().map(Vec::from)
    }

    fn links(&self) -> Vec<Link> {
        let link = |link: fiberlift_core::Link| {
            let total = self.quotient.is_weighted().then(|| link.total_weight());
            (link.from, link.to, link.count, self.quotient.edge_type(link.kind).into(), total)
        };
        self.quotient.links().map(link).collect()
    }

    /// A quotient without sizes is written with its least.
    fn write(&self, call: Call, keywords: &Bound<PyDict>) -> PyResult<Vec<PathBuf>> {
        let (mut request, mut keywords) = (api::Write::default(), Keywords::new(keywords));
        request.output = keywords.outputs()?;
        keywords.finish()?;
        let (quotient, sizes) = (self.quotient.clone(), self.sizes.clone());
        let description = self.description.clone();
        call.run(move |context| {
            let sizes = sizes.map_or_else(
                || quotient.minimal_sizes(Mode::Directed).map(|least| least.sizes),
                Ok,
            )?;
            let drawn = QuotientGraph::new(&quotient, &sizes)?.described(description.as_ref());
            api::write(&drawn, request, context)
        })
    }
}
