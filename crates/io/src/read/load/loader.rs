use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::atomic::AtomicU64;

use fiberlift_core::{Quotient, ValueType};

use super::edges::EdgeFacts;
use super::ids::{FIRST_NAME, Id, Ids, plain_integer};
use super::keys::{NODE_KEYS, TYPE_KEYS, is_among};
use super::nodes::NodeFacts;
use super::waiting::Waiting;
use crate::limits::IMPLIED;
use crate::table::neo4j::IdSpaces;
use crate::{
    Attributes, Error, MatrixRows, Purpose, ReadSummary, Reading, Registry, Result, Table,
};

/// Collects what an [`Importer`](crate::Importer) finds, and knows what attributes mean.
///
/// Nodes have a `label` (or `name`), a `cluster` (or `partition`) and, in a quotient, a
/// `cluster_size`. Edges have a `kind` (or `interaction`) and a `weight`, and in a quotient a `count`.
pub struct Loader<'a> {
    purpose: Purpose,
    reading: &'a Reading,
    /// Only ever read, so a panic cannot leave it broken.
    pub(crate) registry: AssertUnwindSafe<&'a Registry>,
    pub(crate) files: Vec<PathBuf>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
    pub(crate) summary: ReadSummary,
    /// The keys and values in the names of the folders above the current file.
    pub(crate) partition: Vec<(String, String)>,
    has_exact_ids: bool,
    repeats: u64,
    /// The number of nodes and edges at which memory is looked at again.
    pub(super) next_question: AtomicU64,
    pub(super) ids: Ids,
    pub(super) waiting: Waiting,
    pub(super) nodes: NodeFacts,
    pub(super) edges: EdgeFacts,
    pub(super) quotient: Option<(Quotient, Option<Vec<u64>>)>,
    pub(super) lists_nodes: bool,
    pub(super) is_matrix: bool,
    /// The codes of a matrix's rows and of its columns, where those are not simply all nodes.
    pub(super) sides: Option<[Vec<u32>; 2]>,
    /// What the reader took the rows of that matrix for.
    pub(super) matrix_rows: MatrixRows,
    pub(super) is_undirected: bool,
    /// Whether a quotient drawn as a graph says that its networks are undirected.
    pub(super) is_of_undirected: bool,
    /// The attribute that the user chose for edge types, by the name that the file gives it.
    pub(crate) type_key: Option<String>,
    /// The same for weights, or else the one that was found.
    pub(crate) weight_key: Option<String>,
    pub(super) is_weighted: bool,
    /// The column of ids in the parts of the node table so far.
    pub(crate) node_key: Option<String>,
    pub(crate) id_spaces: IdSpaces,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(registry: &'a Registry, purpose: Purpose, reading: &'a Reading) -> Self {
        Self {
            purpose,
            reading,
            registry: AssertUnwindSafe(registry),
            files: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
            summary: ReadSummary::default(),
            partition: Vec::new(),
            has_exact_ids: false,
            repeats: 0,
            next_question: AtomicU64::new(0),
            ids: Ids::new(reading.ignore_case),
            waiting: Waiting::default(),
            nodes: NodeFacts::default(),
            edges: EdgeFacts::default(),
            quotient: None,
            lists_nodes: false,
            is_matrix: false,
            sides: None,
            matrix_rows: MatrixRows::Receivers,
            is_undirected: false,
            is_of_undirected: false,
            type_key: reading.edge_type.clone(),
            weight_key: reading.weight_column.clone(),
            is_weighted: reading.weighted,
            node_key: None,
            id_spaces: IdSpaces::default(),
        }
    }

    /// What the file should hold.
    pub fn purpose(&self) -> Purpose {
        self.purpose
    }

    /// The user's word on how to read. The loader itself applies types, direction and transposing.
    pub fn reading(&self) -> &'a Reading {
        self.reading
    }

    /// Tells the user of a choice that was made for them.
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Tells the user that the result may not be what they mean.
    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Counts lines that hold no node, edge or header.
    pub fn skip_lines(&mut self, count: u64) {
        self.summary.skipped_lines += count;
    }

    /// Says that ids mean every space in them, and may be empty.
    pub fn expect_exact_ids(&mut self) {
        self.has_exact_ids = true;
    }

    /// Says that the file lists all its nodes, so that an edge to another earns a note.
    pub fn expect_listed_nodes(&mut self) {
        self.lists_nodes = true;
    }

    /// Says that the next edge was held back, and stands before all others of its file.
    #[doc(hidden)]
    pub fn expect_first_edge(&mut self) {
        if self.files.len() <= 1 {
            self.edges.first = self.edges.sources.len();
        }
    }

    /// Says that the edges are the cells of a matrix, which holds an undirected edge twice.
    pub fn expect_matrix(&mut self) {
        self.is_matrix = true;
    }

    /// Says that the matrix was read with senders for rows, as its file asks.
    #[doc(hidden)]
    pub fn took_sender_rows(&mut self) {
        self.matrix_rows = MatrixRows::Senders;
    }

    /// Whether the user's options turn the edges round. Reports `rows` where it cannot apply.
    pub(super) fn is_turned(&mut self) -> bool {
        let Some(rows) = self.reading.rows else { return self.reading.transpose };
        if !self.is_matrix {
            self.note("the input is no matrix, so `rows` has no effect; `transpose` turns any edges round");
            return self.reading.transpose;
        }
        self.reading.transpose != (rows != self.matrix_rows)
    }

    /// Warns that a matrix does not say which way round it is, unless the user did.
    pub fn note_receiver_rows(&mut self) {
        if self.purpose == Purpose::Network
            && !self.reading.transpose
            && self.reading.rows.is_none()
        {
            self.note("rows are read as receivers, as in the paper; most graph libraries write senders, which needs `transpose`");
        }
    }

    /// Says that the network is undirected even if it has no edges.
    pub fn expect_undirected(&mut self) {
        self.is_undirected = true;
    }

    /// Whether an attribute of nodes means anything, so that a reader may skip the others.
    pub fn wants_of_nodes(&self, key: &str) -> bool {
        self.keeps_attributes()
            || is_among(key, &NODE_KEYS)
            || self.purpose == Purpose::Quotient && key == "color"
    }

    /// Whether an attribute of edges means anything, so that a reader may skip the others.
    pub fn wants_of_edges(&mut self, key: &str) -> bool {
        let is_type = self.type_key.as_ref().is_some_and(|asked| asked.eq_ignore_ascii_case(key));
        self.edges.has_type_key |= is_type;
        let is_weight = is_among(key, self.weight_key.as_deref().as_slice());
        self.edges.keys.see(key, None, false) || is_type || is_weight || self.keeps_attributes()
    }

    /// Whether the values of an attribute name a node, a cluster or an edge type.
    pub(crate) fn takes_as_name(&self, key: &str) -> bool {
        [&NODE_KEYS[..], &TYPE_KEYS, self.type_key.as_deref().as_slice()]
            .iter()
            .any(|keys| is_among(key, keys))
    }

    /// States the type of an attribute. Without this it is found from the values.
    pub fn declare(&mut self, table: Table, key: &str, value_type: ValueType) {
        if self.keeps_attributes() {
            let kept =
                if table == Table::Nodes { &mut self.nodes.kept } else { &mut self.edges.kept };
            kept.declare(key, value_type);
        }
    }

    pub(super) fn keeps_attributes(&self) -> bool {
        self.reading.attributes && self.purpose == Purpose::Network
    }

    /// Declares a node, perhaps once more. Declared nodes come first, in their order.
    pub fn node(&mut self, id: &str, attributes: &Attributes) -> Result<()> {
        self.expect(1, 0)?;
        let code = self.code(id)?;
        self.nodes.declared.push(code);
        self.add_facts(code, id, attributes)
    }

    /// Adds attributes to a node without declaring it.
    pub fn describe(&mut self, id: &str, attributes: &Attributes) -> Result<()> {
        let code = self.code(id)?;
        self.add_facts(code, id, attributes)
    }

    /// Declares the nodes 1 to `count`.
    pub fn numbered_nodes(&mut self, count: u64) -> Result<()> {
        if count > IMPLIED {
            return Err(fiberlift_core::Error::TooLarge { what: "nodes", limit: IMPLIED }.into());
        }
        self.expect(count, 0)?;
        self.nodes.declared.extend(1..=count as u32);
        Ok(())
    }

    /// Adds an edge. Its ends need not be declared.
    pub fn edge(
        &mut self,
        source: &str,
        target: &str,
        directed: bool,
        attributes: &Attributes,
    ) -> Result<()> {
        let texts = [self.trimmed(source)?, self.trimmed(target)?];
        match texts.map(plain_integer) {
            [Some(source), Some(target)] => self.coded_edge([source, target], directed, attributes),
            _ if self.reading.ignore_case || self.reading.without_short_cuts => {
                let ends = [self.code(source)?, self.code(target)?];
                self.coded_edge(ends, directed, attributes)
            }
            _ => {
                self.coded_edge([FIRST_NAME; 2], directed, attributes)?;
                self.waiting.push(self.edges.sources.len() - 1, texts);
                if self.waiting.is_full() { self.settle_waiting() } else { Ok(()) }
            }
        }
    }

    #[inline]
    pub(super) fn settle_waiting(&mut self) -> Result<()> {
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.waiting.settle(&mut self.ids, &mut self.edges)
    }

    /// Replaces `codes` with those of ids that have no space round them. `text` gives each by its place.
    pub(crate) fn code_all<'b>(
        &mut self,
        ids: &[Id],
        text: impl Fn(usize) -> &'b str,
        codes: &mut Vec<u32>,
    ) -> Result<()> {
        self.settle_waiting()?;
        self.ids.code_all(ids, text, codes)
    }

    /// Whether an attribute of edges has earned its note, and is of no further use.
    pub(crate) fn is_done_with(&self, key: &str) -> bool {
        let is_used = self.purpose == Purpose::Quotient
            || self.is_weighted
            || self.keeps_attributes()
            || is_among(key, &TYPE_KEYS);
        !is_used && self.edges.keys.0.iter().any(|seen| seen.is_missed && seen.name == key)
    }

    #[inline]
    pub(crate) fn coded_edge(
        &mut self,
        [source, target]: [u32; 2],
        directed: bool,
        attributes: &Attributes,
    ) -> Result<()> {
        self.expect(0, 1)?;
        if attributes.is_empty() && self.purpose == Purpose::Network && !self.is_weighted {
            return self.edges.extend(&[source], &[target], directed);
        }
        if self.keeps_attributes() {
            self.edges.kept.push(self.edges.sources.len() as u32, attributes);
        }
        let asked = self.type_key.take();
        let described = self.describe_edge(attributes, asked.as_deref());
        self.type_key = asked;
        described?;
        self.edges.extend(&[source], &[target], directed)
    }

    /// Records the type and the numbers of the next edge. `asked` is the user's key for types.
    fn describe_edge(&mut self, attributes: &Attributes, asked: Option<&str>) -> Result<()> {
        let type_key =
            asked.or_else(|| TYPE_KEYS.into_iter().find(|key| attributes.get(key).is_some()));
        let is_type =
            |key: &str| type_key.is_some_and(|type_key| type_key.eq_ignore_ascii_case(key));
        let kind = type_key.and_then(|key| attributes.get(key));
        let mut count_key = None;
        if self.purpose == Purpose::Quotient {
            count_key = self.count_edge(attributes, type_key)?;
        } else if self.is_weighted {
            self.weigh_edge(attributes, type_key)?;
        }
        for (key, value) in attributes.iter() {
            self.edges.has_type_key |= is_type(key);
            // Our own files repeat the type and the count in a label, for people to see.
            let is_used = is_type(key)
                || kind == Some(value)
                || count_key.as_ref().is_some_and(|used| is_among(key, &[used, "label", "weight"]))
                || self.is_weighted && is_among(key, self.weight_key.as_deref().as_slice());
            self.edges.keys.see(key, Some(value), is_used);
        }
        if let Some(kind) = kind {
            self.edges.pad_kinds();
            self.edges.kinds.push(self.edges.types.intern(kind));
        }
        Ok(())
    }

    /// Adds edges without attributes between nodes whose ids are these integers, below 2^31.
    pub fn numbered_edges(
        &mut self,
        sources: &[u32],
        targets: &[u32],
        directed: bool,
    ) -> Result<()> {
        if sources.len() != targets.len()
            || sources.iter().chain(targets).fold(0, |all, id| all | id) >= FIRST_NAME
        {
            return Err(Error::invalid("numbered edges need two ends each, below 2^31"));
        }
        self.expect(0, sources.len() as u64)?;
        self.edges.extend(sources, targets, directed)?;
        self.weigh_plain_edges();
        Ok(())
    }

    /// Adds the edge between two such nodes `count` times, for a matrix whose values count edges.
    pub fn repeated_edge(
        &mut self,
        source: u32,
        target: u32,
        directed: bool,
        count: u64,
    ) -> Result<()> {
        self.repeats = self.repeats.saturating_add(count.saturating_sub(1));
        if self.repeats > IMPLIED {
            return Err(
                fiberlift_core::Error::TooLarge { what: "repeated edges", limit: IMPLIED }.into()
            );
        }
        (0..count).try_for_each(|_| self.numbered_edges(&[source], &[target], directed))
    }

    /// Adds edges between `left` and `right`, or the nodes `left`, in all else like the last one.
    #[doc(hidden)]
    pub fn repeat_last(&mut self, table: Table, left: &[u32], right: &[u32]) -> Result<()> {
        fn repeat<T: Copy>(column: &mut Vec<T>, rows: usize, more: usize) {
            if let Some(&last) = column.last().filter(|_| column.len() == rows) {
                column.resize(rows + more, last);
            }
        }
        fn share<T: Copy>(facts: &mut Vec<(u32, T)>, last: Option<u32>, codes: &[u32]) {
            if let Some(&(_, fact)) = facts.last().filter(|(code, _)| Some(*code) == last) {
                facts.extend(codes.iter().map(|&code| (code, fact)));
            }
        }
        self.expect(0, right.len() as u64)?;
        let (nodes, edges) = (&mut self.nodes, &mut self.edges);
        if table == Table::Nodes {
            share(&mut nodes.clusters, nodes.declared.last().copied(), left);
            share(&mut nodes.sizes, nodes.declared.last().copied(), left);
            nodes
                .declared
                .last()
                .into_iter()
                .for_each(|&last| nodes.kept.repeat(last, left.iter().copied()));
            nodes.declared.extend(left);
            return Ok(());
        }
        let rows = edges.sources.len();
        repeat(&mut edges.kinds, rows, left.len());
        repeat(&mut edges.counts, rows, left.len());
        repeat(&mut edges.weights, rows, left.len());
        edges
            .kept
            .repeat((rows as u32).wrapping_sub(1), (rows..rows + left.len()).map(|row| row as u32));
        edges.extend(left, right, edges.undirected.last().is_none_or(|last| last.end < rows))
    }

    /// Hands over a whole quotient, with its sizes if the file has them.
    pub fn quotient(&mut self, quotient: Quotient, sizes: Option<Vec<u64>>) -> Result<()> {
        if self.purpose == Purpose::Network {
            return Err(Error::invalid(
                "this is a quotient file, but a network is expected here; `fiberlift expand` makes one from it",
            ));
        }
        self.quotient = Some((quotient, sizes));
        Ok(())
    }

    #[inline]
    pub(super) fn code(&mut self, id: &str) -> Result<u32> {
        self.settle_waiting()?;
        self.ids.code(self.trimmed(id)?)
    }

    #[inline]
    fn trimmed<'b>(&self, id: &'b str) -> Result<&'b str> {
        let is_bare = [id.bytes().next(), id.bytes().next_back()]
            .iter()
            .all(|end| end.is_some_and(|end| end.is_ascii_graphic()));
        if is_bare || self.has_exact_ids {
            return Ok(id);
        }
        match id.trim() {
            "" => Err(Error::invalid("a node's id is empty")),
            id => Ok(id),
        }
    }
}
