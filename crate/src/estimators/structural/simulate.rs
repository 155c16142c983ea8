//! Draws a run of a structural model.

use super::model::StructuralModel;
use crate::estimators::Kind;
use crate::gaussian::Clock;
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Data, Result, Series, Trace};

pub(super) fn run(
    model: &StructuralModel,
    options: &SimulationOptions,
    noise: &mut Noise,
) -> Result<Simulation> {
    let (steps, inputs) = (options.steps, options.commands(model.inputs()));
    let applied = |input: usize, t: usize| options.faults.actuate(inputs[input][t], t);
    let states_alone = SimulationOptions { u: None, sd: None, ..options.clone() };
    let [mut truth, mut parts, mut signal, mut y] = [(); 4].map(|()| Series::new());
    let mut time = Vec::new();
    for (j, channel) in model.channels.iter().enumerate() {
        let (structure, filter) = (&channel.structure, channel.structure.filter(model.clock));
        let run = filter.simulate(&states_alone, noise)?;
        let seen = |i: usize, t: usize| {
            let input = filter.composition.regressors.iter().position(|&state| state == i);
            run.truth[i][t] * input.map_or(filter.h.at(0)[(0, i)], |input| applied(input, t))
        };
        let first = parts.len();
        for states in &filter.composition.parts {
            parts.push((0..steps).map(|t| states.clone().map(|i| seen(i, t)).sum()).collect());
        }
        let sum = |t: usize| parts[first..].iter().map(|part| part[t]).sum::<f64>();
        let in_units = |value: f64| structure.scale.undo(value, 0.0).0;
        let reading = |t: usize| {
            let own = options.sd.as_ref().map(|sd| sd[j][t]).filter(|sd| !sd.is_nan());
            let scaled = |sd| structure.sd_factor * structure.scale.apply_to_sd(in_units(sum(t)), sd);
            let value = sum(t) + noise.normal() * own.map_or(structure.noise, scaled);
            let is_track = model.track.is_some_and(|track| track.channels.contains(&j));
            in_units(channel.wrap.filter(|_| !is_track).map_or(value, |turn| value.rem_euclid(turn)))
        };
        y.push((0..steps).map(reading).collect());
        signal.push((0..steps).map(|t| in_units(sum(t))).collect());
        truth.extend(run.truth);
        if model.clock == Clock::Continuous {
            time = run.data.time;
        }
    }
    Ok(Simulation {
        traces: vec![Trace::vectors("parts", parts), Trace::vectors("signal", signal)],
        ..Simulation::new(truth, Data::new(y).with_u(inputs).with_time(time))
    })
}
