use std::io::Write;

use fiberlift_io::{Exporter, Job, Result, Table, Template};

use crate::cells::escape;

const SPELLINGS: [(&str, &str); 6] = [
    ("id", "ID"),
    ("label", "Label"),
    ("cluster", "Partition"),
    ("src", "Source"),
    ("dst", "Target"),
    ("weight", "Weight"),
];

pub(crate) struct Delimited(pub(crate) char);

impl Exporter for Delimited {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        // Gephi takes the direction from this column.
        let direction =
            (job.table() == Table::Edges && !job.network().is_directed()).then_some("Type");
        let fields = job.fields(job.table(), &SPELLINGS, direction.as_slice());
        let mut columns: Vec<_> =
            fields.iter().map(|field| (escape(&field.name).into_owned(), field.slot())).collect();
        let ours = fields.partition_point(|field| !field.is_attribute());
        columns.splice(ours..ours, direction.map(|name| (name.into(), "Undirected".into())));

        let (names, slots): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let line = |cells: Vec<String>| cells.join(&self.0.to_string()) + "\n";
        let header: String = job.option("header")?;
        if header == "always" || header == "first" && job.part().index() == 1 {
            out.write_all(line(names).as_bytes())?;
        }
        let template = Template::new(line(slots), escape);
        match job.table() {
            Table::Nodes => job.write_nodes(&template, out),
            Table::Edges => job.write_edges(&template, out),
        }
    }
}
