//! A `kalman` or `continuous` model as a plant. Its lines are the model itself.

use crate::estimators::kalman::{KalmanModel, System};
use crate::estimators::stepping::{Around, Line, Plant, Step};
use crate::gaussian::Spread;
use crate::linalg::{Packed, Right, Start};
use crate::simulate::Noise;
use crate::{Estimate, Matrix, Result, Shape, Vector};

#[derive(Clone)]
pub(super) struct Linear {
    system: System,
    /// u, and B u.
    input: Packed,
    drive: Packed,
}

impl Linear {
    pub fn new(model: &KalmanModel) -> Self {
        let system = System::new(model);
        Self { input: Packed::zeros(system.shape.u, 1), drive: Packed::zeros(system.states, 1), system }
    }

    /// Loads the step's matrices, and writes F x + B u.
    fn advance(&mut self, step: &Step, state: &Packed, next: &mut Packed) {
        self.system.load(step.row, step.interval, &|_| f64::NAN);
        let (now, inputs) = (&self.system.now, self.system.shape.u);
        self.input.values_mut()[..inputs].copy_from_slice(&step.inputs[..inputs]);
        if inputs > 0 {
            self.drive.assign_any(Start::Zero, &now.input, Right::Plain(&self.input));
        }
        next.assign_any(Start::AddTo(&self.drive), &now.transition, Right::Plain(state));
    }
}

impl Plant for Linear {
    fn shape(&self) -> Shape {
        self.system.shape
    }

    fn start(&self) -> (&Vector, Spread) {
        let (covariance, diffuse) = self.system.model.start_spread();
        (&self.system.model.x0, Spread::new(&covariance, &diffuse, self.system.states))
    }

    fn sensor_noise(&self, row: usize) -> &Matrix {
        self.system.model.r.at(row)
    }

    fn check(&self, end: usize) -> Result<()> {
        self.system.model.check_lists(end, usize::ge)
    }

    fn motion(&mut self, step: &Step, around: Around, line: &mut Line, _: &mut Estimate) {
        self.advance(step, around.mean, &mut line.value);
        line.slope.copy_from(&self.system.now.transition);
        line.noise_root.copy_from(self.system.motion().noise_root);
    }

    fn sensor(
        &mut self,
        step: &Step,
        around: Around,
        noise_root: &Packed,
        line: &mut Line,
        _: &mut Estimate,
    ) {
        line.slope.load(self.system.model.h.at(step.row));
        line.value.set_product(&line.slope, around.mean);
        line.noise_root.copy_from(noise_root);
    }

    fn draw(&mut self, step: &Step, state: &mut Packed, noise: &mut Noise, _: &mut Estimate) {
        self.advance(step, &state.clone(), state);
        let state = &mut state.values_mut()[..self.system.shape.x];
        noise.add_gaussian(self.system.motion().noise_root, state);
    }

    fn read(&mut self, _: &Step, state: &Packed, signal: &mut [f64], _: &mut Estimate) {
        signal.copy_from_slice(&self.system.now.observation.times(state).values()[..signal.len()]);
    }

    fn fork(&self) -> Box<dyn Plant> {
        Box::new(self.clone())
    }
}
