//! The largest models and sweeps that are accepted. A later version may raise them.

/// Bytes of a model's text.
pub const TEXT: usize = 1 << 20;
/// Brackets, calls, signs and powers inside one another.
pub const NESTING: usize = 64;
/// Numbers, names and operators in all equations together.
pub const TOKENS: usize = 10_000;
/// Variables of one node.
pub const VARIABLES: usize = 100;
/// Parameters.
pub const PARAMETERS: usize = 1000;
/// Uses of `sum`.
pub const SUMS: usize = 100;
/// Points of a sweep.
pub const SWEEP_POINTS: usize = 100_000;
