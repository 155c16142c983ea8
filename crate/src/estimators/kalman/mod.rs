//! The `kalman` estimator.

use super::{Estimator, Options};
use crate::model::{Kind, Value};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Result, Shape};

/// Not built yet.
#[derive(Clone, Debug)]
pub enum KalmanModel {}

impl KalmanModel {
    pub(crate) fn read(_: &Value) -> Result<Self> {
        Err(refusal!("kind", Unknown, "This kind is not built yet.", "此类型尚未实现。"))
    }
    pub(crate) fn read_conditional(value: &Value) -> Result<Self> {
        Self::read(value)
    }
}

impl Kind for KalmanModel {
    fn shape(&self) -> Shape {
        match *self {}
    }
    fn working_memory(&self, _: Option<usize>, _: &Options) -> Result<f64> {
        match *self {}
    }
    fn start(&self, _: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        match *self {}
    }
    fn simulate(&self, _: &SimulationOptions, _: &mut Noise) -> Result<Simulation> {
        match *self {}
    }
}
