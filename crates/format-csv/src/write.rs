use std::io::Write;

use fiberlift_io::{Exporter, Job, Result, Table, Template};

use crate::cells::escape;

pub(crate) struct Delimited(pub(crate) char);

impl Exporter for Delimited {
    fn write(&self, job: &Job, out: &mut (dyn Write + Send)) -> Result<()> {
        let network = job.network();
        let columns = match job.table() {
            Table::Nodes => [
                ("ID", "{id}", true),
                ("Label", "{label}", true),
                ("Partition", "{cluster}", true),
                ("cluster_size", "{size}", network.is_quotient()),
            ]
            .to_vec(),
            Table::Edges => [
                ("Source", "{source}", true),
                ("Target", "{target}", true),
                ("kind", "{kind}", job.is_typed()),
                ("count", "{count}", network.is_quotient()),
                // Gephi takes the direction from this column.
                ("Type", "Undirected", !network.is_directed()),
            ]
            .to_vec(),
        };
        let (names, slots): (Vec<_>, Vec<_>) = columns
            .into_iter()
            .filter_map(|(name, slot, is_present)| is_present.then_some((name, slot)))
            .unzip();
        let line = |cells: Vec<&str>| cells.join(&self.0.to_string()) + "\n";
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
