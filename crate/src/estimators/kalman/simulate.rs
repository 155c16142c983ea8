//! Draws a run of a `kalman` or `conditional` model.

use super::{KalmanModel, Varying};
use crate::model::Kind;
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Data, Matrix, Series, Trace, Vector, linalg};

/// Noise of a covariance that may vary from row to row.
struct Source<'a> {
    covariance: &'a Varying,
    root: Matrix,
}

impl<'a> Source<'a> {
    fn new(covariance: &'a Varying) -> Self {
        Self { covariance, root: linalg::root(covariance.at(0)) }
    }

    fn draw(&mut self, row: usize, noise: &mut Noise) -> Vector {
        if self.covariance.varies() {
            self.root = linalg::root(self.covariance.at(row));
        }
        noise.gaussian(&self.root)
    }
}

pub(super) fn run(model: &KalmanModel, options: &SimulationOptions, noise: &mut Noise) -> Simulation {
    let shape = model.shape();
    let commanded = options.commands(shape.u + shape.v);
    let series = |channels| (0..channels).map(|_| Vec::with_capacity(options.steps)).collect::<Series>();
    let [mut truth, mut y, mut applied, mut v] = [shape.x, shape.y, shape.v, shape.v].map(series);
    let append = |series: &mut Series, row: &Vector| {
        series.iter_mut().zip(row).for_each(|(channel, &value)| channel.push(value));
    };

    let (mut process, mut sensor) = (Source::new(&model.q), Source::new(&model.r));
    let mut input_sensor = model.input_sensor.as_ref().map(|sensor| (&sensor.m, Source::new(&sensor.ru)));
    let mut x = &model.x0 + noise.gaussian(&linalg::root(&model.p0));
    for t in 0..options.steps {
        let command = Vector::from_fn(commanded.len(), |i, _| commanded[i][t]);
        let u = command.map(|value| options.faults.actuate(value, t));
        x = model.f.at(t) * x + model.b.at(t) * &u + model.g.at(t) * process.draw(t, noise);
        append(&mut truth, &x);
        append(&mut y, &(model.h.at(t) * &x + sensor.draw(t, noise)));
        if let Some((m, error)) = &mut input_sensor {
            append(&mut applied, &u);
            append(&mut v, &(m.at(t) * command + error.draw(t, noise)));
        }
    }

    if input_sensor.is_none() {
        return Simulation::new(truth, Data::new(y).with_u(commanded));
    }
    Simulation {
        traces: vec![Trace::vectors("u", applied)],
        ..Simulation::new(truth, Data::new(y).with_v(v))
    }
}
