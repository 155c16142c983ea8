//! A nonlinear model whose functions are Rust closures.

use super::NonlinearModel;
use super::description::{Functions, SETTINGS};
use super::function::{At, Function};
use crate::describe::{Fields, Value};
use crate::gaussian::Clock;
use crate::typed::{IntoMatrix, IntoVector, Nonlinear};
use crate::{Lag, Model, Result, Shape, limits};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// How a nonlinear model is estimated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The extended filter.
    Extended {
        /// How many times a correction may draw its tangent. 1 is the plain filter.
        iterations: usize,
    },
    /// The unscented filter, with scaled sigma points.
    Unscented {
        /// The points lie `alpha` · √(n + `kappa`) deviations from the mean.
        alpha: f64,
        /// Extra weight on the centre in a covariance. 2 suits a Gaussian.
        beta: f64,
        /// See `alpha`.
        kappa: f64,
    },
    /// The bootstrap particle filter.
    Particle {
        /// The size of the cloud.
        particles: usize,
        /// The same seed gives the same result everywhere. It must be within ±2⁵³.
        seed: i64,
    },
}

/// What a closure is told beside the state.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Moment<'a> {
    /// The time, or in a model with even steps the number of the row that the step leads into.
    pub t: f64,
    /// The known inputs.
    pub u: &'a [f64],
}

type Call = dyn Fn(&[f64], Moment, &mut [f64]) + Send + Sync + RefUnwindSafe;

/// Builds a `nonlinear` model from closures. Each takes the state and a [`Moment`], and writes its values.
///
/// ```
/// use filterlab::Data;
/// use filterlab::typed::{Closures, Method};
///
/// let model = Closures::next(|x, _, next| next[0] = x[0], |x, _, y| y[0] = x[0].sqrt())
///     .method(Method::Extended { iterations: 10 })
///     .build(0.0, 1e-6, [8.0], 1.0)?;
/// let result = model.estimate(&Data::new(vec![vec![3.0]]))?;
/// assert!((result.x[0][0] - 9.0).abs() < 1e-3);
/// # Ok::<(), filterlab::Error>(())
/// ```
///
/// Derivatives come from central differences. JSON cannot hold a closure, so such a model cannot be read
/// back from it, and neither can a saved stream.
#[must_use]
pub struct Closures {
    calls: [Box<Call>; 2],
    clock: Clock,
    inputs: usize,
    settings: Vec<(&'static str, Value)>,
}

impl Closures {
    /// x(t) = `next`(x(t−1)) + w and y(t) = `measure`(x(t)) + v.
    pub fn next(
        next: impl Fn(&[f64], Moment, &mut [f64]) + Send + Sync + RefUnwindSafe + 'static,
        measure: impl Fn(&[f64], Moment, &mut [f64]) + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self {
            calls: [Box::new(next), Box::new(measure)],
            clock: Clock::Steps,
            inputs: 0,
            settings: Vec::new(),
        }
    }

    /// dx = `rates`(x) dt + dβ and y = `measure`(x) + v. Q is then a density, and the data need times.
    pub fn rates(
        rates: impl Fn(&[f64], Moment, &mut [f64]) + Send + Sync + RefUnwindSafe + 'static,
        measure: impl Fn(&[f64], Moment, &mut [f64]) + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { clock: Clock::Continuous, ..Self::next(rates, measure) }
    }

    /// The number of known inputs.
    pub fn inputs(self, inputs: usize) -> Self {
        Self { inputs, ..self }
    }

    /// Left out, it is the unscented filter with `alpha` 1, `beta` 2 and `kappa` 0.
    pub fn method(mut self, method: Method) -> Self {
        self.settings.retain(|(name, _)| ["lag", "gate", "wrap"].contains(name));
        self.settings.extend(method.fields());
        self
    }

    /// Which rows each estimate may use.
    pub fn lag(self, lag: Lag) -> Self {
        self.with("lag", lag.into())
    }

    /// Leaves out measurements that lie more than that many deviations from their prediction.
    pub fn gate(self, deviations: f64) -> Self {
        self.with("gate", Value::Number(deviations))
    }

    /// For each channel, the period of an angle.
    pub fn wrap(self, periods: &[Option<f64>]) -> Self {
        self.with("wrap", periods.into())
    }

    fn with(mut self, name: &'static str, value: Value) -> Self {
        self.settings.retain(|(known, _)| *known != name);
        self.settings.push((name, value));
        self
    }

