//! What `fit` may change in a `wiener` model.

use super::WienerModel;
use crate::Data;
use crate::estimators::Kind;
use crate::fit::{Fittable, Form, Tunable};

impl Fittable for WienerModel {
    fn tunables(&self) -> Vec<Tunable> {
        let description = self.describe();
        let noises = ["Q", "R"].map(|path| Tunable::read(&description, path, Form::Covariance));
        let others =
            ["F", "G", "H", "Q1", "S", "S1"].map(|path| Tunable::read(&description, path, Form::Matrix));
        let others = others.into_iter().flatten().map(|tunable| tunable.setting_modes_if(&["F"]));
        noises.into_iter().flatten().map(Tunable::usual).chain(others).collect()
    }

    fn quick_likelihood(&self, data: &Data) -> Option<f64> {
        // A delay changes the likelihood only through a correlation of w with v.
        let is_delay_idle = self.world.delay == 0 || !self.moments.ties_sensor_noise();
        is_delay_idle.then(|| self.world.log_likelihood(&self.screening, data))?
    }

    fn estimator_fields(&self) -> &'static [&'static str] {
        &["lag", "method"]
    }
}
