//! What `fit` may change in a `wiener` model.

use super::WienerModel;
use crate::estimators::Kind;
use crate::fit::{Fittable, Form, Linear, Record, Starts, Tunable};
use crate::{Data, Result};

/// The largest delay × outputs that is fitted with `S` or `S1`. Each trial of the search then needs a design.
const LONGEST_TIED_DELAY: usize = 128;

impl WienerModel {
    /// A delay changes the likelihood only through a correlation of w with v.
    fn is_delay_idle(&self) -> bool {
        self.world.delay == 0 || !self.moments.ties_sensor_noise()
    }
}

impl Fittable for WienerModel {
    fn tunables(&self) -> Vec<Tunable> {
        let description = self.describe();
        let noises = ["Q", "R"].map(|path| Tunable::read(&description, path, Form::Covariance));
        let others =
            ["F", "G", "H", "Q1", "S", "S1"].map(|path| Tunable::read(&description, path, Form::Matrix));
        let others = others.into_iter().flatten().map(|tunable| tunable.setting_modes_if(&["F"]));
        noises.into_iter().flatten().map(Tunable::usual).chain(others).collect()
    }

    fn check_searchable(&self) -> Result<()> {
        let longest = LONGEST_TIED_DELAY / self.shape().y;
        if self.world.delay <= longest || !self.moments.ties_sensor_noise() {
            return Ok(());
        }
        Err(refusal!(
            "delay",
            Limit,
            "With S or S1, a fit would take too long beyond a delay of {longest}. Fit the model without them.",
            "含有 S 或 S1 时，观测时延超过 {longest} 的拟合耗时过长。请去掉它们再拟合。",
            longest
        ))
    }

    fn quick_likelihood(&self, data: &Data) -> Option<f64> {
        self.is_delay_idle().then(|| self.world.log_likelihood(&self.screening, data))?
    }

    fn linear_parts(&self, starts: &mut Starts) -> Option<Vec<Linear>> {
        self.is_delay_idle().then(|| self.world.linear_parts(&self.screening, starts))?
    }

    fn linear_records(&self, data: &Data) -> Option<Vec<Record>> {
        self.world.linear_records(&self.screening, data)
    }

    fn estimator_fields(&self) -> &'static [&'static str] {
        &["lag", "method"]
    }
}
