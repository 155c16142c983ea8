//! Draws a run of one plant, or of several that take turns.

use super::{Plant, SensorNoise, Setup, Step};
use crate::gaussian::Clock;
use crate::linalg::Packed;
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Cause, Data, Error, Estimate, Result};

/// `turns` gives the plant in charge before row 0, and then that of each row.
pub(crate) fn simulate(
    plants: &mut [Box<dyn Plant>],
    turns: &dyn Fn(usize) -> usize,
    setup: &Setup,
    options: &SimulationOptions,
    noise: &mut Noise,
) -> Result<Simulation> {
    let (shape, rows) = (setup.shape, options.steps);
    let even_times =
        || (0..if setup.clock == Clock::Continuous { rows } else { 0 }).map(|t| t as f64).collect();
    let mut data = Data::new(vec![vec![0.0; rows]; shape.y])
        .with_u(options.commands(shape.u))
        .with_time(options.time.clone().unwrap_or_else(even_times));
    let mut truth = vec![vec![0.0; rows]; shape.x];

    // A diffuse state could start anywhere, so it starts at its mean.
    let (mean, spread) = plants[turns(0)].start();
    let mut state = Packed::zeros(shape.x, 1);
    state.values_mut()[..shape.x].copy_from_slice(mean.as_slice());
    noise.add_gaussian(&spread.root, &mut state.values_mut()[..shape.x]);
    let mut step = Step { inputs: vec![0.0; shape.u], ..Step::default() };
    let (mut sensor_noise, mut notes) = (SensorNoise::default(), Estimate::blank());
    let (mut y, mut sd) = (vec![0.0; shape.y], Vec::new());
    for row in 0..rows {
        let plant = &mut plants[turns(row + 1)];
        step.move_to(row, setup.clock, &data, row);
        step.inputs.iter_mut().for_each(|input| *input = options.faults.actuate(*input, row));
        plant.draw(&step, &mut state, noise, &mut notes);
        plant.read(&step, &state, &mut y, &mut notes);
        if let Some(fault) =
            notes.warnings.iter().find(|_| !y.iter().chain(state.values()).all(|it| it.is_finite()))
        {
            return Err(Error::new("steps", Cause::Range, fault.text.clone()));
        }
        sd.clear();
        sd.extend(options.sd.iter().flatten().map(|channel| channel[row]));
        sensor_noise.load(plant.sensor_noise(row), &sd);
        noise.add_gaussian(&sensor_noise.root, &mut y);
        truth.iter_mut().zip(state.values()).for_each(|(channel, &value)| channel[row] = value);
        for ((channel, &value), period) in data.y.iter_mut().zip(&y).zip(&setup.wrap) {
            channel[row] = period.map_or(value, |period| value - period * libm::floor(value / period));
        }
    }
    Ok(Simulation { warnings: notes.warnings, ..Simulation::new(truth, data) })
}
