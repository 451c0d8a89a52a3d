//! Holds a team's own Rust function against ruincheck. Run it with `cargo run --example own_test`.

use approx::assert_relative_eq;
use ruincheck::{Error, Insurer, Law};

/// The code under test: the ruin probability of an insurer with exponential claims.
fn our_ruin_probability(premium: f64, claims_per_year: f64, mean_claim: f64, capital: f64) -> f64 {
    let load = claims_per_year * mean_claim / premium;
    load * (-(1.0 - load) * capital / mean_claim).exp()
}

fn main() -> Result<(), Error> {
    let insurer = Insurer::new(12.5, &Law::exponential(5.0)?, &Law::exponential(0.5)?)?;
    for capital in [0.0, 10.0, 500.0] {
        let truth = insurer.ruin_probability(capital)?;
        assert_relative_eq!(our_ruin_probability(12.5, 5.0, 2.0, capital), truth, max_relative = 1e-12);
        println!("with capital {capital}, ruin has probability {truth}");
    }
    Ok(())
}

#[test]
fn our_model_agrees_with_ruincheck() -> Result<(), Error> {
    main()
}
