//! A model as a Kalman filter, whose likelihood needs no design.

use super::{Screening, World};
use crate::describe::Value;
use crate::{Data, Matrix, Model, Options, estimate};

impl World {
    /// The log-likelihood of the data, were the sensor not late.
    pub fn log_likelihood(&self, screening: &Screening, data: &Data) -> Option<f64> {
        let [f, g, h, j] =
            [&self.system.f, &self.system.g, &self.system.h, &self.system.j].map(|part| part.rounded());
        let ((m, n), (drive, direct)) = (h.shape(), (&g * &self.root, &j * &self.root));
        let is_separate =
            self.echo.is_none() && (&drive * direct.transpose()).iter().all(|&entry| entry == 0.0);
        let (f, g, h, r) = if is_separate {
            (f, drive, h, &direct * direct.transpose())
        } else {
            // The state is [x; n; e], with n(t) = e(t) + E e(t−1). The sensor reads it exactly.
            let (noises, sources) = self.root.shape();
            let kept = if self.echo.is_some() { sources } else { 0 };
            let size = n + noises + kept;
            let (mut motion, mut gain, mut sensor) =
                (f.resize(size, size, 0.0), Matrix::zeros(size, sources), h.resize_horizontally(size, 0.0));
            motion.view_mut((0, n), (n, noises)).copy_from(&g);
            gain.rows_mut(n, noises).copy_from(&self.root);
            sensor.columns_mut(n, noises).copy_from(&j);
            if let Some(echo) = &self.echo {
                motion.view_mut((n, n + noises), (noises, kept)).copy_from(&(echo * &self.root));
                gain.rows_mut(n + noises, kept).fill_with_identity();
            }
            (motion, gain, sensor, Matrix::zeros(m, m))
        };
        let q = &g * g.transpose();
        let matrices =
            [("F", &f), ("H", &h), ("Q", &q), ("R", &r)].map(|(name, matrix)| (name, Value::from(matrix)));
        let mut fields = vec![("kind", "kalman".into())];
        fields.extend(matrices);
        fields.extend(screening.gate.map(|limit| ("gate", Value::Number(limit))));
        if !screening.wrap.is_empty() {
            let periods = screening.wrap.iter().map(|period| period.map_or(Value::Null, Value::Number));
            fields.push(("wrap", Value::List(periods.collect())));
        }
        let model = Model::read(&Value::object(fields)).ok()?;
        // A kalman model would use `sd`, which these kinds do not.
        let result = estimate(&model, &Data::new(data.y.clone()), &Options::default()).ok()?;
        let mut channels = result.innovation().iter().zip(result.innovation_variance());
        let is_ruled_out = channels.any(|(misses, variances)| {
            misses.iter().zip(variances).any(|(miss, &variance)| variance == 0.0 && miss.abs() > 0.0)
        });
        let total = result.log_likelihood()?;
        Some(if is_ruled_out || total.is_nan() { f64::NEG_INFINITY } else { total })
    }
}
