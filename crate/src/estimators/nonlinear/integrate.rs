//! Solves dy/dt = g(t, y) by Dormand and Prince's Runge–Kutta pair of orders 5 and 4. The difference
//! between the two estimates each step's error, which sets the length of the next.

/// For each stage after the first, its time within the step, and the weights of the stages before it.
/// The last is taken at the step's result, so it is also the next step's first.
#[rustfmt::skip]
const STAGES: [(f64, &[f64]); 6] = [
    (0.2, &[0.2]),
    (0.3, &[3.0 / 40.0, 9.0 / 40.0]),
    (0.8, &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0]),
    (8.0 / 9.0, &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0]),
    (1.0, &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0]),
    (1.0, &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0]),
];
#[rustfmt::skip]
const ERROR: [f64; 7] = [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];
/// After one in so many of the steps, each is made long enough to arrive within the limit, whatever its error.
const FREE_SHARE: usize = 5;
/// A forced step with this many times the error allowed is worth a warning.
const INEXACT: f64 = 1e3;

/// What went wrong, as places in `y`.
#[derive(Default)]
pub(super) struct Report {
    /// On the way, its rate had this value, which is not finite, and was taken as zero.
    pub undefined: Option<(usize, f64)>,
    /// The steps ran out before its error was small enough.
    pub inexact: Option<usize>,
}

/// Writes the rates at a time, counted from the start, and a point.
pub(super) type Rates<'a> = &'a mut dyn FnMut(f64, &[f64], &mut [f64]);

#[derive(Clone, Default)]
pub(super) struct Integrator {
    /// The error that a step may make in each entry, beside `relative` times its size.
    pub allowed: Vec<f64>,
    pub most_steps: usize,
    stages: Vec<f64>,
    trial: Vec<f64>,
    error: Vec<f64>,
}

/// `sum += step · Σ weight · stage`
fn add_stages(sum: &mut [f64], step: f64, weights: &[f64], stages: &[f64]) {
    for (weight, stage) in weights.iter().zip(stages.chunks_exact(sum.len())) {
        sum.iter_mut().zip(stage).for_each(|(sum, rate)| *sum += (step * weight) * rate);
    }
}

/// Sets what is not finite to zero, and gives the first such place and value.
pub(super) fn clear_undefined(values: &mut [f64]) -> Option<(usize, f64)> {
    // Counting has no early exit, so it vectorises.
    if values.iter().map(|value| u64::from(!value.is_finite())).sum::<u64>() == 0 {
        return None;
    }
    let undefined = values.iter_mut().enumerate().filter(|(_, value)| !value.is_finite());
    undefined.map(|(place, value)| (place, std::mem::take(value))).reduce(|first, _| first)
}

impl Integrator {
    /// Takes `y` on by `span`. It remembers nothing, so a resumed stream takes the very same steps.
    pub fn run(&mut self, y: &mut [f64], span: f64, relative: f64, rates: Rates) -> Report {
        let (size, mut report) = (y.len(), Report::default());
        if span == 0.0 || y.iter().any(|value| !value.is_finite()) {
            return report;
        }
        self.stages.resize(7 * size, 0.0);
        rates(0.0, y, &mut self.stages[..size]);
        report.undefined = clear_undefined(&mut self.stages[..size]);
        let (mut left, mut step) = (span, span);
        for taken in 0..self.most_steps {
            let shortest = if taken < self.most_steps / FREE_SHARE {
                1e-14 * span
            } else {
                left / (self.most_steps - taken) as f64
            };
            step = step.max(shortest).min(left);
            let undefined = self.try_step(y, span - left, step, rates);
            let (error, worst) = self.largest_error(y, relative);
            if error <= 1.0 || step <= shortest {
                report.undefined = report.undefined.or(undefined);
                report.inexact = report.inexact.or((error > INEXACT).then_some(worst));
                y.copy_from_slice(&self.trial);
                self.stages.copy_within(6 * size.., 0);
                left -= step;
                if left <= 0.0 || error == f64::INFINITY {
                    break;
                }
            }
            // The error goes as the fifth power of the step.
            step *= (0.9 * libm::pow(error, -0.2)).clamp(0.1, 5.0);
        }
        if left > 0.0 {
            y.fill(f64::NAN);
        }
        report
    }

    /// Fills the stages and `trial`. Gives a rate that is not finite at the step's end.
    fn try_step(&mut self, y: &[f64], time: f64, step: f64, rates: Rates) -> Option<(usize, f64)> {
        let mut undefined = None;
        for (share, weights) in STAGES {
            let (known, rest) = self.stages.split_at_mut(weights.len() * y.len());
            y.clone_into(&mut self.trial);
            add_stages(&mut self.trial, step, weights, known);
            rates(time + share * step, &self.trial, &mut rest[..y.len()]);
            undefined = clear_undefined(&mut rest[..y.len()]);
        }
        self.error.clear();
        self.error.resize(y.len(), 0.0);
        add_stages(&mut self.error, step, &ERROR, &self.stages);
        undefined
    }

    /// As a multiple of what is allowed, and where it is.
    fn largest_error(&self, y: &[f64], relative: f64) -> (f64, usize) {
        let mut largest = (0.0, 0);
        for (place, ((error, allowed), (before, after))) in
            self.error.iter().zip(&self.allowed).zip(y.iter().zip(&self.trial)).enumerate()
        {
            let allowed = allowed + relative * before.abs().max(after.abs());
            if !after.is_finite() || !error.is_finite() {
                return (f64::INFINITY, place);
            } else if error.abs() > largest.0 * allowed {
                largest = ((error.abs() / allowed).min(f64::MAX), place);
            }
        }
        largest
    }
}
