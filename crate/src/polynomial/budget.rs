//! A bound on the work of one design, so that no model can freeze a call.

use crate::Result;

/// The multiplications that one design or factorisation may take: a few seconds' worth.
pub const WORK: f64 = 5e8;

/// The multiplications that are left.
pub(crate) struct Budget(f64);

impl Budget {
    pub fn new() -> Self {
        Self(WORK)
    }

    pub fn with_share(share: f64) -> Self {
        Self(share * WORK)
    }

    pub fn left(&self) -> f64 {
        self.0
    }

    /// Pays in advance for as many multiplications as the product of `sizes`.
    #[inline(never)]
    pub fn spend(&mut self, path: &str, sizes: &[usize]) -> Result<()> {
        self.0 -= sizes.iter().map(|&size| size as f64).product::<f64>();
        if self.0 >= 0.0 {
            return Ok(());
        }
        Err(refusal!(
            path,
            Limit,
            "This polynomial design needs more than its limit of {limit} million multiplications. Use fewer states or channels, a lower degree, or a shorter delay or lag.",
            "此多项式设计所需的乘法次数超过 {limit}×10⁶ 次的上限。请减少状态数或通道数、降低阶次，或减小观测时延 delay 或滞后 lag。",
            limit = (WORK / 1e6) as u64
        ))
    }
}
