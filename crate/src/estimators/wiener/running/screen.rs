//! What happens to a row's measurements before they count: angles are unwrapped, and outliers left out.

use super::cause::Cause;
use super::filter::Filter;
use crate::gaussian::{Gate, Judgement};
use crate::persist::Persist;
use crate::{Estimate, Trace};

/// After a jump, the prediction's deviation becomes this many times the jump, so that the next
/// measurements decide afresh.
const OVERSHOOT: f64 = 10.0;

/// A model's `gate` and `wrap`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Screening {
    pub gate: Option<f64>,
    /// For each channel, the period of an angle. Empty if there is none.
    pub wrap: Vec<Option<f64>>,
}

pub(super) struct Screen {
    /// With the index of the trace `rejected`.
    gate: Option<(Gate, usize)>,
    periods: Vec<Option<f64>>,
    /// Whether each channel has been measured in some row.
    was_measured: Box<[bool]>,
}

impl Persist for Screen {
    fn save(&self, words: &mut Vec<u64>) {
        self.gate.iter().for_each(|(gate, _)| gate.save(words));
        self.was_measured.save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.gate.iter_mut().try_for_each(|(gate, _)| gate.load(words))?;
        self.was_measured.load(words)
    }
}

impl Screen {
    pub fn new(screening: &Screening, channels: usize, out: &mut Estimate) -> Self {
        let mut trace = || out.add(Trace::empty_vectors("rejected", channels));
        Self {
            gate: screening.gate.map(|limit| (Gate::new(limit, channels), trace())),
            periods: screening.wrap.clone(),
            was_measured: vec![false; channels].into(),
        }
    }

    /// Changes the measurements `y` of a row that the filter has just predicted.
    pub fn apply(&mut self, filter: &mut Filter, y: &mut [f64], row: usize, out: &mut Estimate) {
        for (j, period) in self.periods.iter().enumerate().filter_map(|(j, period)| Some((j, (*period)?))) {
            let is_unknown = !self.was_measured[j] && filter.innovation_covariance(j, j).is_infinite();
            // With nothing known yet, the first reading stands as it is, and a second compass agrees with it.
            let is_twin = |&i: &usize| {
                !y[i].is_nan()
                    && self.periods[i] == Some(period)
                    && filter.innovation_covariance(i, j) == f64::INFINITY
            };
            let expected = match (0..j).find(is_twin) {
                Some(twin) => y[twin],
                None if is_unknown => y[j],
                None => filter.mean.seen[j],
            };
            y[j] -= period * libm::round((y[j] - expected) / period);
            self.was_measured[j] |= !y[j].is_nan();
        }
        let Some((gate, trace)) = &mut self.gate else { return };
        let mut jumps = Vec::new();
        for (j, value) in y.iter_mut().enumerate() {
            let miss = *value - filter.mean.seen[j];
            let deviations = miss / filter.innovation_covariance(j, j).sqrt();
            let judgement = if value.is_nan() { Judgement::Accept } else { gate.judge(row, j, deviations) };
            out.traces[*trace].series[j].push(f64::from(judgement == Judgement::Reject));
            match judgement {
                Judgement::Accept => {}
                Judgement::Reject => *value = f64::NAN,
                Judgement::Jump => jumps.push((j, miss)),
            }
        }
        jumps.into_iter().for_each(|(channel, miss)| widen(filter, channel, miss));
        gate.warn(out);
    }
}

/// Any state may have caused a jump. Each gets a new cause, in proportion to its usual change, which
/// keeps the result free of the units.
fn widen(filter: &mut Filter, channel: usize, miss: f64) {
    let form = &filter.form;
    let (size, model_states) = (form.scales.len(), form.motion.len() - form.line_width);
    let seen = form.sensor[channel].dense(size);
    let usual = seen.iter().zip(&form.scales).map(|(h, scale)| (h * scale).powi(2)).sum::<f64>().sqrt();
    let motion: Vec<_> = form.motion.iter().map(|row| row.dense(size)).collect();
    let is_source = crate::linalg::sources(model_states, |i| seen[i] != 0.0, |i, k| motion[i][k] != 0.0);
    for i in (0..model_states).filter(|&i| is_source[i] && usual > 0.0) {
        let mut cause =
            Cause { held: vec![Vec::new(); form.readouts.len()], ..Cause::of_state(vec![0.0; size]) };
        cause.state[i] = OVERSHOOT * miss.abs() * form.scales[i] / usual;
        form.advance(&mut cause, false, &mut filter.room);
        filter.excess.add(&cause);
    }
}
