/// The named values of one node or edge.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    text: String,
    /// Where each key and its value end.
    ends: Vec<(usize, usize)>,
}

impl Attributes {
    /// Forgets all values, to take those of the next node or edge.
    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    /// Adds a value. It overrides an earlier one of the same key, and an empty one is absent.
    pub fn push(&mut self, key: &str, value: &str) {
        self.text.push_str(key);
        let middle = self.text.len();
        self.text.push_str(value);
        self.ends.push((middle, self.text.len()));
    }

    /// Keys and values in the order in which they came.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        let mut start = 0;
        self.ends.iter().map(move |&(middle, end)| {
            (&self.text[std::mem::replace(&mut start, end)..middle], &self.text[middle..end])
        })
    }

    /// The value of a key, or else of the same in another letter case.
    pub fn get(&self, key: &str) -> Option<&str> {
        let (_, value) = self
            .iter()
            .filter(|(found, _)| found.eq_ignore_ascii_case(key))
            .max_by_key(|(found, _)| *found == key)?;
        Some(value).filter(|value| !value.is_empty())
    }
}
