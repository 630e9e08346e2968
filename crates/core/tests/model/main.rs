//! The model against known answers, brute force, and plain versions that share no code with it.

mod brute_force;
mod connected;
mod expansions;
mod known_answers;
mod refinement;
mod statistics;
mod support;
mod verification;
