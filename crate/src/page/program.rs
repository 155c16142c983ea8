//! The constants of an exported program.

use crate::estimators::wiener::running::{Cause, Weights};
use crate::estimators::wiener::without_dust;
use crate::{Matrix, Model, Result};
use serde::Serialize;

/// The step x(t) = `motion` · x(t−1) + `input_gain` · input(t) + w, with cov w = `process_noise`.
pub struct PlainStep {
    pub motion: Matrix,
    pub input_gain: Matrix,
    pub process_noise: Matrix,
    /// The covariance of the start, and the directions in which it is diffuse.
    pub start: Matrix,
    pub diffuse: Matrix,
}

/// The step of a model with constant matrices, with its noise gain and its input sensor multiplied out.
///
/// An input that is measured as v = M u + e is u = M⁻¹(v − e). So B M⁻¹ takes v to the state, and
/// takes e there too, as further process noise.
pub fn plain_step(model: &Model) -> Result<PlainStep> {
    let constant = model.kind().fixed_gains().filter(|model| model.lists().next().is_none());
    let model = constant.ok_or_else(|| {
        refusal!(
            "kind",
            Unsolvable,
            "Only a state-space model with constant matrices has one step for all rows.",
            "只有矩阵为常数的状态空间模型，各行的递推才相同。"
        )
    })?;
    let through = |gain: &Matrix, covariance: &Matrix| gain * covariance * gain.transpose();
    let mut input_gain = model.b.at(0).clone();
    let mut process_noise = through(model.g.at(0), model.q.at(0));
    if let Some(sensor) = &model.input_sensor {
        input_gain = &input_gain * sensor.m_inverse.at(0);
        process_noise += through(&input_gain, sensor.ru.at(0));
    }
    // Rounding leaves a product a little short of symmetric.
    process_noise.fill_upper_triangle_with_lower_triangle();
    let (start, diffuse) = model.start_spread();
    let motion = without_dust(&model.f.at(0).into()).rounded();
    Ok(PlainStep { motion, input_gain, process_noise, start, diffuse })
}

/// The estimator of `x` in innovations form, with every matrix as a list of rows.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct InnovationsForm {
    motion: Vec<Vec<f64>>,
    line_width: usize,
    sensor: Vec<Vec<f64>>,
    output: Vec<Vec<f64>>,
    scales: Vec<f64>,
    /// The number of rows that the smoother holds.
    held: usize,
    /// For each channel, what its innovation moves: the measurements, the state and the held rows.
    gains: Vec<Vec<f64>>,
    start: Vec<Vec<f64>>,
    diffuse_start: Vec<Vec<f64>>,
}

pub fn innovations_form(model: &Model) -> Option<Result<InnovationsForm>> {
    Some(model.kind().innovations_form()?.map(|plan| {
        let (form, x) = (&plan.form, &plan.form.readouts[0]);
        let dense = |rows: &[Weights]| rows.iter().map(|row| row.dense(form.scales.len())).collect();
        let states = |causes: &[Cause]| causes.iter().map(|cause| cause.state.clone()).collect();
        let longest = form.gains.iter().map(|gain| gain.held[0].len()).max().unwrap_or(0);
        let gain = |gain: &Cause| {
            [&gain.seen[..], &gain.state, &gain.held[0], &vec![0.0; longest - gain.held[0].len()]].concat()
        };
        InnovationsForm {
            motion: dense(&form.motion),
            line_width: form.line_width,
            sensor: dense(&form.sensor),
            output: dense(&x.weights),
            scales: form.scales.clone(),
            held: x.capacity() / x.size(),
            gains: form.gains.iter().map(gain).collect(),
            start: states(&form.start),
            diffuse_start: states(&form.diffuse_start),
        }
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step_of(fields: &str) -> Result<PlainStep> {
        let common = r#""H": [[1]], "G": [[2]], "Q": [[5]], "R": [[1]], "B": [[6]], "x0": [0], "P0": [[1]]"#;
        plain_step(&Model::from_json(&format!("{{ {fields}, {common} }}"))?)
    }

    #[test]
    fn an_input_sensor_scales_the_gain_and_adds_its_noise() {
        let step = step_of(r#""kind": "conditional", "F": [[1]], "M": [[2]], "Ru": [[7]]"#).unwrap();
        // 6 ÷ 2, and 2² · 5 + 3² · 7.
        assert_eq!((step.input_gain[0], step.process_noise[0]), (3.0, 83.0));
    }

    #[test]
    fn a_random_walk_in_innovations_form() {
        let json = r#"{ "kind": "wiener", "F": [[1]], "H": [[1]], "Q": [[1]], "R": [[2]] }"#;
        let form = innovations_form(&Model::from_json(json).unwrap()).unwrap().unwrap();
        // P = 2 solves P = P − P² / (P + 2) + 1, so the innovation has deviation 2, and the gain is a half.
        assert_eq!((form.gains, form.diffuse_start), (vec![vec![2.0, 1.0, 1.0]], vec![vec![1.0]]));
    }

    #[test]
    fn a_start_that_is_left_out_is_stationary() {
        let json = r#"{ "kind": "kalman", "F": [[0.5]], "H": [[1]], "Q": [[3]], "R": [[2]] }"#;
        let step = plain_step(&Model::from_json(json).unwrap()).unwrap();
        assert!(
            (step.start[0] - 3.0 / (1.0 - step.motion[0].powi(2))).abs() < 1e-12 && step.diffuse.is_empty()
        );
    }

    #[test]
    fn matrices_that_vary_are_refused() {
        assert!(step_of(r#""kind": "kalman", "F": [[[1]], [[2]]]"#).is_err_and(|error| error.path == "kind"));
    }
}
