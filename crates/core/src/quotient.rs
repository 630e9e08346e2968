use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::inputs::{Inputs, add_up, order_types};
use crate::limits::{self, within};
use crate::{Color, Error};

/// How many edges each node of one cluster receives from each other cluster, per edge type.
///
/// Storage is sparse: only non-zero entries, the [`Link`]s, cost memory or time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotient {
    pub(crate) inputs: Inputs,
    types: Vec<String>,
    names: Option<Vec<String>>,
    colors: Vec<Option<Color>>,
}

/// A non-zero entry of a quotient: each node of `to` receives `count` edges from nodes of `from`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The sending cluster: the matrix column.
    pub from: usize,
    /// The receiving cluster: the matrix row.
    pub to: usize,
    /// An index into [`Quotient::edge_types`], or 0 if there are none.
    pub kind: usize,
    /// At least 1.
    pub count: u64,
}

impl Quotient {
    /// A quotient from a square matrix in which row = receiver and column = sender.
    pub fn from_matrix<Row: AsRef<[u64]>>(rows: &[Row]) -> Result<Self, Error> {
        let mut builder = Quotient::builder(rows.len());
        for (to, row) in rows.iter().map(Row::as_ref).enumerate() {
            if row.len() != rows.len() {
                return Err(Error::NotSquare { row: to, found: row.len(), rows: rows.len() });
            }
            for (from, &count) in row.iter().enumerate() {
                builder.link(from, to, count, "");
            }
        }
        builder.build()
    }

    /// Starts a quotient of `clusters` clusters without links.
    ///
    /// ```
    /// let mut builder = fiberlift_core::Quotient::builder(2);
    /// builder.names(vec!["sensor".into(), "relay".into()]).link(0, 1, 2, "activates");
    /// let quotient = builder.build()?;
    /// assert_eq!(quotient.in_degree(1), 2);
    /// assert_eq!(quotient.edge_types(), ["activates"]);
    /// # Ok::<(), fiberlift_core::Error>(())
    /// ```
    pub fn builder(clusters: usize) -> QuotientBuilder {
        QuotientBuilder { clusters, ..QuotientBuilder::default() }
    }

    /// For rows that are already sorted, added up and within the limits.
    pub(crate) fn from_inputs(inputs: Inputs, types: Vec<String>) -> Self {
        Quotient { inputs, types, names: None, colors: Vec::new() }
    }

    /// The number of clusters, at least 1.
    pub fn cluster_count(&self) -> usize {
        self.inputs.nodes()
    }

    /// The clusters' names, unless they are just 1, 2, ….
    #[inline]
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The name of a cluster; without names, its number from 1.
    pub fn name(&self, cluster: usize) -> Cow<'_, str> {
        match self.names().and_then(|names| names.get(cluster)) {
            Some(name) => Cow::Borrowed(name),
            None => Cow::Owned(cluster.saturating_add(1).to_string()),
        }
    }

    /// The colour that was chosen for a cluster, if any.
    pub fn color(&self, cluster: usize) -> Option<Color> {
        self.colors.get(cluster).copied().flatten()
    }

    /// The names of the edge types, sorted; empty if edges have no types. Where only some links
    /// have a type, the others have the type `""`.
    #[inline]
    pub fn edge_types(&self) -> &[String] {
        &self.types
    }

    /// The name of the edge type `kind`, or `""`.
    pub fn edge_type(&self, kind: usize) -> &str {
        self.types.get(kind).map_or("", String::as_str)
    }

    /// The links that end at `cluster`, by sender and then type.
    #[inline]
    pub fn links_into(&self, cluster: usize) -> impl Iterator<Item = Link> + '_ {
        let row = if cluster < self.cluster_count() { self.inputs.row(cluster) } else { 0..0 };
        row.map(move |entry| Link {
            from: self.inputs.sources[entry] as usize,
            to: cluster,
            kind: self.inputs.kind(entry) as usize,
            count: u64::from(self.inputs.count(entry)),
        })
    }

    /// All links, by receiver, sender and type.
    pub fn links(&self) -> impl Iterator<Item = Link> + '_ {
        (0..self.cluster_count()).flat_map(|cluster| self.links_into(cluster))
    }

    /// The number of edges that each node of `cluster` receives.
    pub fn in_degree(&self, cluster: usize) -> u64 {
        self.links_into(cluster).map(|link| link.count).sum()
    }

    /// The place in [`Quotient::links`] of the link that runs against `link`.
    pub(crate) fn reverse_of(&self, link: Link) -> Option<usize> {
        let row = self.inputs.row(link.from);
        let senders = self.inputs.parents(link.from);
        let first = row.start + senders.partition_point(|&sender| (sender as usize) < link.to);
        (first..row.end)
            .take_while(|&entry| self.inputs.sources[entry] as usize == link.to)
            .find(|&entry| self.inputs.kind(entry) as usize == link.kind)
    }

    /// The count of the link that runs against `link`, or 0.
    pub(crate) fn reverse_count(&self, link: Link) -> u64 {
        self.reverse_of(link).map_or(0, |entry| u64::from(self.inputs.count(entry)))
    }
}

/// Collects the parts of a [`Quotient`]. Everything is checked by [`QuotientBuilder::build`].
#[derive(Clone, Debug, Default)]
pub struct QuotientBuilder {
    clusters: usize,
    links: Vec<((usize, usize, u32), u64)>,
    kinds: HashMap<String, u32>,
    names: Option<Vec<String>>,
    colors: Option<Vec<Option<Color>>>,
}

impl QuotientBuilder {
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
        Ok(Quotient { inputs, types, names, colors })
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
        let mut seen = HashSet::default();
        for (cluster, name) in names.iter().enumerate() {
            if name.trim().is_empty() {
                return Err(Error::EmptyName(cluster));
            }
            if !seen.insert(name) {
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
        add_up(&mut self.links);
        let mut inputs = Inputs::new();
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
        Ok(inputs)
    }
}
