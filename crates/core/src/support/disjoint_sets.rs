/// Union-find with path halving and union by size.
pub(crate) struct DisjointSets {
    parents: Vec<u32>,
    sizes: Vec<u32>,
    count: usize,
}

impl DisjointSets {
    pub fn new(items: usize) -> Self {
        DisjointSets { parents: (0..items as u32).collect(), sizes: vec![1; items], count: items }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn find(&mut self, mut item: u32) -> u32 {
        while self.parents[item as usize] != item {
            let grandparent = self.parents[self.parents[item as usize] as usize];
            self.parents[item as usize] = grandparent;
            item = grandparent;
        }
        item
    }

    pub fn together(&mut self, one: u32, other: u32) -> bool {
        self.find(one) == self.find(other)
    }

    /// Whether two sets became one.
    pub fn join(&mut self, one: u32, other: u32) -> bool {
        let (mut large, mut small) = (self.find(one) as usize, self.find(other) as usize);
        if large == small {
            return false;
        }
        if self.sizes[large] < self.sizes[small] {
            std::mem::swap(&mut large, &mut small);
        }
        self.parents[small] = large as u32;
        self.sizes[large] += self.sizes[small];
        self.count -= 1;
        true
    }
}
