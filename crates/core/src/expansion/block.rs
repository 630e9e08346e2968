//! The senders that a link offers to one receiver.

/// The nodes that one link lets a receiver choose from.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub first: u64,
    pub pool: u64,
    pub count: usize,
    pub kind: u32,
    /// Whether the receiver is in the sending cluster, and must be skipped.
    pub own: bool,
}

impl Block {
    /// Turns numbers below the pool into the nodes that they stand for.
    #[inline(always)]
    pub fn to_nodes(self, picks: &mut [u64], receiver: u64) {
        let skipped = if self.own { receiver } else { u64::MAX };
        for pick in picks {
            *pick += self.first;
            *pick += u64::from(*pick >= skipped);
        }
    }
}
