//! The constants of an exported program.

use crate::{Matrix, Model, Result};

/// The step x(t) = F x(t−1) + `input_gain` · input(t) + w, with cov w = `process_noise`.
pub struct PlainStep {
    pub input_gain: Matrix,
    pub process_noise: Matrix,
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
    Ok(PlainStep { input_gain, process_noise })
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
    fn matrices_that_vary_are_refused() {
        assert!(step_of(r#""kind": "kalman", "F": [[[1]], [[2]]]"#).is_err_and(|error| error.path == "kind"));
    }
}
