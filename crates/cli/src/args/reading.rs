use std::path::PathBuf;

use clap::Args;
use clap::builder::BoolishValueParser;
use fiberlift_api::{Condition, MatrixRows, NetworkInput, QuotientInput, Reading};

use super::choice;

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadingArgs {
    /// The input's format, if it is not recognised
    #[arg(long, value_name = "F")]
    input_format: Option<String>,

    /// Turn every edge of the input round
    #[arg(long)]
    transpose: bool,

    /// What the rows of a matrix stand for [default: receivers]
    #[arg(long, value_parser = choice::<MatrixRows>(), value_name = "WHO")]
    rows: Option<MatrixRows>,

    /// The column of senders, by name or by number
    #[arg(long, value_name = "C")]
    source_column: Option<String>,

    /// The column of receivers
    #[arg(long, value_name = "C")]
    target_column: Option<String>,

    /// The column or attribute of edge types [default: kind or interaction]
    #[arg(long, value_name = "C")]
    edge_type: Option<String>,

    /// The node table of an edge list [default: the one beside it]
    #[arg(long, value_name = "PATH")]
    node_table: Option<PathBuf>,

    /// Whether a table's first row names its columns
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,

    /// What separates a table's cells: a character, tab or space
    #[arg(long, value_name = "D", value_parser = delimiter)]
    delimiter: Option<char>,

    /// The text encoding, such as windows-1251
    #[arg(long, value_name = "E")]
    encoding: Option<String>,

    /// Whether lines that start like #tag and look like rows are comments
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    comments: Option<bool>,

    /// Take ids that differ only in letter case for one node
    #[arg(long)]
    ignore_case: bool,

    /// The sheet of a workbook, by name or by number
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// The array in a .mat or .npz file, such as Problem.A
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text
            .parse()
            .ok()
            .filter(|found| !matches!(found, '"' | '\n' | '\r'))
            .ok_or("give one character, tab or space"),
    }
}

impl From<ReadingArgs> for Reading {
    fn from(args: ReadingArgs) -> Self {
        let mut reading = Reading::default();
        reading.format = args.input_format;
        reading.transpose = args.transpose;
        reading.rows = args.rows;
        reading.source_column = args.source_column;
        reading.target_column = args.target_column;
        reading.edge_type = args.edge_type;
        reading.node_table = args.node_table;
        reading.header = args.header;
        reading.delimiter = args.delimiter;
        reading.encoding = args.encoding;
        reading.comments = args.comments;
        reading.sheet = args.sheet;
        reading.variable = args.variable;
        reading.ignore_case = args.ignore_case;
        reading
    }
}

#[derive(Args)]
pub(crate) struct NetworkArgs {
    /// A network file or a dataset folder; - for standard input
    #[arg(index = 1, help_heading = None::<&str>)]
    network: PathBuf,

    #[command(flatten)]
    reading: NetworkReadingArgs,
}

#[derive(Args)]
pub(crate) struct NetworkReadingArgs {
    #[command(flatten)]
    reading: ReadingArgs,

    /// Read every edge as undirected
    #[arg(long)]
    undirected: bool,

    #[command(flatten)]
    part: PartArgs,
}

/// Which nodes and edges of a file make the network.
#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct PartArgs {
    /// Keep the edges that meet a condition, as Type=chemical or 'Weight>=5'; repeatable
    #[arg(long = "where", value_name = "CONDITION")]
    conditions: Vec<Condition>,

    /// Leave out a node and its edges, as in a knock-out; repeatable
    #[arg(long, value_name = "NAME")]
    drop_node: Vec<String>,

    /// Drop loops and fold repeated edges. Undirected, the two directions become one edge
    #[arg(long)]
    simplify: bool,

    /// Take the rows and the columns of a matrix for two sets of nodes
    #[arg(long)]
    two_mode: bool,

    /// Take a node that you name for an id, where that is also another node's label
    #[arg(long)]
    by_id: bool,
}

impl PartArgs {
    pub(crate) fn apply(self, reading: &mut Reading) {
        reading.conditions = self.conditions;
        reading.drop_nodes = self.drop_node;
        reading.simplify = self.simplify;
        reading.two_mode = self.two_mode;
        reading.by_id = self.by_id;
    }
}

impl From<NetworkReadingArgs> for Reading {
    fn from(args: NetworkReadingArgs) -> Self {
        let mut reading = Reading::from(args.reading);
        reading.undirected = args.undirected;
        args.part.apply(&mut reading);
        reading
    }
}

impl NetworkArgs {
    pub(crate) fn into_parts(self) -> (NetworkInput, Reading) {
        (NetworkInput::Path(self.network), self.reading.into())
    }
}

#[derive(Args)]
#[group(id = "given_quotient", required = true, multiple = false)]
pub(crate) struct QuotientArgs {
    /// A quotient file, a matrix or a graph with counts on its edges; - for standard input
    quotient: Option<PathBuf>,

    /// The quotient itself, as "0 3 2; 2 0 1; 0 1 0": a row for each receiver
    #[arg(long, value_name = "ROWS", allow_hyphen_values = true)]
    matrix: Option<String>,
}

impl From<QuotientArgs> for QuotientInput {
    fn from(args: QuotientArgs) -> Self {
        args.quotient.map(Self::Path).or(args.matrix.map(Self::Matrix)).unwrap_or(Self::Recorded)
    }
}
