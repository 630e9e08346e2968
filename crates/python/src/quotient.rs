use std::path::PathBuf;

use fiberlift::api;
use fiberlift_core::{Color, Mode, QuotientGraph};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, failure};
use crate::keywords::Keywords;

/// Sender, receiver, count, type and total weight.
type Link = (usize, usize, u64, String, Option<f64>);
/// The names, the colours, the links, the sizes and the direction.
type Parts = (Vec<String>, Vec<Option<[u8; 3]>>, Vec<Link>, Option<Vec<u64>>, Option<bool>);

/// A quotient, perhaps with sizes.
#[pyclass(frozen, eq, module = "fiberlift._native")]
#[derive(PartialEq)]
pub(crate) struct Quotient {
    pub(crate) quotient: api::Quotient,
    #[pyo3(get)]
    pub(crate) sizes: Option<Vec<u64>>,
}

impl Quotient {
    pub(crate) fn new(quotient: api::Quotient, sizes: Option<Vec<u64>>) -> Self {
        Self { quotient, sizes }
    }
}

#[pymethods]
impl Quotient {
    #[staticmethod]
    fn from_parts(parts: Parts) -> PyResult<Self> {
        let (names, colors, links, sizes, directed) = parts;
        let mut builder = api::Quotient::builder(names.len());
        builder.names(names).colors(colors.into_iter().map(|color| color.map(Color)).collect());
        for (from, to, count, kind, total) in links {
            match total {
                Some(total) => builder.weighted_link(from, to, count, &kind, total),
                None => builder.link(from, to, count, &kind),
            };
        }
        Ok(Self::new(builder.build().map_err(failure)?.stating_direction(directed), sizes))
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
        call.run(move |context| {
            let sizes = sizes.map_or_else(
                || quotient.minimal_sizes(Mode::Directed).map(|least| least.sizes),
                Ok,
            )?;
            api::write(&QuotientGraph::new(&quotient, &sizes)?, request, context)
        })
    }
}
