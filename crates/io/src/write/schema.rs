//! The columns of the node and edge tables, which every writer loops over.

use std::collections::HashSet;
use std::ops::Range;

use fiberlift_core::{Column, Edges, ValueType};

use crate::table::columns::direction_of;
use crate::{Feature, Job, Table, quote};

/// Names that our readers give a meaning, so that no user's column may have them in any format.
const MEANINGFUL_TO_NODES: [&str; 4] = ["id", "label", "cluster", "partition"];
const MEANINGFUL_TO_EDGES: [&str; 6] = ["source", "target", "src", "dst", "kind", "interaction"];

/// One column of the nodes or of the edges.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field<'a> {
    /// Its name in the format at hand. It may be a user's text.
    pub name: String,
    /// What its values are.
    pub value_type: ValueType,
    origin: Origin<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Origin<'a> {
    Id,
    Label,
    Cluster,
    ClusterSize,
    /// What is true of a whole quotient, said on each of its nodes.
    Flag,
    Source,
    Target,
    Kind,
    Count,
    Weight,
    SourceCluster,
    TargetCluster,
    /// The user's id, where it is neither the id nor the label that is written.
    InputId,
    Attribute(usize, &'a Column),
}

/// One value of a [`Field`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// The row has none.
    Missing,
    /// A number that was never text.
    Integer(u64),
    /// A weight.
    Real(f64),
    /// Text, which spells a value of the field's type.
    Text(&'a str),
}

impl std::fmt::Display for Cell<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Missing => Ok(()),
            Self::Integer(number) => number.fmt(out),
            Self::Real(number) => out.write_str(zmij::Buffer::new().format(*number)),
            Self::Text(text) => out.write_str(text),
        }
    }
}

impl<'a> Field<'a> {
    pub(super) fn cluster_size(name: &str) -> Self {
        Field { name: name.into(), value_type: ValueType::Integer, origin: Origin::ClusterSize }
    }

    /// Whether it is a node's id or an end of an edge.
    pub fn is_key(&self) -> bool {
        matches!(self.origin, Origin::Id | Origin::Source | Origin::Target)
    }

    /// Whether it is the user's. Those come after ours.
    pub fn is_attribute(&self) -> bool {
        matches!(self.origin, Origin::InputId | Origin::Attribute(..))
    }

    /// The user's column, which may lack values.
    pub fn column(&self) -> Option<&'a Column> {
        if let Origin::Attribute(_, column) = self.origin { Some(column) } else { None }
    }

    /// A table's column `type` is read as the direction where it says so.
    fn passes_for_direction(&self) -> bool {
        self.name.eq_ignore_ascii_case("type")
            && self
                .column()
                .is_some_and(|column| column.values().any(|value| direction_of(value).is_some()))
    }

    /// The text that stands for its value in a [`Template`](crate::Template).
    pub fn slot(&self) -> String {
        match self.origin {
            Origin::Id => "{id}",
            Origin::Label => "{label}",
            Origin::Cluster => "{cluster}",
            Origin::ClusterSize => "{size}",
            Origin::Flag => "true",
            Origin::Source => "{source}",
            Origin::Target => "{target}",
            Origin::Kind => "{kind}",
            Origin::Count => "{count}",
            Origin::Weight => "{weight}",
            Origin::SourceCluster => "{source_cluster}",
            Origin::TargetCluster => "{target_cluster}",
            Origin::InputId => "{input_id}",
            Origin::Attribute(index, _) => return format!("{{@{index}}}"),
        }
        .into()
    }

    /// The marks to put round the text of a template that only rows with a value get.
    pub fn marks(&self) -> [String; 2] {
        match self.origin {
            Origin::Attribute(index, _) => [format!("{{?{index}}}"), "{/}".into()],
            _ => Default::default(),
        }
    }
}

