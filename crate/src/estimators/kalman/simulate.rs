//! Draws a run of a linear model.

use super::system::System;
use super::{KalmanModel, Varying};
use crate::estimators::Kind;
use crate::gaussian::Clock;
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
    // A diffuse state could start anywhere, so it starts at its mean.
    let start = &model.x0 + noise.gaussian(&linalg::root(&model.start_spread().0));
    let mut sampled = (model.clock == Clock::Continuous).then(|| System::new(model));
    let even_times = || (0..if sampled.is_some() { options.steps } else { 0 }).map(|t| t as f64).collect();
    let clock = Data::default().with_time(options.time.clone().unwrap_or_else(even_times));
    x.values_mut()[..shape.x].copy_from_slice(start.as_slice());

    for t in 0..options.steps {
        for (i, channel) in commanded.iter().enumerate() {
            (command[(i, 0)], u[(i, 0)]) = (channel[t], options.faults.actuate(channel[t], t));
        }
        // x = F x + B u + G w
        if let Some(system) = &mut sampled {
            system.seek(t, &clock, t);
            let mut white = Packed::zeros(shape.x, 1);
            white.values_mut()[..shape.x].fill_with(|| noise.normal());
            let pushed = system.motion().noise_root.times(&white);
            x = pushed.plus_product(&system.now.transition, &x).plus_product(&system.now.input, &u);
        } else {
            let moved = b.add(t, Start::AddTo(f.add(t, Start::Zero, &x)), &u);
            x.copy_block((0, 0), g.add(t, Start::AddTo(moved), process.add(t, Start::Zero, noise)), (0, 0));
        }
        append(&mut truth, &x);
        let seen = h.add(t, Start::Zero, &x);
        if let Some(sd) = &options.sd {
            let (drawn, r) = (sensor.add(t, Start::Zero, noise), model.r.at(t));
            for (j, channel) in y.iter_mut().enumerate() {
                let own = r[(j, j)].sqrt();
                let white = if own > 0.0 { drawn[(j, 0)] / own } else { noise.normal() };
                channel.push(seen[(j, 0)] + white * if sd[j][t].is_nan() { own } else { sd[j][t] });
            }
        } else {
            append(&mut y, sensor.add(t, Start::AddTo(seen), noise));
        }
        if let Some((m, error)) = &mut input_sensor {
            append(&mut applied, &u);
            append(&mut v, error.add(t, Start::AddTo(m.add(t, Start::Zero, &command)), noise));
        }
    }

    for (channel, period) in
        y.iter_mut().zip(&model.wrap).filter_map(|(channel, period)| Some((channel, (*period)?)))
    {
        channel.iter_mut().for_each(|angle| *angle -= period * libm::floor(*angle / period));
    }
    if input_sensor.is_none() {
        return Simulation::new(truth, Data::new(y).with_u(commanded).with_time(clock.time));
    }
    Simulation {
        traces: vec![Trace::vectors("u", applied)],
        ..Simulation::new(truth, Data::new(y).with_v(v))
    }
}
