//! What `fit` may change in a switching model: whatever it may in each of the models.

use super::SwitchingModel;
use crate::estimators::nonlinear::likelihood_of_all;
use crate::fit::{Fittable, Tunable};
use crate::{Data, Model};

impl Fittable for SwitchingModel {
    fn tunables(&self) -> Vec<Tunable> {
        let mut tunables = Vec::new();
        for (index, member) in self.members.iter().enumerate() {
            for own in member.kind().fittable().map(Fittable::tunables).unwrap_or_default() {
                let [name, path] = [&own.name, &own.path].map(|part| format!("models[{index}].{part}"));
                tunables.push(Tunable { name, path, field: "models", ..own });
            }
        }
        tunables
    }

    fn quick_likelihood(&self, data: &Data) -> Option<f64> {
        Some(likelihood_of_all(&Model::Switching(self.clone().into()), data))
    }
}
