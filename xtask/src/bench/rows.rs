//! The rows of the tables, each with its goal.

use super::measure::{MIB, Measured};

pub fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

fn row(job: &str, ours: &Measured, other: &Measured, figure: String, goal: String, is_met: bool) {
    let peak = ours.peak_bytes / MIB;
    println!(
        "| {job} | {:.3} s, {peak:.0} MiB | {:.3} s | {figure} | {goal}: {} |",
        ours.seconds,
        other.seconds,
        verdict(is_met)
    );
}

pub fn faster(job: &str, ours: &Measured, peer: &Measured, goal: f64) {
    let ratio = peer.seconds / ours.seconds;
    row(job, ours, peer, format!("{ratio:.1}× as fast"), format!("{goal}×"), ratio >= goal);
}

pub fn within(job: &str, ours: &Measured, other: &Measured, goal: f64) {
    let ratio = ours.seconds / other.seconds;
    row(job, ours, other, format!("{ratio:.2}× the time"), format!("under {goal}×"), ratio <= goal);
}

pub fn below(job: &str, found: f64, goal: f64, unit: &str) {
    println!("| {job} | | | {found:.1} {unit} | under {goal:.1}: {} |", verdict(found <= goal));
}

pub fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn goal_heading(jobs: &str) {
    heading(&[jobs, "fiberlift", "Other", "Figure", "Goal"]);
}

/// The same as `within`, for each byte.
pub fn within_per_byte(job: &str, ours: (&Measured, f64), other: (&Measured, f64), goal: f64) {
    let ratio = ours.0.seconds / ours.1 / (other.0.seconds / other.1);
    row(
        job,
        ours.0,
        other.0,
        format!("{ratio:.2}× the time a byte"),
        format!("under {goal}×"),
        ratio <= goal,
    );
}

pub fn without_goal(job: &str, ours: &Measured, other: &Measured) {
    let (peak, ratio) = (ours.peak_bytes / MIB, ours.seconds / other.seconds);
    println!(
        "| {job} | {:.3} s, {peak:.0} MiB | {:.3} s | {ratio:.2}× the time | |",
        ours.seconds, other.seconds
    );
}

pub fn alone(job: &str, ours: &Measured) {
    println!("| {job} | {:.3} s, {:.0} MiB | | | |", ours.seconds, ours.peak_bytes / MIB);
}
