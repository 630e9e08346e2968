//! Tests of the public API against closed forms, published results and plain reimplementations.

mod dense;
mod known_answers;
mod models;
mod simulation;
mod support;
mod verdicts;
