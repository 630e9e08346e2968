use std::hash::BuildHasher;

use foldhash::{HashMap, HashSet};

use crate::limits::{self, within};
use crate::model::inputs::{Inputs, add_up, order_types};
use crate::model::weight::{TOLERANCE, Total, Weight};
use crate::{Color, Error, Quotient};

/// Collects the parts of a [`Quotient`]. Everything is checked by [`QuotientBuilder::build`].
#[derive(Clone, Debug, Default)]
pub struct QuotientBuilder {
    clusters: usize,
    links: Vec<((usize, usize, u32), u64)>,
    /// The total weights of the first links; the others weigh their counts.
    totals: Vec<f64>,
    has_bare_weight: bool,
    kinds: HashMap<String, u32>,
    names: Option<Vec<String>>,
    colors: Option<Vec<Option<Color>>>,
}

impl QuotientBuilder {
    pub(super) fn new(clusters: usize) -> Self {
        QuotientBuilder { clusters, ..QuotientBuilder::default() }
    }

    /// Gives each node of `to` another `count` edges from `from`. `""` is no edge type.
    pub fn link(&mut self, from: usize, to: usize, count: u64, edge_type: &str) -> &mut Self {
        if count > 0 {
            let fresh = self.kinds.len() as u32;
            let kind = self.kinds.get(edge_type).copied().unwrap_or_else(|| {
                self.kinds.insert(edge_type.to_owned(), fresh);
                fresh
            });
            self.links.push(((to, from, kind), count));
        }
        self
    }

    /// The same for edges that weigh `total_weight` together. Other links then weigh 1 an edge.
    pub fn weighted_link(
        &mut self,
        from: usize,
        to: usize,
        count: u64,
        edge_type: &str,
        total_weight: f64,
    ) -> &mut Self {
        if count > 0 {
            let unweighted = &self.links[self.totals.len()..];
            self.totals
                .extend(unweighted.iter().map(|&(_, count)| count as f64).chain([total_weight]));
        }
        self.has_bare_weight |= count == 0 && total_weight != 0.0;
        self.link(from, to, count, edge_type)
    }

    /// Names every cluster.
    pub fn names(&mut self, names: Vec<String>) -> &mut Self {
        self.names = Some(names);
        self
    }

    /// Chooses colours, one entry per cluster.
    pub fn colors(&mut self, colors: Vec<Option<Color>>) -> &mut Self {
        self.colors = Some(colors);
        self
    }

    /// The quotient, or the first thing that is wrong with it.
    pub fn build(mut self) -> Result<Quotient, Error> {
        if within("clusters", self.clusters as u128, limits::CLUSTERS)? == 0 {
            return Err(Error::Empty("clusters"));
        }
        within("links", self.links.len() as u128, limits::LOADED)?;
        if self.has_bare_weight {
            return Err(Error::Unsupported("a link without edges cannot have a total weight"));
        }
        let names = self.checked_names()?;
        let mut colors = self.colors.take().unwrap_or_default();
        if !colors.is_empty() {
            self.check_length("colours", colors.len())?;
        }
        if colors.iter().all(Option::is_none) {
            colors.clear();
        }
        let types = self.ordered_types()?;
        let inputs = self.rows(!types.is_empty())?;
        Ok(Quotient {
            names: names.map(Into::into),
            colors: colors.into(),
            ..Quotient::from_inputs(inputs, &types)
        })
    }

    fn check_length(&self, what: &'static str, found: usize) -> Result<(), Error> {
        let expected = self.clusters;
        if found == expected { Ok(()) } else { Err(Error::WrongLength { what, expected, found }) }
    }

    fn checked_names(&mut self) -> Result<Option<Vec<String>>, Error> {
        let Some(names) = self.names.take() else { return Ok(None) };
        self.check_length("cluster names", names.len())?;
        if (1usize..).zip(&names).all(|(number, name)| *name == number.to_string()) {
            return Ok(None);
        }
        let (hasher, mut seen) = (foldhash::quality::RandomState::default(), HashSet::default());
        let mut hashes: Vec<u64> = names.iter().map(|name| hasher.hash_one(name)).collect();
        hashes.sort_unstable();
        let may_repeat = hashes.windows(2).any(|pair| pair[0] == pair[1]);
        for (cluster, name) in names.iter().enumerate() {
            if name.trim().is_empty() {
                return Err(Error::EmptyName(cluster));
            }
            if may_repeat && !seen.insert(name) {
                return Err(Error::DuplicateName(name.clone()));
            }
        }
        Ok(Some(names))
    }

    fn ordered_types(&mut self) -> Result<Vec<String>, Error> {
        let mut types = vec![String::new(); self.kinds.len()];
        self.kinds.drain().for_each(|(name, kind)| types[kind as usize] = name);
        let mut places: Vec<u32> = (0..types.len() as u32).collect();
        order_types(&mut types, &mut places)?;
        for ((_, _, kind), _) in &mut self.links {
            *kind = places.get(*kind as usize).copied().unwrap_or(0);
        }
        Ok(types)
    }

    fn rows(&mut self, typed: bool) -> Result<Inputs, Error> {
        let ends = self.links.iter().map(|&((to, from, _), _)| to.max(from));
        if let Some(index) = ends.max().filter(|&index| index >= self.clusters) {
            return Err(Error::OutOfRange { what: "cluster", index: index as u64 });
        }
        let mut inputs = Inputs { weights: self.added_totals(), ..Inputs::new() };
        // Links usually come by receiver, and short runs sort faster than the whole.
        self.links.chunk_by_mut(|a, b| a.0.0 == b.0.0).for_each(<[_]>::sort_unstable);
        add_up(&mut self.links);
        let mut links = self.links.iter().peekable();
        for cluster in 0..self.clusters {
            let mut degree = 0;
            while let Some(&((_, from, kind), count)) = links.next_if(|link| link.0.0 == cluster) {
                degree += u128::from(count);
                within("edges into one node", degree, limits::IN_DEGREE)?;
                inputs.sources.push(from as u32);
                inputs.kinds.extend(typed.then_some(kind));
                inputs.counts.push(count as u32);
            }
            inputs.end_row();
        }
        inputs.require_finite_weights().map(|()| inputs)
    }

    /// The total of each distinct link, in their order.
    fn added_totals(&self) -> Vec<Weight> {
        if self.totals.is_empty() {
            return Vec::new();
        }
        let total = |(index, &(key, count)): (usize, &(_, u64))| {
            (key, self.totals.get(index).copied().unwrap_or(count as f64))
        };
        let mut totals: Vec<_> = self.links.iter().enumerate().map(total).collect();
        totals.sort_unstable_by_key(|entry| entry.0);
        let added = |same: &[(_, f64)]| {
            let mut total = Total::default();
            same.iter().for_each(|entry| total.add(entry.1, 1));
            Weight(total.tidy(total.value(), TOLERANCE))
        };
        totals.chunk_by(|a, b| a.0 == b.0).map(added).collect()
    }
}