    /// Checks the model. `x0` sets the number of states, and `r` that of the channels.
    pub fn build(
        mut self,
        q: impl IntoMatrix,
        r: impl IntoMatrix,
        x0: impl IntoVector,
        p0: impl IntoMatrix,
    ) -> Result<Nonlinear> {
        let (q, r, x0, p0) = (&q.to_matrix(), &r.to_matrix(), &x0.entries()[..], &p0.to_matrix());
        limits::check("x0", x0.len(), limits::STATES)?;
        limits::check("inputs", self.inputs, limits::STATES)?;
        let numbers = [("Q", q.into()), ("R", r.into()), ("x0", x0.into()), ("P0", p0.into())];
        self.settings.extend(numbers.into_iter().chain([("kind", "nonlinear".into())]));
        let deviation = |i: usize| {
            p0.get((i, i)).map(|variance: &f64| variance.sqrt()).filter(|&deviation| deviation > 0.0)
        };
        let sizes: Vec<_> = (0..x0.len()).map(|i| deviation(i).unwrap_or(1.0).min(1.0)).collect();
        let [motion, sensor] =
            self.calls.map(|call| Arc::new(Closure { call, sizes: sizes.clone() }) as Arc<dyn Function>);
        let shape = Shape { x: x0.len(), y: r.nrows(), u: self.inputs, v: 0 };
        let description = Value::object(self.settings);
        let fields = Fields::open(&description, "model", &SETTINGS)?;
        let model =
            NonlinearModel::with_functions(&fields, Functions { motion, sensor, shape, clock: self.clock })?;
        Model::Nonlinear(model.into()).try_into()
    }
}

impl Method {
    /// As a description has it.
    pub(crate) fn fields(self) -> Vec<(&'static str, Value)> {
        let (name, numbers) = match self {
            Self::Extended { iterations } => ("ekf", vec![("iterations", iterations as f64)]),
            Self::Unscented { alpha, beta, kappa } => {
                ("ukf", vec![("alpha", alpha), ("beta", beta), ("kappa", kappa)])
            }
            Self::Particle { particles, seed } => {
                ("particle", vec![("particles", particles as f64), ("seed", seed as f64)])
            }
        };
        numbers
            .into_iter()
            .map(|(name, number)| (name, Value::Number(number)))
            .chain([("method", name.into())])
            .collect()
    }
}

struct Closure {
    call: Box<Call>,
    /// For each state, the size that sets the step of its differences while it is near zero.
    sizes: Vec<f64>,
}

impl std::fmt::Debug for Closure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Closure")
    }
}

/// The cube root of the precision of an f64, which balances a central difference's two errors.
const DIFFERENCE: f64 = 6e-6;

impl Function for Closure {
    fn values(&self, (t, u): At, points: &[f64], images: &mut [f64], room: &mut Vec<f64>) {
        let count = points.len() / self.sizes.len();
        room.resize(self.sizes.len() + images.len() / count, 0.0);
        let (point, image) = room.split_at_mut(self.sizes.len());
        for p in 0..count {
            point.iter_mut().enumerate().for_each(|(i, entry)| *entry = points[i * count + p]);
            image.fill(f64::NAN);
            (self.call)(point, Moment { t, u }, image);
            image.iter().enumerate().for_each(|(j, &value)| images[j * count + p] = value);
        }
    }

    fn tangent(&self, (t, u): At, centre: &[f64], tangent: &mut [f64], room: &mut Vec<f64>) {
        let outputs = tangent.len() / (centre.len() + 1);
        room.resize(centre.len() + outputs, 0.0);
        let (point, below) = room.split_at_mut(centre.len());
        point.copy_from_slice(centre);
        tangent.fill(f64::NAN);
        let (values, slopes) = tangent.split_at_mut(outputs);
        (self.call)(point, Moment { t, u }, values);
        for (i, slopes) in slopes.chunks_exact_mut(outputs).enumerate() {
            let step = DIFFERENCE * centre[i].abs().max(self.sizes[i]);
            let (high, low) = (centre[i] + step, centre[i] - step);
            for (place, values) in [(high, &mut *slopes), (low, &mut *below)] {
                point[i] = place;
                (self.call)(point, Moment { t, u }, values);
            }
            point[i] = centre[i];
            slopes
                .iter_mut()
                .zip(&*below)
                .for_each(|(slope, below)| *slope = (*slope - below) / (high - low));
        }
    }
}
