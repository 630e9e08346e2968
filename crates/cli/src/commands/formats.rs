use clap::Args;
use fiberlift_api::Context;
use fiberlift_io::{Format, Shape, listed};

use crate::console::{Console, Outcome};
use crate::table::table;

/// List the file formats, or describe one
#[derive(Args)]
#[command(after_help = "\
Examples:
  fiberlift formats
  fiberlift formats mtx")]
pub(crate) struct Formats {
    /// The format to describe
    name: Option<String>,
}

impl Formats {
    pub(crate) fn run(self, context: &Context, console: &Console) -> Outcome {
        if let Some(name) = &self.name {
            return console.answer(&describe(context.registry.find(name)?)).map(|()| true);
        }
        let mut rows = vec![["Format", "Extensions", "Can", ""].map(String::from)];
        let row = |format: &Format| {
            [
                format.name.into(),
                extensions(format),
                abilities(format).into(),
                format.summary.into(),
            ]
        };
        rows.extend(context.registry.formats().iter().map(row));
        console.answer(&table(&rows, &[])).map(|()| true)
    }
}

fn extensions(format: &Format) -> String {
    format.extensions.iter().map(|extension| format!(".{extension}")).collect::<Vec<_>>().join(" ")
}

fn abilities(format: &Format) -> &'static str {
    match (format.importer.is_some(), format.exporter.is_some()) {
        (true, true) => "read, write",
        (true, false) => "read",
        (false, true) => "write",
        (false, false) => "nothing",
    }
}

fn describe(format: &Format) -> String {
    let holds = match format.shape {
        Shape::Tables => "a node table and an edge table, whole or in parts",
        Shape::Picture => "a picture",
        Shape::Quotient => "a quotient with its sizes",
        _ => "a network in one file",
    };
    let compressed = if format.is_text { ", also with .gz or .zst" } else { "" };
    let mut rows = vec![
        ["Extensions".into(), extensions(format) + compressed],
        ["Can".into(), abilities(format).into()],
        ["Holds".into(), holds.into()],
    ];
    if !format.drops.is_empty() {
        rows.push(["Leaves out".into(), listed(&format.drops)]);
    }
    for setting in &format.settings {
        let (name, key, help) = (format.name, setting.key, setting.help);
        rows.push([
            "Option".into(),
            format!(
                "--set {name}.{key}={}: {help} [default: {}]",
                setting.accepted(),
                setting.default_value()
            ),
        ]);
    }
    format!("{}: {}\n\n{}", format.name, format.summary, table(&rows, &[]))
}
