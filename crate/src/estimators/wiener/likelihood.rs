//! A model as a Kalman filter, whose likelihood needs no design.

use super::{Screening, World};
use crate::estimators::kalman::{KalmanModel, Prior, Varying};
use crate::fit::{Linear, Record, Starts};
use crate::gaussian::Clock;
use crate::{Data, Lag, Matrix, Model, Options, Vector, estimate};

impl World {
    /// The filter that has this likelihood, were the sensor not late.
    fn filter(&self, screening: &Screening) -> KalmanModel {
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
        let (n, sources) = g.shape();
        let [f, b, g, h, q, r] =
            [f, Matrix::zeros(n, 0), g, h, Matrix::identity(sources, sources), r].map(Varying::Constant);
        KalmanModel {
            clock: Clock::Steps,
            x0: Vector::zeros(n),
            p0: Prior::Automatic,
            lag: Lag::Rows(0),
            input_sensor: None,
            gate: screening.gate,
            wrap: screening.wrap.clone(),
            time_unit: ("second", 1.0),
            composition: Default::default(),
            notes: Vec::new(),
            f,
            b,
            g,
            h,
            q,
            r,
        }
    }

    pub fn linear_parts(&self, screening: &Screening, starts: &mut Starts) -> Option<Vec<Linear>> {
        Some(vec![Linear::new(&self.filter(screening), starts)?])
    }

    pub fn linear_records(&self, screening: &Screening, data: &Data) -> Option<Vec<Record>> {
        Some(vec![Record::new(&self.filter(screening), &Data::new(data.y.clone()))?])
    }

    /// The log-likelihood of the data, were the sensor not late.
    pub fn log_likelihood(&self, screening: &Screening, data: &Data) -> Option<f64> {
        let filter = self.filter(screening);
        let is_finite = |field: &Varying| field.at(0).iter().all(|entry| (entry * entry).is_finite());
        [&filter.f, &filter.g, &filter.h].into_iter().all(is_finite).then_some(())?;
        filter.r.at(0).iter().all(|entry| entry.is_finite()).then_some(())?;
        let model = Model::Kalman(filter.into());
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
