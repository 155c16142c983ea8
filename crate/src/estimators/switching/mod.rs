//! The kind `switching`: a world that jumps among several models, and Blom and Bar-Shalom's interacting
//! multiple models for it. Each model has a filter of its own, and before every step they mix their beliefs.

mod description;
mod filter;
mod fitting;
mod linear;

use crate::describe::{Source, Value};
use crate::estimators::kalman::KalmanModel;
use crate::estimators::nonlinear::NonlinearModel;
use crate::estimators::stepping::{self, Filter, Plant, Running, Setup};
use crate::estimators::{Abilities, Estimator, Kind, Noises, Options};
use crate::gaussian::Clock;
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Matrix, Result, Shape, Trace, Warning};
use filter::Interacting;
use std::sync::Arc;

#[derive(Clone, Debug)]
enum Member {
    Linear(Box<KalmanModel>),
    Nonlinear(Box<NonlinearModel>),
}

impl Member {
    fn kind(&self) -> &dyn Kind {
        match self {
            Self::Linear(model) => &**model,
            Self::Nonlinear(model) => &**model,
        }
    }

    fn plant(&self) -> Box<dyn Plant> {
        match self {
            Self::Linear(model) => Box::new(linear::Linear::new(model)),
            Self::Nonlinear(model) => model.plant(),
        }
    }
}

/// Several models of the same states and sensors. In each row one of them holds, chosen by a Markov chain.
#[derive(Clone, Debug)]
pub struct SwitchingModel {
    members: Vec<Member>,
    /// Entry (i, j) is the chance of going from model i to model j.
    transition: Matrix,
    /// Of each model, one step before row 0.
    probabilities: Vec<f64>,
    pub(crate) setup: Setup,
    source: Arc<Source>,
}

impl SwitchingModel {
    /// Its filter before row 0.
    pub(crate) fn filter(&self) -> Box<dyn Filter> {
        Box::new(Interacting::new(self))
    }
}

impl Kind for SwitchingModel {
    fn shape(&self) -> Shape {
        self.setup.shape
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: self.setup.clock == Clock::Continuous,
            takes_sd: true,
            step_matrices: &[],
            states_start: self.members.iter().all(|member| member.kind().abilities().states_start),
            is_exact_from_start: true,
            noises: Noises::Stated("Q", "R"),
        }
    }

    fn describe(&self) -> Value {
        self.source.description.clone()
    }

    fn notes(&self) -> &[Warning] {
        &self.source.notes
    }

    fn fittable(&self) -> Option<&dyn crate::fit::Fittable> {
        crate::kinds::COMPLETE.then_some(self)
    }

    /// A sensor on which the models disagree has a row of zeros.
    fn sensors(&self, row: usize) -> Matrix {
        let mut shared = self.members[0].kind().sensors(row);
        for own in self.members[1..].iter().map(|member| member.kind().sensors(row)) {
            for j in 0..own.nrows() {
                if (0..own.ncols()).any(|i| own[(j, i)] != shared[(j, i)]) {
                    (0..own.ncols()).for_each(|i| shared[(j, i)] = 0.0);
                }
            }
        }
        shared
    }

    fn seconds_per_time_unit(&self) -> f64 {
        self.members[0].kind().seconds_per_time_unit()
    }

    fn working_memory(&self, rows: Option<usize>, options: &Options) -> Result<f64> {
        for (index, member) in self.members.iter().enumerate() {
            member
                .kind()
                .working_memory(rows, options)
                .map_err(|error| description::in_member(index, error))?;
        }
        let (size, count) = (self.setup.shape.x + self.setup.shape.y, self.members.len());
        Ok((1.0 + self.setup.rows_held(rows)?) * count as f64 * ((60 + count) * size * size + 1000) as f64)
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        let (running, out) = Running::new(self.filter(), &self.setup, options);
        Ok((Box::new(running), out))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        self.working_memory(Some(options.steps), &Options::default())?;
        let count = self.members.len();
        crate::limits::check_memory("steps", (count + 1) as f64 * options.steps as f64)?;
        // The turns have a source of their own, so that a longer run begins as a shorter one does.
        let mut dice = Noise::new(noise.uniform().to_bits());
        let mut draw = |chance: &dyn Fn(usize) -> f64| {
            let mut rest = dice.uniform();
            let is_reached = |&model: &usize| {
                rest -= chance(model);
                rest < 0.0
            };
            (0..count).find(is_reached).or((0..count).rfind(|&model| chance(model) > 0.0)).unwrap_or(0)
        };
        let mut turns = vec![draw(&|model| self.probabilities[model])];
        for row in 0..options.steps {
            turns.push(draw(&|model| self.transition[(turns[row], model)]));
        }
        let mut plants: Vec<_> = self.members.iter().map(Member::plant).collect();
        let run = stepping::simulate(&mut plants, &|index| turns[index], &self.setup, options, noise)?;
        let holds = |model| turns[1..].iter().map(|&turn| f64::from(turn == model)).collect();
        Ok(Simulation { traces: vec![Trace::vectors("probability", (0..count).map(holds).collect())], ..run })
    }
}
