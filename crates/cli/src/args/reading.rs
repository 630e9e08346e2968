use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::BoolishValueParser;
use fiberlift_io::{Input, LoadedNetwork, LoadedQuotient, Reading};

use crate::commands::Context;
use crate::failure::Outcome;

#[derive(Args, Default)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadingArgs {
    /// The input's format, if it is not recognised
    #[arg(long, value_name = "F")]
    pub(crate) input_format: Option<String>,

    /// Turn every edge of the input round
    #[arg(long)]
    pub(crate) transpose: bool,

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

impl ReadingArgs {
    fn reading(&self, context: &Context) -> Reading {
        let mut reading = Reading::default();
        reading.format.clone_from(&self.input_format);
        reading.source_column.clone_from(&self.source_column);
        reading.target_column.clone_from(&self.target_column);
        reading.edge_type.clone_from(&self.edge_type);
        reading.node_table.clone_from(&self.node_table);
        reading.encoding.clone_from(&self.encoding);
        reading.transpose = self.transpose;
        reading.header = self.header;
        reading.delimiter = self.delimiter;
        reading.threads = context.threads;
        reading
    }

    pub(crate) fn network(
        &self,
        context: &Context,
        path: &Path,
        undirected: bool,
    ) -> Outcome<LoadedNetwork> {
        let mut reading = self.reading(context);
        reading.undirected = undirected;
        let loaded = context.registry.read_network(Input::Path(path), &reading)?;
        context.console.notes(&loaded.notes);
        Ok(loaded)
    }
}

#[derive(Args)]
#[group(id = "given_quotient", required = true, multiple = false)]
pub(crate) struct QuotientArgs {
    /// A quotient file, a matrix or a graph with counts on its edges; - for standard input
    pub(crate) quotient: Option<PathBuf>,

    /// The quotient itself, as "0 3 2; 2 0 1; 0 1 0": a row for each receiver
    #[arg(long, value_name = "ROWS", allow_hyphen_values = true)]
    matrix: Option<String>,
}

impl QuotientArgs {
    pub(crate) fn load(&self, context: &Context, reading: &ReadingArgs) -> Outcome<LoadedQuotient> {
        let mut reading = reading.reading(context);
        let input = match (&self.quotient, &self.matrix) {
            (Some(path), _) => Input::Path(path),
            (None, rows) => {
                reading.format.get_or_insert_with(|| fiberlift_spec::matrix().name.into());
                Input::Bytes {
                    name: "--matrix",
                    bytes: rows.as_deref().unwrap_or_default().as_bytes(),
                }
            }
        };
        let loaded = context.registry.read_quotient(input, &reading)?;
        context.console.notes(&loaded.notes);
        Ok(loaded)
    }
}
