//! Draws a run of a `kalman` or `conditional` model.

use super::{KalmanModel, Varying};
use crate::estimators::Kind;
use crate::linalg::{self, Packed, Right, Start};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Data, Matrix, Series, Trace};

/// One term of a sum: a matrix, made from a field that may vary, times a vector.
struct Term<'a> {
    field: &'a Varying,
    make: fn(&Matrix) -> Matrix,
    matrix: Packed,
    sum: Packed,
}

impl<'a> Term<'a> {
    fn new(field: &'a Varying, make: fn(&Matrix) -> Matrix) -> Self {
        let matrix = Packed::from(&make(field.at(0)));
        Self { field, make, sum: Packed::zeros(matrix.rows(), 1), matrix }
    }

    fn add(&mut self, row: usize, start: Start, vector: &Packed) -> &Packed {
        if self.field.varies() {
            self.matrix = Packed::from(&(self.make)(self.field.at(row)));
        }
        self.sum.assign_any(start, &self.matrix, Right::Plain(vector));
        &self.sum
    }
}

/// Noise of a covariance that may vary. Like [`Noise::gaussian`], it takes one number a row of that.
struct Source<'a> {
    root: Term<'a>,
    white: Packed,
}

impl<'a> Source<'a> {
    fn new(covariance: &'a Varying) -> Self {
        Self { root: Term::new(covariance, linalg::root), white: Packed::zeros(covariance.at(0).nrows(), 1) }
    }

    fn add(&mut self, row: usize, start: Start, noise: &mut Noise) -> &Packed {
        self.white.values_mut()[..self.root.field.at(0).nrows()].fill_with(|| noise.normal());
        self.root.add(row, start, &self.white)
    }
}

pub(super) fn run(model: &KalmanModel, options: &SimulationOptions, noise: &mut Noise) -> Simulation {
    let shape = model.shape();
    let commanded = options.commands(shape.u + shape.v);
    let series = |channels| (0..channels).map(|_| Vec::with_capacity(options.steps)).collect::<Series>();
    let [mut truth, mut y, mut applied, mut v] = [shape.x, shape.y, shape.v, shape.v].map(series);
    let append = |series: &mut Series, row: &Packed| {
        series.iter_mut().zip(row.values()).for_each(|(channel, &value)| channel.push(value));
    };

    let term = |field| Term::new(field, Matrix::clone);
    let [mut f, mut b, mut g, mut h] = [&model.f, &model.b, &model.g, &model.h].map(term);
    let (mut process, mut sensor) = (Source::new(&model.q), Source::new(&model.r));
    let mut input_sensor =
        model.input_sensor.as_ref().map(|sensor| (term(&sensor.m), Source::new(&sensor.ru)));
    let [mut x, mut command, mut u] =
        [shape.x, commanded.len(), commanded.len()].map(|size| Packed::zeros(size, 1));
    let start = &model.x0 + noise.gaussian(&linalg::root(&model.p0));
    x.values_mut()[..shape.x].copy_from_slice(start.as_slice());

    for t in 0..options.steps {
        for (i, channel) in commanded.iter().enumerate() {
            (command[(i, 0)], u[(i, 0)]) = (channel[t], options.faults.actuate(channel[t], t));
        }
        // x = F x + B u + G w
        let moved = b.add(t, Start::AddTo(f.add(t, Start::Zero, &x)), &u);
        x.copy_block((0, 0), g.add(t, Start::AddTo(moved), process.add(t, Start::Zero, noise)), (0, 0));
        append(&mut truth, &x);
        append(&mut y, sensor.add(t, Start::AddTo(h.add(t, Start::Zero, &x)), noise));
        if let Some((m, error)) = &mut input_sensor {
            append(&mut applied, &u);
            append(&mut v, error.add(t, Start::AddTo(m.add(t, Start::Zero, &command)), noise));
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
