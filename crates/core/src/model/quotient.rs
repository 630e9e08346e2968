use std::borrow::Cow;
use std::sync::Arc;

use crate::model::inputs::Inputs;
use crate::model::weight::{TOLERANCE, Weight};
use crate::{Color, Error, QuotientBuilder};

/// How many edges each node of one cluster receives from each other cluster, per edge type.
///
/// Storage is sparse: only non-zero entries, the [`Link`]s, cost memory or time.
/// Clones share it.
///
/// Quotients are equal if their clusters, names, colours and links are. An edge type that no link
/// has makes no difference: a quotient lists it because its network has such edges.
#[derive(Clone, Debug, Eq)]
pub struct Quotient {
    pub(crate) inputs: Arc<Inputs>,
    pub(crate) types: Arc<[String]>,
    pub(crate) names: Option<Arc<[String]>>,
    pub(crate) colors: Arc<[Option<Color>]>,
    /// Says where a quotient came from, which does not make it another quotient.
    pub(crate) directed: Option<bool>,
}

impl PartialEq for Quotient {
    fn eq(&self, other: &Self) -> bool {
        let (mine, theirs) = (&*self.inputs, &*other.inputs);
        let has_same_type = |link: usize| {
            self.edge_type(mine.kind(link) as usize) == other.edge_type(theirs.kind(link) as usize)
        };
        self.names == other.names
            && self.colors == other.colors
            && mine.starts == theirs.starts
            && mine.sources == theirs.sources
            && mine.counts == theirs.counts
            && mine.weights == theirs.weights
            && (0..mine.sources.len()).all(has_same_type)
    }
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
    total: Weight,
}

impl Link {
    /// What those edges weigh together. Without weights, each edge weighs 1.
    pub fn total_weight(&self) -> f64 {
        self.total.0
    }

    /// The weight of each edge where all are equal.
    pub(crate) fn mean_weight(&self) -> f64 {
        self.total.0 / self.count as f64
    }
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
        QuotientBuilder::new(clusters)
    }

    /// For rows that are already sorted, added up and within the limits.
    pub(crate) fn from_inputs(inputs: Inputs, types: &[String]) -> Self {
        Quotient {
            inputs: inputs.into(),
            types: types.into(),
            names: None,
            colors: Arc::default(),
            directed: None,
        }
    }

    /// Records whether the quotient's networks are directed. Equality ignores this.
    pub fn stating_direction(self, directed: Option<bool>) -> Self {
        Quotient { directed, ..self }
    }

    /// Whether its networks are directed, if that was recorded. The quotient of an undirected
    /// graph says `Some(false)`.
    pub fn is_directed(&self) -> Option<bool> {
        self.directed
    }

    /// Whether its links have total weights.
    pub fn is_weighted(&self) -> bool {
        !self.inputs.weights.is_empty()
    }

    /// The same quotient with these names and colours, one for each cluster.
    #[doc(hidden)]
    pub fn dressed(&self, names: Vec<String>, colors: Vec<Option<Color>>) -> Result<Self, Error> {
        let mut builder = Quotient::builder(self.cluster_count());
        builder.names(names).colors(colors);
        let Quotient { names, colors, .. } = builder.build()?;
        Ok(Quotient { names, colors, ..self.clone() })
    }

    /// Gives each cluster `k` the number `numbers[k]`. Names and colours are dropped.
    pub(crate) fn renumbered(&self, numbers: &[u32]) -> Self {
        let renumber = |clusters: &[u32]| -> Vec<u32> {
            clusters.iter().map(|&cluster| numbers[cluster as usize]).collect()
        };
        let Inputs { sources, kinds, counts, weights, .. } = &*self.inputs;
        let targets = renumber(&self.inputs.targets());
        let columns = [renumber(sources), kinds.clone(), counts.clone()];
        let rows = Inputs::group(numbers.len(), &targets, columns);
        let rows = rows.weighing(1, &targets, weights.clone()).sorted(1);
        Quotient::from_inputs(rows, &self.types).stating_direction(self.directed)
    }

    /// The same quotient with its counts alone.
    pub(crate) fn without_weights(&self) -> Self {
        let bare = || Inputs { weights: Vec::new(), ..Inputs::clone(&self.inputs) }.into();
        Quotient {
            inputs: if self.is_weighted() { bare() } else { self.inputs.clone() },
            ..self.clone()
        }
    }

    /// The same quotient with a total weight for every link, which is its count if it had none.
    pub fn with_weights(&self) -> Self {
        let weights = self.links().map(|link| link.total).collect();
        Quotient {
            inputs: Inputs { weights, ..Inputs::clone(&self.inputs) }.into(),
            ..self.clone()
        }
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
            total: Weight(self.inputs.weight(entry)),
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

    /// The place in [`Quotient::links`] of the link with these ends and this type.
    pub(crate) fn place_of(&self, from: usize, to: usize, kind: usize) -> Option<usize> {
        let (start, senders) = (self.inputs.row(to).start, self.inputs.parents(to));
        let first = start + senders.partition_point(|&sender| (sender as usize) < from);
        let end = start + senders.partition_point(|&sender| (sender as usize) <= from);
        match self.inputs.kinds.get(first..end) {
            Some(kinds) => Some(first + kinds.binary_search(&(kind as u32)).ok()?),
            None => (first < end).then_some(first),
        }
    }

    /// The place of the link that runs against `link`.
    pub(crate) fn reverse_of(&self, link: Link) -> Option<usize> {
        self.place_of(link.to, link.from, link.kind)
    }

    /// The weight of an edge of the link that runs against `link`, if it is not the same.
    pub(crate) fn other_reverse_weight(&self, link: Link) -> Option<f64> {
        let entry = self.reverse_of(link).filter(|_| self.is_weighted())?;
        let (mine, theirs) =
            (link.mean_weight(), self.inputs.weight(entry) / f64::from(self.inputs.count(entry)));
        ((mine - theirs).abs() > TOLERANCE / 4.0 * mine.abs().max(theirs.abs())).then_some(theirs)
    }

    /// The count of the link that runs against `link`, or 0.
    pub(crate) fn reverse_count(&self, link: Link) -> u64 {
        self.reverse_of(link).map_or(0, |entry| u64::from(self.inputs.count(entry)))
    }
}
