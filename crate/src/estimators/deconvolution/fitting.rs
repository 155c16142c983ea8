//! What `fit` may change in a `deconvolution` model.

use super::DeconvolutionModel;
use crate::describe::{Field, Value};
use crate::estimators::Kind;
use crate::fit::{Fittable, Form, Linear, Record, Starts, Tunable, linear_parts_of};
use crate::{Data, Matrix};

impl DeconvolutionModel {
    /// Other values, put in with no reading of a description. `None` where reading would divide an equation by
    /// its first coefficient.
    fn with_terms(&self, changed: &[Tunable]) -> Option<Self> {
        let is_one = |first: &Matrix| *first == Matrix::identity(first.nrows(), first.ncols());
        for path in [["signal", "A"], ["channel", "P"]] {
            let side =
                Field::new(path.into_iter().try_fold(&self.source.description, Value::get)?, String::new());
            side.items().ok()?.next()?.matrix(None, None).ok().filter(is_one)?;
        }
        let mut model =
            Self::new(self.signal.clone(), self.channel.clone(), self.channel_q.clone(), 0, false);
        for Tunable { field, terms, .. } in changed {
            match *field {
                "signal.Q" => model.signal.q.clone_from(&terms[0]),
                "channel.Q" => model.channel_q.clone_from(&terms[0]),
                "signal.A" => model.signal.a.clone_from(terms),
                "signal.C" => model.signal.c.clone_from(terms),
                "channel.P" => model.channel.p.clone_from(terms),
                "channel.B" => model.channel.b.clone_from(terms),
                "channel.R" => model.channel.r.clone_from(terms),
                _ => return None,
            }
        }
        (is_one(&model.signal.a[0]) && is_one(&model.channel.p[0])).then_some(model)
    }
}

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

    fn linear_parts_with(&self, changed: &[Tunable], starts: &mut Starts) -> Option<Vec<Linear>> {
        match self.with_terms(changed) {
            Some(model) => model.linear_parts(starts),
            None => linear_parts_of(self.with_values(changed), starts),
        }
    }

    fn linear_records(&self, data: &Data) -> Option<Vec<Record>> {
        (!self.has_long_kernel()).then(|| self.world().linear_records(&Default::default(), data))?
    }

    fn estimator_fields(&self) -> &'static [&'static str] {
        &["lag", "method"]
    }
}
