//! Notices when a published recursion has run away. Its own variances grow with its errors and so
//! hide that. The yardstick is the simplest predictor there is: the last measurement.

use crate::{Estimate, Warning};

/// The share of the past that the two running sums keep at each measurement.
const MEMORY: f64 = 0.95;
/// The measurements that a recursion is given to leave its starting values behind.
const GRACE: usize = 8;
/// How many times worse than the yardstick the predictions must be.
const LIMIT: f64 = 5.0;

#[derive(Clone, Default)]
pub(in crate::estimators) struct RunawayWatch {
    latest: f64,
    count: usize,
    /// Running sums of the sizes of the changes, and of the innovations.
    changes: f64,
    errors: f64,
}

persist!(RunawayWatch: latest, count, changes, errors);

impl RunawayWatch {
    pub fn take(&mut self, y: f64, innovation: f64, step: usize, out: &mut Estimate) {
        if y.is_nan() {
            return;
        }
        if self.count > 0 {
            self.changes = MEMORY * self.changes + (y - self.latest).abs();
        }
        if self.count >= GRACE {
            self.errors = MEMORY * self.errors + innovation.abs();
        }
        (self.latest, self.count) = (y, self.count.saturating_add(1));
        // The second term keeps a constant record, which never changes, from raising the alarm.
        if self.errors > LIMIT * self.changes.max(1e-3 * y.abs())
            && self.changes > 0.0
            && !out.has_warning("runaway")
        {
            let text = text!(
                "The published method has run away: by row {step} its predictions miss by over {LIMIT} times as much as repeating the last measurement would. Do not trust its estimates, parameters or variances. It assumes data with a mean near zero and a size that suits its starting values. The default method needs neither.",
                "原文方法已经失控：到第 {step} 行，其预报误差已超过“直接沿用上一个测量值”的 {LIMIT} 倍。它给出的估计值、参数和方差均不可信。该方法假定数据的均值接近零，且量级与其初值相称；默认方法没有这些要求。",
                step,
                LIMIT
            );
            out.warn(Warning::new("runaway", Some(step), text));
        }
    }
}
