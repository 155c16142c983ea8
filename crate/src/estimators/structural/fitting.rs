//! What `fit` may change in a `structural` model, and its quicker ways to the likelihood.

use super::model::{Channel, StructuralModel};
use super::runner::Runner;
use crate::estimators::Options;
use crate::estimators::kalman::KalmanModel;
use crate::fit::{Fittable, Linear, Record, Starts, Tunable};
use crate::{Data, Lag};

impl Fittable for StructuralModel {
    fn tunables(&self) -> Vec<Tunable> {
        self.tunables.clone()
    }

    /// With no parts to report, the filters take their quickest steps.
    fn quick_likelihood(&self, data: &Data) -> Option<f64> {
        let of_channel = |(j, channel): (usize, &Channel)| {
            let mut filter = KalmanModel { lag: Lag::Rows(0), gate: None, ..self.filter(channel) };
            filter.composition.parts.clear();
            let runner = Runner::new(&channel.structure, &filter, &Options::default()).ok()?;
            Some(runner.log_likelihood(data, j, &|t| channel.is_outlier(t, data.y[j][t])))
        };
        self.gate.is_none().then(|| self.channels.iter().enumerate().map(of_channel).sum())?
    }

    fn linear_parts(&self, starts: &mut Starts) -> Option<Vec<Linear>> {
        let of_channel = |Channel { structure, .. }: &Channel| {
            let filter =
                structure.filter_with(self.clock, &mut |motion, noise| starts.automatic(motion, noise));
            Some(Linear::new(&filter, starts)?.with_sd_times(structure.sd_factor))
        };
        self.channels.iter().map(of_channel).collect()
    }

    fn linear_records(&self, data: &Data) -> Option<Vec<Record>> {
        let of_channel = |(j, channel): (usize, &Channel)| {
            let (y, scale) = (&data.y[j], channel.structure.scale);
            let scaled =
                |(t, &y): (usize, &f64)| if channel.is_outlier(t, y) { f64::NAN } else { scale.apply(y) };
            let mut own = Data::new(vec![y.iter().enumerate().map(scaled).collect()]).with_u(data.u.clone());
            own.sd.extend(
                data.sd.get(j).map(|sd| y.iter().zip(sd).map(|(&y, &sd)| scale.apply_to_sd(y, sd)).collect()),
            );
            let mut record = Record::new(&KalmanModel { gate: self.gate, ..self.filter(channel) }, &own)?;
            let used = y.iter().zip(&own.y[0]).filter(|(_, scaled)| !scaled.is_nan());
            record.log_slopes = used.map(|(&y, _)| scale.log_slope(y)).sum();
            Some(record)
        };
        self.channels.iter().enumerate().map(of_channel).collect()
    }

    fn estimator_fields(&self) -> &'static [&'static str] {
        &["lag", "blend"]
    }
}
