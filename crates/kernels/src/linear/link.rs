/// The function from a generalised linear model's mean to its linear predictor.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Link {
    /// The mean to this power, or its logarithm for a power of zero.
    Power(f64),
    /// The log-odds.
    Logit,
    /// The quantile of the standard normal distribution.
    Probit,
    /// The complementary log-log.
    CLogLog,
}

impl Link {
    /// The mean whose linear predictor is `eta`.
    #[inline(always)]
    pub fn mean(self, eta: f64) -> f64 {
        match self {
            Self::Power(0.0) => eta.exp(),
            Self::Power(1.0) => eta,
            Self::Power(-1.0) => 1.0 / eta,
            Self::Power(0.5) => eta * eta,
            Self::Power(power) => eta.powf(1.0 / power),
            Self::Logit => 1.0 / (1.0 + (-eta).exp()),
            Self::Probit => 0.5 * (1.0 + libm::erf(eta / std::f64::consts::SQRT_2)),
            Self::CLogLog => 1.0 - (-eta.exp()).exp(),
        }
    }
}
