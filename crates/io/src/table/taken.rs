//! What the loaders of blocks report back.

/// How much of a block was loaded.
#[derive(Clone, Copy, Default)]
pub(super) struct Taken {
    pub(super) bytes: usize,
    pub(super) lines: u64,
}
