//! What `fit` may change in a `deconvolution` model.

use super::DeconvolutionModel;
use crate::Data;
use crate::estimators::Kind;
use crate::fit::{Fittable, Form, Linear, Record, Starts, Tunable};

impl Fittable for DeconvolutionModel {
    fn tunables(&self) -> Vec<Tunable> {
        let description = self.describe();
        let noises =
            ["signal.Q", "channel.Q"].map(|path| Tunable::read(&description, path, Form::Covariance));
        // The first coefficients of A and P scale a whole equation, and those of C and R scale a noise.
        let polynomials =
            [("signal.A", 1), ("signal.C", 1), ("channel.P", 1), ("channel.B", 0), ("channel.R", 1)]
                .map(|(path, first_free)| Tunable::read(&description, path, Form::Polynomial { first_free }));
        let polynomials =
            polynomials.into_iter().flatten().map(|it| it.setting_modes_if(&["signal.A", "channel.P"]));
        noises.into_iter().flatten().map(Tunable::usual).chain(polynomials).collect()
    }

    fn quick_likelihood(&self, data: &Data) -> Option<f64> {
        if self.has_long_kernel() {
            return Some(self.long_log_likelihood(data).unwrap_or(f64::NEG_INFINITY));
        }
        self.world().log_likelihood(&Default::default(), data)
    }

    fn linear_parts(&self, starts: &mut Starts) -> Option<Vec<Linear>> {
        self.world().linear_parts(&Default::default(), starts)
    }

    fn linear_records(&self, data: &Data) -> Option<Vec<Record>> {
        (!self.has_long_kernel()).then(|| self.world().linear_records(&Default::default(), data))?
    }

    fn estimator_fields(&self) -> &'static [&'static str] {
        &["lag", "method"]
    }
}
