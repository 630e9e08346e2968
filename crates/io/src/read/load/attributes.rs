/// The named values of one node or edge.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    text: String,
    /// Where each key and its value end.
    ends: Vec<(usize, usize)>,
}

impl Attributes {
    /// Forgets all values, to take those of the next node or edge.
    #[inline]
    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    /// Adds a value. It overrides an earlier one of the same key, and an empty one is absent.
    #[inline]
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
    #[inline]
    pub fn get(&self, key: &str) -> Option<&str> {
        let (mut found, mut start) = (None, 0);
        for &(middle, end) in &self.ends {
            let name = &self.text.as_bytes()[std::mem::replace(&mut start, end)..middle];
            if name.eq_ignore_ascii_case(key.as_bytes()) {
                let is_exact = name.iter().eq(key.as_bytes());
                found = found.max(Some((is_exact, middle, end)));
            }
        }
        found.map(|(_, middle, end)| &self.text[middle..end]).filter(|value| !value.is_empty())
    }

    /// Replaces all values with those of another, and keeps its own memory.
    #[inline]
    pub fn reset(&mut self, other: &Self) {
        self.clear();
        if !other.is_empty() {
            self.text.push_str(&other.text);
            self.ends.extend(&other.ends);
        }
    }

    /// Whether there are no keys.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }
}
