//! The model against known answers, brute force, and plain versions that share no code with it.

mod approximate;
mod brute_force;
mod connected;
mod expansions;
mod known_answers;
mod noise;
mod refinement;
mod repair;
mod statistics;
mod support;
mod verification;
mod weights;
