//! `[[cluster]]` and `[[link]]` entries, gathered batch by batch with numbers for their names.

use fiberlift_core::{Color, Quotient};
use fiberlift_io::{Error, Interner, Result, quote, suggest};

use crate::document::{Count, Described, Document, Locate, Real, add_link};

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Lists {
    names: Interner,
    clusters: Vec<u32>,
    sizes: Vec<Option<u64>>,
    colors: Vec<Option<Color>>,
    /// The sender and the receiver of each link in turn.
    ends: Vec<u32>,
    counts: Vec<u64>,
    types: Interner,
    /// Of the links that have them, by the links' places.
    kinds: Vec<(usize, u32)>,
    totals: Vec<(usize, Real)>,
}

impl Lists {
    pub(crate) fn is_empty(&self) -> bool {
        self.clusters.is_empty() && self.counts.is_empty()
    }

    pub(crate) fn take(&mut self, batch: &mut Document) {
        let (clusters, links) =
            (std::mem::take(&mut batch.cluster), std::mem::take(&mut batch.link));
        self.names.intern_all(
            &Vec::from_iter(clusters.iter().map(|cluster| &*cluster.name.0)),
            &mut self.clusters,
        );
        self.sizes.extend(clusters.iter().map(|cluster| cluster.size.as_ref().map(|size| size.0)));
        self.colors.extend(clusters.iter().map(|cluster| cluster.color));
        let ends = links.iter().flat_map(|link| [&*link.from.0, &*link.to.0]);
        self.names.intern_all(&Vec::from_iter(ends), &mut self.ends);
        let mut kind = Vec::new();
        for link in links {
            let place = self.counts.len();
            self.counts.push(link.count.0);
            self.totals.extend(link.total_weight.map(|total| (place, total)));
            if let Some(name) = link.kind.filter(|name| !name.0.is_empty()) {
                self.types.intern_all(&[&name.0], &mut kind);
                self.kinds.extend(kind.pop().map(|kind| (place, kind)));
            }
        }
    }

    pub(crate) fn into_quotient(mut self, locate: Locate) -> Result<Described> {
        let indices =
            self.index_clusters().map_err(|(error, index)| locate(error, "cluster", index))?;
        if let Some(end) = self.ends.iter().position(|&name| indices[name as usize] == ABSENT) {
            let name = self.name(self.ends[end]);
            let hint = suggest(name, self.clusters.iter().map(|&cluster| self.name(cluster)));
            return Err(locate(
                Error::invalid(format!("there is no cluster {}; {hint}", quote(name))),
                "link",
                end / 2,
            ));
        }
        self.ends.iter_mut().for_each(|end| *end = indices[*end as usize]);
        let names = self.clusters.iter().map(|&cluster| self.name(cluster).into()).collect();
        self.names = Interner::default();
        self.require_distinct_links(locate)?;
        let mut builder = Quotient::builder(self.clusters.len());
        for (index, (ends, &count)) in self.ends.chunks_exact(2).zip(&self.counts).enumerate() {
            let kind =
                at(&self.kinds, index).and_then(|&kind| self.types.texts().get(kind as usize));
            let ends = [ends[0] as usize, ends[1] as usize];
            add_link(
                &mut builder,
                ends,
                &Count(count),
                kind.unwrap_or_default(),
                at(&self.totals, index),
            )
            .map_err(|error| locate(error, "link", index))?;
        }
        builder.names(names).colors(self.colors);
        drop((self.ends, self.counts));
        Ok((builder.build()?, self.sizes.into_iter().collect()))
    }

    fn name(&self, number: u32) -> &str {
        self.names.texts().get(number as usize).unwrap_or_default()
    }

    /// Checks the clusters and finds that of each name. An error comes with the index of its cluster.
    fn index_clusters(&self) -> Result<Vec<u32>, (Error, usize)> {
        use fiberlift_core::Error::{DuplicateName, EmptyName, ZeroSize};
        let has_sizes = self.sizes.iter().any(Option::is_some);
        let mut indices = vec![ABSENT; self.names.texts().len()];
        for (index, (&number, size)) in self.clusters.iter().zip(&self.sizes).enumerate() {
            let (name, earlier) =
                (self.name(number), std::mem::replace(&mut indices[number as usize], index as u32));
            let error = match size {
                _ if name.is_empty() => EmptyName(index).into(),
                _ if earlier != ABSENT => DuplicateName(name.into()).into(),
                Some(0) => ZeroSize(name.into()).into(),
                None if has_sizes => Error::invalid(format!(
                    "{} has no size, though others have; give all or none",
                    quote(name)
                )),
                _ => continue,
            };
            return Err((error, index));
        }
        Ok(indices)
    }

    fn require_distinct_links(&self, locate: Locate) -> Result<()> {
        let link = |(ends, index): (&[u32], u32)| {
            (ends[1], ends[0], at(&self.kinds, index as usize).map_or(ABSENT, |&kind| kind), index)
        };
        let mut links: Vec<_> = self.ends.chunks_exact(2).zip(0..).map(link).collect();
        // Links usually come by receiver, and short runs sort faster than the whole.
        links.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::sort_unstable);
        links.sort_unstable();
        let Some([first, second]) = links
            .windows(2)
            .find(|pair| (pair[0].0, pair[0].1, pair[0].2) == (pair[1].0, pair[1].1, pair[1].2))
        else {
            return Ok(());
        };
        let cause = format!(
            "link {} joins the same clusters with the same type; add their counts up in one",
            first.3 + 1
        );
        Err(locate(Error::Invalid(cause), "link", second.3 as usize))
    }
}

/// The value at a place, among those that have one.
fn at<T>(values: &[(usize, T)], place: usize) -> Option<&T> {
    let is_dense = values.get(place).is_some_and(|value| value.0 == place);
    Some(
        &values[if is_dense {
            place
        } else {
            values.binary_search_by_key(&place, |value| value.0).ok()?
        }]
        .1,
    )
}