impl<'a> Job<'a> {
    /// The columns of a table: ours, then the user's if the format holds them.
    ///
    /// | Table | Ours | Only where they apply |
    /// |---|---|---|
    /// | Nodes | `id`, `label`, `cluster` | `cluster_size`, `undirected`, `weighted` |
    /// | Edges | `src`, `dst` | `kind`, `count`, `weight`, `src_cluster`, `dst_cluster` |
    ///
    /// `spellings` gives ours other names. A user's column that is called like one of ours, or like
    /// one of those that the format itself has `taken`, gets `input_` in front.
    pub fn fields(
        &self,
        table: Table,
        spellings: &[(&str, &str)],
        taken: &[&str],
    ) -> Vec<Field<'a>> {
        if self.writing().only_attributes {
            return self.attribute_fields(table);
        }
        let mut fields = self.own_fields(table);
        let meaningful =
            if table == Table::Nodes { &MEANINGFUL_TO_NODES[..] } else { &MEANINGFUL_TO_EDGES };
        let mut used: HashSet<String> =
            taken.iter().chain(meaningful).map(|name| name.to_lowercase()).collect();
        if self.is_partitioned() {
            used.insert(table.partition_key().into());
            fields.retain(|field| field.name != table.partition_key());
        }
        for field in &mut fields {
            if let Some(&(_, name)) = spellings.iter().find(|(usual, _)| *usual == field.name) {
                field.name = name.into();
            }
            used.insert(field.name.to_lowercase());
        }
        let attributes = self.attribute_fields(table);
        let given: HashSet<String> =
            attributes.iter().map(|field| field.name.to_lowercase()).collect();
        for mut field in attributes {
            // Data lakes do not tell letter cases apart.
            if !used.insert(field.name.to_lowercase())
                || table == Table::Edges && field.passes_for_direction()
            {
                let mut name = format!("input_{}", field.name);
                while given.contains(&name.to_lowercase()) || !used.insert(name.to_lowercase()) {
                    name.insert_str(0, "input_");
                }
                let owner = if table == Table::Nodes { "nodes" } else { "edges" };
                self.warn(format!(
                    "the {owner}' own {} is written as {}, since that name is taken",
                    quote(&field.name),
                    quote(&name)
                ));
                field.name = name;
            }
            fields.push(field);
        }
        fields
    }

    fn own_fields(&self, table: Table) -> Vec<Field<'a>> {
        use ValueType::{Boolean, Integer, Real, Text};
        let network = self.network();
        let (is_quotient, id) = (
            network.is_quotient(),
            if self.keeps_ids() { self.subject.id_type() } else { Integer },
        );
        let has_clusters = self.writing().edge_clusters && self.format.holds(Feature::Attributes);
        let fields: &[_] = match table {
            Table::Nodes => &[
                ("id", id, Origin::Id, true),
                ("label", Text, Origin::Label, true),
                ("cluster", Text, Origin::Cluster, true),
                ("cluster_size", Integer, Origin::ClusterSize, is_quotient),
                (
                    "undirected",
                    Boolean,
                    Origin::Flag,
                    is_quotient && network.quotient().is_directed() == Some(false),
                ),
                ("weighted", Boolean, Origin::Flag, is_quotient && self.is_weighted()),
            ],
            Table::Edges => &[
                ("src", id, Origin::Source, true),
                ("dst", id, Origin::Target, true),
                ("kind", Text, Origin::Kind, self.is_typed()),
                ("count", Integer, Origin::Count, is_quotient),
                ("weight", Real, Origin::Weight, self.is_weighted()),
                ("src_cluster", Text, Origin::SourceCluster, has_clusters),
                ("dst_cluster", Text, Origin::TargetCluster, has_clusters),
            ],
        };
        let present = fields.iter().filter(|(.., is_present)| *is_present);
        present
            .map(|&(name, value_type, origin, _)| Field { name: name.into(), value_type, origin })
            .collect()
    }

    fn attribute_fields(&self, table: Table) -> Vec<Field<'a>> {
        if !self.format.holds(Feature::Attributes) {
            return Vec::new();
        }
        let network = self.network();
        let loses_ids = table == Table::Nodes && !self.keeps_ids() && self.subject.has_hidden_ids();
        let ids = loses_ids.then(|| Field {
            name: "input_id".into(),
            value_type: self.subject.id_type(),
            origin: Origin::InputId,
        });
        let columns = if table == Table::Nodes {
            network.node_attributes()
        } else {
            network.edge_attributes()
        };
        let field = |(index, column): (usize, &'a Column)| Field {
            name: column.name().into(),
            value_type: column.value_type(),
            origin: Origin::Attribute(index, column),
        };
        let repeats_clusters = |column: &Column| {
            let name_of = |node| network.quotient().name(network.member(node).cluster);
            table == Table::Nodes
                && !self.writing().only_attributes
                && ["cluster", "partition"].contains(&&*column.name().to_lowercase())
                && (0..network.node_count()).all(|node| column.get(node) == Some(&name_of(node)))
        };
        ids.into_iter()
            .chain(
                columns
                    .iter()
                    .enumerate()
                    .filter(|(_, column)| !repeats_clusters(column))
                    .map(field),
            )
            .collect()
    }

    /// Visits the values of a field of nodes, for formats that a template cannot express.
    pub fn node_cells(&self, field: &Field, nodes: Range<u64>, mut visit: impl FnMut(Cell)) {
        let network = self.network();
        let text_or_number =
            |text: Option<&'a str>, node: u64| text.map_or(Cell::Integer(node + 1), Cell::Text);
        match field.origin {
            Origin::Cluster | Origin::ClusterSize => {
                for (cluster, run) in self.cluster_runs(nodes) {
                    let name = network.quotient().name(cluster);
                    let size = Cell::Integer(network.sizes()[cluster]);
                    run.for_each(|_| {
                        visit(if field.origin == Origin::Cluster {
                            Cell::Text(&name)
                        } else {
                            size
                        })
                    });
                }
            }
            Origin::Label => {
                nodes.for_each(|node| visit(text_or_number(network.label(node), node)))
            }
            Origin::InputId => nodes.for_each(|node| visit(text_or_number(network.id(node), node))),
            Origin::Flag => nodes.for_each(|_| visit(Cell::Text("true"))),
            Origin::Attribute(_, column) => {
                nodes.for_each(|node| visit(column.get(node).map_or(Cell::Missing, Cell::Text)))
            }
            _ => nodes.for_each(|node| visit(text_or_number(self.kept_id(node), node))),
        }
    }

    /// Visits the values of a field of edges.
    pub fn edge_cells(&self, field: &Field, edges: &Edges, mut visit: impl FnMut(Cell)) {
        let (network, quotient) = (self.network(), self.network().quotient());
        // Only the user's columns go by the number of an edge, which may be costly to find.
        let first = edges.by_node().next().filter(|_| field.column().is_some());
        let first = first.map_or(0, |parents| network.edges_before(parents.target));
        let cluster_of = |node: u64| {
            let cluster = network.member(node).cluster;
            let name = quotient.names().map(|names| Cell::Text(&names[cluster]));
            name.unwrap_or(Cell::Integer(cluster as u64 + 1))
        };
        let end = |node: u64| self.kept_id(node).map_or(Cell::Integer(node + 1), Cell::Text);
        for (edge, number) in edges.iter().zip(first..) {
            visit(match field.origin {
                Origin::Source => end(edge.source),
                Origin::Target => end(edge.target),
                Origin::Kind => Cell::Text(quotient.edge_type(edge.kind)),
                Origin::Count => Cell::Integer(edge.count),
                Origin::Weight => Cell::Real(edge.weight()),
                Origin::SourceCluster => cluster_of(edge.source),
                Origin::TargetCluster => cluster_of(edge.target),
                Origin::Attribute(_, column) => {
                    column.get(number).map_or(Cell::Missing, Cell::Text)
                }
                _ => Cell::Missing,
            });
        }
    }
}
