//! Special functions as rigorous enclosures, at the largest precision among their arguments.
//!
//! Outside its domain, or past its work budget, a function gives the unbounded ball.

use super::Ball;

pub(crate) fn gamma(_x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn ln_gamma(_x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn beta(_a: &Ball, _b: &Ball) -> Ball {
    todo!()
}

pub(crate) fn erf(_x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn erfc(_x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn normal_cdf(_x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn normal_quantile(_p: &Ball) -> Ball {
    todo!()
}

pub(crate) fn bessel_i(_nu: &Ball, _x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn gamma_p(_a: &Ball, _x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn gamma_q(_a: &Ball, _x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn beta_i(_a: &Ball, _b: &Ball, _x: &Ball) -> Ball {
    todo!()
}

pub(crate) fn gamma_p_inv(_a: &Ball, _p: &Ball) -> Ball {
    todo!()
}

pub(crate) fn gamma_q_inv(_a: &Ball, _q: &Ball) -> Ball {
    todo!()
}

pub(crate) fn beta_i_inv(_a: &Ball, _b: &Ball, _p: &Ball) -> Ball {
    todo!()
}
