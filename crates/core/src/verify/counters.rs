//! How many edges each node has over each of its links, in as few bits as the counts need.
//!
//! An undirected edge is stored with one of its ends, so a node's edges lie all over a table.

use crate::{Member, Quotient};

pub(super) struct Counters {
    words: Vec<u64>,
    /// The first bit of each cluster's counters, and the bits of one member.
    clusters: Vec<(u64, u64)>,
    /// The first bit of each link's counter among those of a member, and its width.
    links: Vec<(u64, u32)>,
}

fn width(count: u64) -> u32 {
    count.ilog2() + 1
}

impl Counters {
    /// The memory that they take: at most two bits for an edge.
    pub fn bytes(quotient: &Quotient, sizes: &[u64]) -> u64 {
        let bits = quotient.links().map(|link| sizes[link.to] * u64::from(width(link.count)));
        bits.sum::<u64>() / 8
    }

    pub fn new(quotient: &Quotient, sizes: &[u64]) -> Self {
        let (mut clusters, mut links) = (Vec::new(), Vec::new());
        let mut first_bit = 0;
        for (cluster, size) in sizes.iter().enumerate() {
            let mut of_member = 0;
            for link in quotient.links_into(cluster) {
                links.push((of_member, width(link.count)));
                of_member += u64::from(width(link.count));
            }
            clusters.push((first_bit, of_member));
            first_bit += size * of_member;
        }
        // A counter is read together with the word after its own.
        Counters { words: vec![0; (first_bit / 64) as usize + 2], clusters, links }
    }

    #[inline]
    fn first_bit(&self, member: Member, link: usize) -> (usize, u64) {
        let (first, of_member) = self.clusters[member.cluster];
        let bit = first + member.rank * of_member + self.links[link].0;
        ((bit / 64) as usize, bit % 64)
    }

    #[inline]
    fn two_words(&self, word: usize) -> u128 {
        u128::from(self.words[word]) | u128::from(self.words[word + 1]) << 64
    }

    /// `link` is a place in [`Quotient::links`].
    #[inline]
    pub fn get(&self, member: Member, link: usize) -> u64 {
        let (word, bit) = self.first_bit(member, link);
        (self.two_words(word) >> bit) as u64 & ((1 << self.links[link].1) - 1)
    }

    /// The counter must be below its link's count.
    #[inline]
    pub fn increment(&mut self, member: Member, link: usize) {
        let (word, bit) = self.first_bit(member, link);
        let raised = self.two_words(word) + (1 << bit);
        self.words[word] = raised as u64;
        self.words[word + 1] = (raised >> 64) as u64;
    }
}
