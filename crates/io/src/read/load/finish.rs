//! Turns what a [`Loader`] has collected into a network or a quotient.

use std::borrow::Cow;
use std::collections::HashSet;
use std::mem::take;

use fiberlift_core::{Column, EdgeList, Graph, Labels, Quotient};

use super::keys::{TYPE_KEYS, WEIGHT_KEYS, column, is_among};
use super::numbering::Numbering;
use crate::limits::ATTRIBUTES;
use crate::{
    Clusters, Error, LoadedNetwork, LoadedQuotient, Loader, Result, is_number, quote, suggest,
};

impl Loader<'_> {
    pub(crate) fn into_network(mut self) -> Result<LoadedNetwork> {
        let numbering = self.settle()?;
        if self.edges.lacks_weights && !self.is_matrix {
            return Err(self.lack_of_weights());
        }
        self.require_room(numbering.codes.len() as u64, 0, 0)?;
        let listed_edges = self.edges.sources.len();
        self.apply_conditions(&numbering)?;
        let numbering = self.drop_nodes(numbering)?;
        let is_listed_as_directed = self.edges.undirected.iter().all(|run| run.is_empty());
        let directed = self.settle_direction();
        if self.reading().simplify {
            self.simplify(directed, !directed && is_listed_as_directed);
        }
        let first_edge =
            self.edges.sources.get(self.edges.first).zip(self.edges.targets.get(self.edges.first));
        let first_edge = first_edge.map(|(&source, &target)| [source, target]);
        let [of_nodes, of_edges] = self.attributes(&numbering, listed_edges);
        let keeps_attributes = self.keeps_attributes();
        let has_plain_ids = numbering.offset == Some(1);
        let is_labelled = !self.nodes.labelled.is_empty();
        let labels: Option<Labels> =
            (is_labelled || !has_plain_ids).then(|| self.labels(&numbering));
        let ids: Option<Labels> = (is_labelled && !has_plain_ids)
            .then(|| numbering.codes.iter().map(|&code| self.ids.text(code)).collect());
        let clusters = self.clusters(&numbering)?;
        let (nodes, threads) = (numbering.codes.len(), self.reading().threads);
        drop((numbering, self.nodes, self.ids));

        let mut list = EdgeList::default();
        (list.attributes, list.weights) = (of_edges, self.edges.weights);
        list.threads = threads;
        list.types = self.edges.types.strings();
        (list.sources, list.targets, list.kinds) =
            (self.edges.sources, self.edges.targets, self.edges.kinds);
        let graph =
            if directed { Graph::directed(nodes, list) } else { Graph::undirected(nodes, list) }?;
        let mut graph = graph.with_attributes(of_nodes);
        if let Some(ids) =
            ids.as_ref().or(labels.as_ref()).filter(|_| keeps_attributes && !has_plain_ids)
        {
            graph = graph.with_ids(ids.clone())?;
        }
        if let Some(labels) = labels {
            graph = graph.with_labels(labels)?;
        }
        self.summary.first_edge =
            first_edge.map(|ends| ends.map(|node| graph.name(node.into()).to_string()));
        Ok(LoadedNetwork {
            graph,
            clusters,
            notes: self.notes,
            warnings: self.warnings,
            files: self.files,
            read: self.summary,
            ids,
            has_plain_ids,
        })
    }

    pub(crate) fn into_quotient(mut self) -> Result<LoadedQuotient> {
        let (quotient, sizes) = match self.quotient.take() {
            Some((quotient, sizes)) if self.is_turned() => (transposed(&quotient)?, sizes),
            Some(given) => given,
            None => self.build_quotient()?,
        };
        if self
            .reading()
            .edges_per_link
            .is_some_and(|edges| quotient.links().any(|link| link.count % edges.max(1) != 0))
        {
            self.note("the file gives the counts of its links, so `edges_per_link` is not used");
        }
        Ok(LoadedQuotient {
            quotient,
            sizes,
            notes: self.notes,
            warnings: self.warnings,
            files: self.files,
        })
    }

    fn build_quotient(&mut self) -> Result<(Quotient, Option<Vec<u64>>)> {
        let numbering = self.settle()?;
        self.edges.mirror_undirected();
        let mut names: Vec<String> = self.names(&numbering).map(Cow::into_owned).collect();
        if names.iter().collect::<HashSet<_>>().len() < names.len() {
            names = numbering.codes.iter().map(|&code| self.ids.text(code).into_owned()).collect();
            self.note("some nodes share a label, so the clusters are named by the nodes' ids");
        }
        let mut sizes = vec![None; names.len()];
        for &(code, size) in &self.nodes.sizes {
            numbering.node(code).into_iter().for_each(|node| sizes[node as usize] = Some(size));
        }
        if let Some(lacking) =
            sizes.iter().position(Option::is_none).filter(|_| !self.nodes.sizes.is_empty())
        {
            return Err(Error::invalid(format!(
                "{} has no cluster_size, though others have",
                quote(&names[lacking])
            )));
        }
        let mut builder = Quotient::builder(names.len());
        let edges = &self.edges;
        for (edge, (&from, &to)) in edges.sources.iter().zip(&edges.targets).enumerate() {
            let (from, to, count, kind) =
                (from as usize, to as usize, edges.counts[edge], edges.type_of(edge));
            if self.is_weighted {
                builder.weighted_link(from, to, count, kind, edges.weights[edge])
            } else {
                builder.link(from, to, count, kind)
            };
        }
        if !self.is_weighted
            && edges.counts.iter().zip(&edges.weights).any(|(&count, &total)| count as f64 != total)
        {
            self.note("the file's weights were not used; `weighted` reads them as the links' total weights");
        }
        let mut shown = vec![None; names.len()];
        for &(code, color) in &self.nodes.colors {
            numbering.node(code).into_iter().for_each(|node| shown[node as usize] = Some(color));
        }
        if let Some(shown) = shown.into_iter().collect::<Option<Vec<_>>>() {
            let sizes: Vec<u64> = sizes.iter().map(|size| size.unwrap_or(1)).collect();
            builder.colors(fiberlift_layout::own_colors(&shown, &sizes));
        }
        builder.names(names);
        let quotient = builder.build()?.stating_direction(self.is_of_undirected.then_some(false));
        Ok((quotient, sizes.into_iter().collect()))
    }

    /// Numbers the nodes, turns the edges if asked, and reports on the attributes.
    fn settle(&mut self) -> Result<Numbering> {
        self.settle_waiting()?;
        let is_turned = self.is_turned();
        let (reading, edges) = (self.reading(), &mut self.edges);
        if let Some(asked) = reading.edge_type.as_ref().filter(|_| !edges.has_type_key) {
            let hint = suggest(asked, edges.keys.0.iter().map(|key| key.name.as_str()));
            return Err(Error::Refused(format!(
                "the edges have no column or attribute {}; {hint}",
                quote(asked)
            )));
        }
        if !edges.kinds.is_empty() {
            edges.pad_kinds();
            if self.type_key.as_ref().is_some_and(|key| !is_among(key, &TYPE_KEYS)) {
                self.warnings.extend(edges.join_equal_numbers());
            }
        }
        let (ends, names) = ([&edges.sources[..], &edges.targets], self.ids.name_count());
        let numbering = Numbering::new(&self.nodes.declared, ends, names, reading.threads)?;
        numbering.apply([&mut edges.sources, &mut edges.targets], reading.threads)?;
        if is_turned {
            std::mem::swap(&mut edges.sources, &mut edges.targets);
        }
        let is_condition =
            |name: &str| reading.conditions.iter().any(|own| own.column.eq_ignore_ascii_case(name));
        for key in edges.keys.0.iter().filter(|key| key.is_missed && !is_condition(&key.name)) {
            let name = if key.name.contains(' ') { quote(&key.name) } else { key.name.clone() };
            let is_weight = is_among(&key.name, &WEIGHT_KEYS)
                && is_number(&key.first_value)
                && !self.is_weighted;
            let column = column(&key.name);
            self.notes.push(if is_weight {
                format!("the file's weights, {column}, were not used; `weighted` compares their totals, and `edge_type={name}` would tell edges apart by them")
            } else {
                format!("{column} of the edges is not used; `edge_type={name}` would tell edges apart by it")
            });
        }
        if let [first, ..] = numbering.codes[numbering.declared..]
            && self.lists_nodes
        {
            let (count, id) =
                (numbering.codes.len() - numbering.declared, quote(&self.ids.text(first)));
            self.note(format!(
                "edges name nodes that are not listed, which are added: {count}, such as {id}"
            ));
        }
        if numbering.declared < numbering.codes.len() {
            self.notes.extend(self.ids.stray_word(numbering.codes.len()));
        }
        self.notes.extend(self.ids.twins());
        self.notes.extend(self.edges.twin_types());
        Ok(numbering)
    }

    /// Decides whether the network is directed, and makes its edges fit that.
    fn settle_direction(&mut self) -> bool {
        let total = self.edges.sources.len();
        let undirected: usize = self.edges.undirected.iter().map(ExactSizeIterator::len).sum();
        if self.reading().undirected {
            if undirected == 0 && self.is_matrix && self.edges.is_symmetric() {
                self.keep_one_triangle();
            }
            return false;
        }
        if undirected == total {
            return total == 0 && !self.is_undirected;
        }
        if undirected > 0 {
            self.note(format!("the network is directed, so its undirected edges ({undirected}) count in both directions"));
            self.edges.mirror_undirected();
        }
        true
    }

    fn keep_one_triangle(&mut self) {
        let edges = &mut self.edges;
        let upward =
            (0..edges.sources.len()).filter(|&edge| edges.sources[edge] <= edges.targets[edge]);
        edges.select(upward.map(|edge| edge as u32).collect());
    }

    /// The user's attributes of nodes and of edges, but for those that labels, types and weights repeat.
    fn attributes(&mut self, numbering: &Numbering, listed_edges: usize) -> [Vec<Column>; 2] {
        if self.node_key.is_some() && self.nodes.declared.len() > numbering.declared {
            self.report_repeated_rows();
        }
        let (of_nodes, of_edges) = (take(&mut self.nodes.kept), take(&mut self.edges.kept));
        if of_nodes.has_too_many || of_edges.has_too_many {
            self.note(format!(
                "only the first {ATTRIBUTES} attributes of nodes and of edges are kept"
            ));
        }
        let mut of_nodes =
            of_nodes.into_columns(numbering.codes.len(), |code| numbering.node(code), None);
        let is_label = |column: &Column| column.name().eq_ignore_ascii_case("label");
        if of_nodes.iter().filter(|column| is_label(column)).count() == 1 {
            of_nodes.retain(|column| !is_label(column));
        }
        let edges = &self.edges;
        let mut of_edges = of_edges.into_columns(listed_edges, Some, edges.origins.as_deref());
        of_edges.retain(|column| {
            let is_type =
                |edge: usize| column.get(edge as u64).unwrap_or_default() == edges.type_of(edge);
            let is_ours =
                is_among(column.name(), &TYPE_KEYS) || is_label(column) && self.type_key.is_none();
            let is_weight = |key: &String| {
                is_among(key, &WEIGHT_KEYS[..3])
                    && is_among(column.name(), &[key, &format!("column{key}")])
            };
            !(is_ours && (0..edges.sources.len()).all(is_type)
                || self.is_weighted && self.weight_key.as_ref().is_some_and(is_weight))
        });
        [of_nodes, of_edges]
    }

    /// Several rows for a node are a mistake in a node table, unless it is a series in time.
    fn report_repeated_rows(&mut self) {
        let conflicts: Vec<_> = self.nodes.kept.conflicts().collect();
        if conflicts.iter().any(|(name, _)| name.eq_ignore_ascii_case("time")) {
            self.note("the node table has times, so each node takes its last row");
        } else if let Some(&(name, code)) = conflicts.first() {
            let (node, name) = (quote(&self.ids.text(code)), quote(name));
            self.warn(format!(
                "rows of the node table differ in {name} of node {node}; its last row counts"
            ));
        }
    }

    /// What results and messages call each node.
    pub(super) fn labels(&self, numbering: &Numbering) -> Labels {
        self.id_spaces.shorten(self.names(numbering).collect())
    }

    /// Each node's last label, or else its id.
    fn names(&self, numbering: &Numbering) -> impl Iterator<Item = Cow<'_, str>> {
        let mut labels = vec![None; numbering.codes.len()];
        for (index, &code) in self.nodes.labelled.iter().enumerate() {
            numbering
                .node(code)
                .into_iter()
                .for_each(|node| labels[node as usize] = self.nodes.labels.get(index));
        }
        labels
            .into_iter()
            .zip(&numbering.codes)
            .map(|(label, &code)| label.map_or_else(|| self.ids.text(code), Cow::Borrowed))
    }

    fn clusters(&mut self, numbering: &Numbering) -> Result<Option<Clusters>> {
        const NONE: u32 = u32::MAX;
        if self.nodes.clusters.is_empty() {
            return Ok(None);
        }
        let mut of_node = vec![NONE; numbering.codes.len()];
        for &(code, cluster) in &self.nodes.clusters {
            let Some(node) = numbering.node(code) else { continue };
            if ![NONE, cluster].contains(&std::mem::replace(&mut of_node[node as usize], cluster)) {
                return Err(Error::invalid(format!(
                    "node {} is listed twice, in different clusters",
                    quote(&self.ids.text(code))
                )));
            }
        }
        if of_node.contains(&NONE) {
            self.note("only some nodes have a cluster, so the file's clusters are not used");
            return Ok(None);
        }
        Ok(Some(Clusters { names: self.nodes.cluster_names.strings(), of_node }))
    }
}

fn transposed(quotient: &Quotient) -> Result<Quotient> {
    let clusters = 0..quotient.cluster_count();
    let mut builder = Quotient::builder(clusters.end);
    for link in quotient.links() {
        let kind = quotient.edge_type(link.kind);
        if quotient.is_weighted() {
            builder.weighted_link(link.to, link.from, link.count, kind, link.total_weight())
        } else {
            builder.link(link.to, link.from, link.count, kind)
        };
    }
    builder.names(clusters.clone().map(|cluster| quotient.name(cluster).into_owned()).collect());
    builder.colors(clusters.map(|cluster| quotient.color(cluster)).collect());
    Ok(builder.build()?.stating_direction(quotient.is_directed()))
}
