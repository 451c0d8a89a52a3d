//! What a law states of itself. Theorems may rest on these facts, so whatever a law leaves out is unknown.

use rug::Rational;

use super::Law;

/// A `false` means only that the law does not state it.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Then −X has an increasing hazard rate.
    pub has_log_concave_cdf: bool,
    pub has_increasing_hazard: bool,
    /// The density has one peak.
    pub is_unimodal: bool,
    /// If the mgf ends at a positive s, it grows without bound towards that.
    pub mgf_diverges_at_abscissa: bool,
    pub has_all_moments: bool,
    pub onset: Option<Onset>,
}

/// How the distribution function leaves 0.
#[derive(Clone, Debug)]
pub enum Onset {
    /// Like x to this power.
    Power(Rational),
    /// More slowly than any power.
    Flat,
}

impl Law {
    pub fn facts(&self) -> Facts {
        let facts = self.ask(|law| law.facts());
        // Its density falls, which a mixture in general cannot tell of its own.
        Facts { has_log_concave_cdf: facts.has_log_concave_cdf || matches!(self, Self::Hyperexponential(_)), ..facts }
    }

    /// Whether E X^(−k) is finite, for k ≥ 1, if that is known.
    pub fn has_inverse_moment(&self, k: u32) -> Option<bool> {
        let of_part = |part: &Self| match part.facts().onset {
            _ if part.support().0 > 0 => Some(true),
            _ if part.mass_at(&Rational::new()) > 0 => Some(false),
            Some(Onset::Power(power)) => Some(power > k),
            Some(Onset::Flat) => Some(true),
            None => part.as_phase_type().map(|chain| chain.needs_jumps(k)),
        };
        let each: Vec<_> = self.parts().into_iter().map(|(_, part)| of_part(part)).collect();
        if each.contains(&Some(false)) { Some(false) } else { each.iter().all(Option::is_some).then_some(true) }
    }
}
