//! The world that `simulate` draws for an adaptive model.

use crate::describe::{Field, Fields, Value};
use crate::simulate::{Noise, Simulation};
use crate::{Data, Result, Trace, Vector, limits};

/// A bounded path keeps its poles within this radius.
const RADIUS: f64 = 0.98;

/// The optional field `truth`. Its defaults are the paper's example, kept bounded.
#[derive(Clone, Debug)]
pub(super) struct Truth {
    theta: Vector,
    drift: Vec<f64>,
    process: f64,
    sensor: f64,
    bounded: bool,
    change: Option<(usize, Vector)>,
}

impl Truth {
    pub fn read(field: Option<Field>, order: usize) -> Result<Self> {
        let empty = Value::Object(Vec::new());
        let field = field.unwrap_or_else(|| Field::new(&empty, "truth".into()));
        let fields: Fields = field.object(&["theta", "S", "Q", "R", "bounded", "change"])?;
        let variance = |field: Field| field.number_in(0.0..=f64::INFINITY);

        let (mut theta, mut drift) = (Vector::zeros(order), vec![0.0; order]);
        match fields.optional("theta") {
            Some(given) => theta = given.vector(Some(order))?,
            None => (theta[0], drift[order - 1]) = (0.7, 0.0036),
        }
        if let Some(given) = fields.optional("S") {
            given.vector(Some(order))?;
            drift = given.items()?.map(variance).collect::<Result<_>>()?;
        }
        let change = fields.or("change", None, |change| {
            let change = change.object(&["step", "theta"])?;
            let step = change.required("step")?.count(0..=limits::ROWS)?;
            Ok(Some((step, change.required("theta")?.vector(Some(order))?)))
        })?;
        Ok(Self {
            theta,
            drift,
            process: fields.or("Q", 0.0064, variance)?,
            sensor: fields.or("R", 0.0049, variance)?,
            bounded: fields.or("bounded", true, |bounded| bounded.flag())?,
            change,
        })
    }

    /// Starts from rest. Row t of `theta` holds the coefficients that lead on to row t + 1.
    pub fn simulate(&self, steps: usize, noise: &mut Noise) -> Result<Simulation> {
        let order = self.theta.len();
        limits::check_memory("steps", (2 * order + 4) as f64 * steps as f64)?;
        let mut theta = self.theta.as_slice().to_vec();
        let mut past = vec![0.0; order];
        let (mut x, mut y) = (Vec::with_capacity(steps), Vec::with_capacity(steps));
        let mut path: Vec<_> = (0..order).map(|_| Vec::with_capacity(steps)).collect();
        for row in 0..steps {
            let predicted: f64 = theta.iter().zip(&past).map(|(a, x)| a * x).sum();
            past.rotate_right(1);
            past[0] = predicted + self.process.sqrt() * noise.normal();
            x.push(past[0]);
            y.push(past[0] + self.sensor.sqrt() * noise.normal());

            let moved: Vec<f64> =
                theta.iter().zip(&self.drift).map(|(a, s)| a + s.sqrt() * noise.normal()).collect();
            if !self.bounded || is_within_radius(&moved) || !is_within_radius(&theta) {
                theta = moved;
            }
            if let Some((_, changed)) = self.change.as_ref().filter(|(step, _)| *step == row) {
                theta.copy_from_slice(changed.as_slice());
            }
            path.iter_mut().zip(&theta).for_each(|(channel, &a)| channel.push(a));
        }

        let mut run = Simulation::new(vec![x], Data::new(vec![y]));
        run.traces = vec![
            Trace::vectors("theta", path),
            constant_trace("processVariance", &[self.process], steps),
            constant_trace("sensorVariance", &[self.sensor], steps),
            constant_trace("driftVariance", &self.drift, steps),
        ];
        Ok(run)
    }
}

/// The true path of parameters that do not change.
pub(crate) fn constant_trace(name: &'static str, values: &[f64], steps: usize) -> Trace {
    Trace::vectors(name, values.iter().map(|&value| vec![value; steps]).collect())
}

/// The Schur–Cohn test, on coefficients scaled so that [`RADIUS`] becomes the unit circle.
fn is_within_radius(theta: &[f64]) -> bool {
    let mut power = 1.0;
    let scale = |a: &f64| {
        power *= RADIUS;
        a / power
    };
    let mut a: Vec<f64> = theta.iter().map(scale).collect();
    while let Some(reflection) = a.pop() {
        if reflection.abs() >= 1.0 {
            return false;
        }
        let lower =
            |(front, back): (&f64, &f64)| (front + reflection * back) / (1.0 - reflection * reflection);
        a = a.iter().zip(a.iter().rev()).map(lower).collect();
    }
    true
}
