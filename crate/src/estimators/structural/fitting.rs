//! What `fit` may change in a `structural` model, and its quicker ways to the likelihood.

use super::model::{Channel, StructuralModel};
use super::numbers::LARGEST_SD;
use super::runner::Runner;
use super::structure::{Part, Structure, plainly_decays};
use crate::estimators::Options;
use crate::estimators::kalman::KalmanModel;
use crate::fit::{Fittable, Linear, Record, Starts, Tunable, linear_parts_of};
use crate::gaussian::Clock;
use crate::{Data, Lag};

impl Structure {
    fn linear(&self, clock: Clock, starts: &mut Starts) -> Option<Linear> {
        let filter = self.filter_with(clock, &mut |motion, noise| starts.automatic(motion, noise));
        Some(Linear::new(&filter, starts)?.with_sd_times(self.sd_factor))
    }

    /// Other deviations and ARMA coefficients. `None` for any other number, or for a value that may be refused.
    fn with_numbers(&self, changed: &[Tunable]) -> Option<Self> {
        let mut structure = self.clone();
        for tunable in changed {
            *structure.number(&tunable.path)? = Some(tunable.value()).filter(|it| it.abs() <= LARGEST_SD)?;
        }
        let is_sound =
            |(_, part): &(String, Part)| !matches!(part, Part::Arma { ar, .. } if !plainly_decays(ar));
        structure.parts.iter().all(is_sound).then_some(structure)
    }

    fn number(&mut self, path: &str) -> Option<&mut f64> {
        let (owner, name) = path.split_once('.')?;
        let order = match owner {
            "noise" => return (name == "sd").then_some(&mut self.noise),
            "trend" | "velocity" => 1,
            "acceleration" => 2,
            _ => 0,
        };
        let (_, part) =
            self.parts.iter_mut().find(|(own, _)| own == if order > 0 { "level" } else { owner })?;
        let index = |list: &str| name.strip_prefix(list)?.strip_suffix(']')?.parse::<usize>().ok();
        match (part, name) {
            (Part::Chain(chain), "sd") => Some(&mut chain.states.get_mut(order)?.sd),
            (Part::Season(season), "sd") => Some(&mut season.sd),
            (Part::Regression(walk), "sd") => Some(&mut walk.sd),
            (Part::Cycle { sd, .. } | Part::Wander { sd, .. } | Part::Arma { sd, .. }, "sd") => Some(sd),
            (Part::Arma { ar, ma, .. }, _) => match index("ar[") {
                Some(index) => ar.get_mut(index),
                None => ma.get_mut(index("ma[")?),
            },
            _ => None,
        }
    }
}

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
        self.channels.iter().map(|channel| channel.structure.linear(self.clock, starts)).collect()
    }

    /// Reading a description anew would take longer than a short record's likelihood.
    fn linear_parts_with(&self, changed: &[Tunable], starts: &mut Starts) -> Option<Vec<Linear>> {
        let only =
            if let [channel] = &self.channels[..] { channel.structure.with_numbers(changed) } else { None };
        match only {
            Some(structure) => Some(vec![structure.linear(self.clock, starts)?]),
            None => linear_parts_of(self.with_values(changed), starts),
        }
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
