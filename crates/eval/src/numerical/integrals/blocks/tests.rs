//! The bounds against the values at every whole number of a block.

use ruincheck_numeric::Magnitude;

use super::Blocks;
use crate::numerical::curve::entrywise;
use crate::numerical::fixture::with_body;
use crate::numerical::{End, Number};

const TERMS: &[&str] = &[
    "poisson(k, 300)",
    "binomial(500, k)*0.3^k*0.7^(500 - k)",
    "binomial(k + 99.5, k)*0.3^100*0.7^k - poisson(k, 7)",
    "binomial(-2.5, k)*0.9^k + binomial(0.5, k)*(-0.8)^k",
    "binomial(300, k - 100)/beta(k, 2.5)",
    "1 - (1 - 0.9^k)^40",
    "log(1 + 0.5^k)*cosh(k/3)/(2^k - 0.3)",
    "(0.9*k)^(k - 1)*exp(-0.9*k)/k!",
    "if(floor(k/7) == k/7, sin(1/k), 0)*abs(k - 100.5)^1.5",
    "binomial(k, floor(k/2))*min(0.4^k, 1e-40)",
];

#[test]
fn a_bound_covers_every_term_of_its_block_and_is_tight_at_one() {
    for source in TERMS {
        with_body(source, "k", |body| {
            entrywise(body, &|curve| {
                let ends = [End::Finite(Number::exact(1)), End::Infinite { negative: false }];
                let blocks = Blocks::new(curve, &ends)?.unwrap();
                let term = |k: u32| curve.at(&Number::exact(k), 80).unwrap().value.ball(64).least_magnitude();
                let terms: Vec<Magnitude> = (1..=700).map(term).collect();
                for width in [1, 2, 5, 32, 333] {
                    for (block, from) in terms.chunks_exact(width).zip((1..).step_by(width)) {
                        let largest = block.iter().copied().fold(Magnitude::ZERO, Magnitude::max);
                        let bound = blocks.largest(from as f64, (from + width - 1) as f64, false)?;
                        assert!(bound >= largest, "{source} from {from}, over {width}");
                    }
                }
                let bound = blocks.largest(350.0, 350.0, false)?;
                assert!(bound <= terms[349].times_power_of_two(2), "{source} is not tight");
                Ok(Number::exact(0).into())
            })
        });
    }
}
