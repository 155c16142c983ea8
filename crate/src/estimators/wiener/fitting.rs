//! What `fit` may change in a `wiener` model.

use super::WienerModel;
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

    fn estimator_fields(&self) -> &'static [&'static str] {
        &["lag", "method"]
    }
}
