use std::io::Write;

use fiberlift_io::{Exporter, Job, RecordColumn, RecordsJob, Result, Table, Template, Values};

use crate::cells::{escape, escape_name};

pub(crate) const SPELLINGS: [(&str, &str); 8] = [
    ("id", "ID"),
    ("label", "Label"),
    ("cluster", "Partition"),
    ("src", "Source"),
    ("dst", "Target"),
    ("weight", "Weight"),
    ("src_cluster", "SourceCluster"),
    ("dst_cluster", "TargetCluster"),
];

/// The column of an undirected network's edges from which Gephi takes the direction, and its value.
pub(crate) const UNDIRECTED: (&str, &str) = ("Type", "Undirected");

pub(crate) struct Delimited(pub(crate) char);

impl Exporter for Delimited {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let direction =
            (job.table() == Table::Edges && !job.network().is_directed()).then_some(UNDIRECTED.0);
        let fields = job.fields(job.table(), &SPELLINGS, direction.as_slice());
        let mut columns: Vec<_> = fields
            .iter()
            .map(|field| (escape_name(&field.name).into_owned(), field.slot()))
            .collect();
        let ours = fields.partition_point(|field| !field.is_attribute());
        columns.splice(ours..ours, direction.map(|name| (name.into(), UNDIRECTED.1.into())));

        let (names, slots): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let line = |cells: Vec<String>| cells.join(&self.0.to_string()) + "\n";
        let header: String = job.option("header")?;
        if header == "always" || header == "first" && job.is_first_file() {
            out.write_all(line(names).as_bytes())?;
        }
        let template = Template::new(line(slots), escape);
        match job.table() {
            Table::Nodes => job.write_nodes(&template, out),
            Table::Edges => job.write_edges(&template, out),
        }
    }

    fn write_records(&self, job: &RecordsJob, out: &mut (dyn Write + Send)) -> Result<()> {
        let mut needs_header = job.option::<String>("header")? != "never";
        let mut text = String::new();
        job.each_batch(|columns| {
            text.clear();
            if std::mem::take(&mut needs_header) {
                self.push_line(columns, &mut text, |column, text| {
                    *text += &escape_name(heading(column))
                });
            }
            for row in 0..columns.first().map_or(0, |column| column.values.rows()) {
                self.push_line(columns, &mut text, |column, text| match &column.values {
                    Values::Text(cells) => {
                        *text +=
                            &escape(cells.get(row).and_then(Option::as_deref).unwrap_or_default())
                    }
                    numbers => numbers.spell(row, text),
                });
            }
            Ok(out.write_all(text.as_bytes())?)
        })
    }
}

impl Delimited {
    fn push_line(
        &self,
        columns: &[RecordColumn],
        text: &mut String,
        push_cell: impl Fn(&RecordColumn, &mut String),
    ) {
        for (index, column) in columns.iter().enumerate() {
            if index > 0 {
                text.push(self.0);
            }
            push_cell(column, text);
        }
        text.push('\n');
    }
}

fn heading(column: &RecordColumn) -> &str {
    let spelled = SPELLINGS.iter().find(|(usual, _)| column.is_end && *usual == column.name);
    spelled.map_or(&column.name, |(_, name)| name)
}
