//! Why balanced colourings matter: oscillators on an expansion synchronise by cluster, however its
//! total weights are split. A few edges from the wrong cluster end that.
//!
//! Run it with `cargo run -p fiberlift-api --example oscillators`.

use fiberlift_api::{
    Context, Dynamics, Error, ModelInput, Quotient, QuotientInput, Simulate, Split, System,
    SystemInput, simulate,
};

/// The largest difference between two members of a cluster, at the end of a run.
fn spread(weights: Split, noise: f64, seed: u64) -> Result<f64, Error> {
    let mut builder = Quotient::builder(3);
    for (from, to, count, total) in
        [(1, 0, 3, 1.5), (2, 0, 2, 0.8), (0, 1, 2, 2.5), (2, 1, 1, 0.3), (1, 2, 1, 1.2)]
    {
        builder.weighted_link(from, to, count, "", total);
    }
    let quotient = QuotientInput::Loaded(builder.build()?, Some(vec![20, 30, 20]));
    let mut system = System::new(SystemInput::Quotient(quotient));
    system.weights = Some(weights);
    system.noise = noise;

    let mut dynamics = Dynamics::new(ModelInput::Named("kuramoto".into()));
    // Without a lag, all would fall into one phase and hide the clusters.
    dynamics.parameters.push("lag=0.5".parse()?);
    dynamics.time = Some(200.0);
    dynamics.seed = Some(seed);

    let report = simulate(Simulate::new(system, dynamics), &Context::default())?;
    let spreads = report.clusters.iter().map(|cluster| cluster.spread.unwrap_or(f64::INFINITY));
    Ok(spreads.fold(0.0, f64::max))
}

fn main() -> Result<(), Error> {
    println!("Largest spread within a cluster, in radians:");
    println!("  with equal weights     {:.1e}", spread(Split::Equal, 0.0, 7)?);
    println!("  with random weights    {:.1e}", spread(Split::Random, 0.0, 7)?);
    println!("  with 5% of edges moved {:.1e}", spread(Split::Equal, 0.05, 7)?);
    Ok(())
}

#[test]
fn clusters_hold_until_edges_move() -> Result<(), Error> {
    for seed in 0..5 {
        assert!(spread(Split::Equal, 0.0, seed)? < 1e-9);
        assert!(spread(Split::Random, 0.0, seed)? < 1e-9);
        assert!(spread(Split::Equal, 0.05, seed)? > 0.1);
    }
    Ok(())
}
