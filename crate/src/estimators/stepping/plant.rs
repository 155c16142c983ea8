//! A model as a Gaussian filter sees it: a straight line through each step, drawn around the belief.

use super::Step;
use crate::gaussian::Spread;
use crate::linalg::{Packed, even};
use crate::simulate::Noise;
use crate::{Estimate, Matrix, Result, Shape, Vector};

/// The belief that a line is drawn around.
#[derive(Clone, Copy)]
pub(crate) struct Around<'a> {
    pub mean: &'a Packed,
    pub root: &'a Packed,
}

/// g(x) ≈ value + slope · (x − mean) + noise.
#[derive(Clone, Default)]
pub(crate) struct Line {
    /// NaN for a sensor that has no value here.
    pub value: Packed,
    pub slope: Packed,
    /// A root of the noise's covariance. It includes how far g strays from the line, if the method counts that.
    pub noise_root: Packed,
}

impl Line {
    pub fn new(outputs: usize, states: usize) -> Self {
        Self {
            value: Packed::zeros(outputs, 1),
            slope: Packed::zeros(outputs, even(states)),
            noise_root: Packed::zeros(outputs, 0),
        }
    }
}

/// Each method puts its warnings in `out`.
pub(crate) trait Plant {
    fn shape(&self) -> Shape;

    /// The mean and spread before row 0.
    fn start(&self) -> (&Vector, Spread);

    /// R.
    fn sensor_noise(&self, row: usize) -> &Matrix;

    /// Refuses to go up to row `end`.
    fn check(&self, _end: usize) -> Result<()> {
        Ok(())
    }

    /// The line from the state of the row before to this row's.
    fn motion(&mut self, step: &Step, around: Around, line: &mut Line, out: &mut Estimate);

    /// The line from the state to the measurements, whose own noise has the root `noise_root`.
    fn sensor(
        &mut self,
        step: &Step,
        around: Around,
        noise_root: &Packed,
        line: &mut Line,
        out: &mut Estimate,
    );

    /// Warns if the sensor's latest line is too poor for the band to hold. `noises` gives the noise
    /// variance of each channel, or NaN if it was not measured.
    fn doubt_sensor(
        &mut self,
        _: &Step,
        _: Around,
        _: &Line,
        _noises: &dyn Fn(usize) -> f64,
        _: &mut Estimate,
    ) {
    }

    /// How many times, at most, a correction draws the sensor's line.
    fn iterations(&self) -> usize {
        1
    }

    /// Takes a true state one step on, with its noise.
    fn draw(&mut self, step: &Step, state: &mut Packed, noise: &mut Noise, out: &mut Estimate);

    /// Writes what the sensors read of a true state, without their noise.
    fn read(&mut self, step: &Step, state: &Packed, signal: &mut [f64], out: &mut Estimate);

    fn fork(&self) -> Box<dyn Plant>;
}
