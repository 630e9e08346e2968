//! The model against known answers, brute force, and plain versions that share no code with it.

mod approximate;
mod brute_force;
mod connected;
mod estimates;
mod expansions;
mod fibers;
mod invention;
mod known_answers;
mod minimal;
mod noise;
mod out_degrees;
mod patterns;
mod refinement;
mod repair;
mod rewiring;
mod shuffling;
mod statistics;
mod structure;
mod support;
mod verification;
mod weights;
