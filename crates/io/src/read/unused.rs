use crate::Loader;

impl Loader<'_> {
    /// Warns of each option for tables, workbooks and arrays that is set, but for those `used`.
    /// `what` names the input, as in "a GraphML file".
    #[doc(hidden)]
    pub fn warn_of_unused_options(&mut self, what: &str, used: &[&str]) {
        let reading = self.reading();
        // These hold for a node table too.
        let is_alone = reading.node_table.is_none();
        let options = [
            ("header", reading.header.is_some()),
            ("delimiter", reading.delimiter.is_some() && is_alone),
            ("comments", reading.comments.is_some() && is_alone),
            ("encoding", reading.encoding.is_some() && is_alone),
            ("sheet", reading.sheet.is_some()),
            ("variable", reading.variable.is_some()),
        ];
        for (option, is_set) in options {
            if is_set && !used.contains(&option) {
                self.warn(format!("`{option}` has no effect on {what}"));
            }
        }
    }
}
