//! The result of a study, from its sums.

use super::Study;
use super::sums::{COVERAGE, ERROR, SCORE, SCORE_SQUARED, SCORED, SQUARED_ERROR, Sums, VARIANCE};
use crate::diagnostics::{Verdict, chi_squared, mean};
use crate::{Result, Series, Warning};

/// With fewer runs, their spread is too uncertain to judge by.
const FEWEST_RUNS: f64 = 10.0;
/// A squared error within this share of the claimed one is no fault, however many runs show it.
const TOLERANCE: f64 = 0.05;

/// What a study found. Its series are means over the runs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MonteCarlo {
    /// Whether the errors are as large as claimed, in one sentence.
    pub verdict: Verdict,
    /// The runs that count. A run that overflows is left out, with a warning.
    pub runs: usize,
    /// The actual squared error of each state in each row.
    pub mean_squared_error: Series,
    /// The variance that the estimator claims for it. It is infinite while the data do not fix the state.
    pub variance: Series,
    /// The mean of estimate − truth.
    pub bias: Series,
    /// The RMS error of each state, over all runs, and the rows in which the data fix it in every run.
    pub rms: Vec<f64>,
    /// The RMS error that the estimator claims.
    pub claimed: Vec<f64>,
    /// For each state, the share of rows in which the band holds the truth.
    pub coverage: Vec<f64>,
    /// Absent if there are several states and the estimator gives no joint covariance.
    pub nees: Option<MeanNees>,
    /// The first warning of each code in any run.
    pub warnings: Vec<Warning>,
}

/// The normalised estimation error squared, per degree of freedom and averaged over the runs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeanNees {
    /// One value a row; 1 is what a matched filter gives.
    pub values: Vec<f64>,
    /// The lower χ² bound of each row.
    pub lower: Vec<f64>,
    /// The upper χ² bound of each row.
    pub upper: Vec<f64>,
    /// The share of the rows that lie within their bounds.
    pub inside: f64,
    /// The mean over the rows.
    pub mean: f64,
}

impl MonteCarlo {
    pub(super) fn new(study: &Study, sums: &Sums, mut warnings: Vec<Warning>) -> Result<Self> {
        let (runs, asked) = (sums.runs(), study.options.runs);
        if runs == 0.0 {
            return Err(refusal!(
                "model",
                Unsolvable,
                "The estimate overflowed in every run, so there is no error to measure.",
                "每次运行中估计都发生溢出，没有可度量的误差。"
            ));
        }
        if runs < asked as f64 {
            let text = text!(
                "{failed} of {asked} runs overflowed and are left out, so the errors are larger than shown.",
                "{asked} 次运行中有 {failed} 次溢出，未计入结果，因此实际误差比所示的更大。",
                failed = asked - runs as usize,
                asked
            );
            warnings.insert(0, Warning::new("failed-runs", None, text));
        }
        let series = |index: usize| -> Series {
            let channel = |state| (0..sums.steps).map(|row| sums.cell(row, state)[index] / runs).collect();
            (0..sums.states).map(channel).collect()
        };
        let (mean_squared_error, variance) = (series(SQUARED_ERROR), series(VARIANCE));
        let root_mean = |series: &Series| -> Vec<f64> {
            let of = |(values, variance): (&Vec<f64>, &Vec<f64>)| {
                let is_ever_fixed = variance.iter().any(|it| it.is_finite());
                let rows = values.iter().zip(variance).filter(|(_, it)| it.is_finite() || !is_ever_fixed);
                mean(&mut rows.map(|(value, _)| *value)).0.sqrt()
            };
            series.iter().zip(&variance).map(of).collect()
        };
        Ok(Self {
            verdict: verdict(study, sums),
            runs: runs as usize,
            bias: series(ERROR),
            rms: root_mean(&mean_squared_error),
            claimed: root_mean(&variance),
            coverage: (0..sums.states)
                .map(|state| sums.state(state)[COVERAGE] / sums.state(state)[SCORED])
                .collect(),
            nees: sums.has_nees().then(|| MeanNees::new(sums, study.options.confidence)),
            mean_squared_error,
            variance,
            warnings,
        })
    }
}

impl MeanNees {
    /// The runs are independent, so each row's sum over them is exactly χ².
    fn new(sums: &Sums, confidence: f64) -> Self {
        let rows = || (0..sums.steps).map(|row| sums.nees(row));
        let values: Vec<f64> = rows().map(|(sum, degrees)| sum / degrees).collect();
        let [lower, upper] = chi_squared::intervals(confidence, &mut rows().map(|(_, degrees)| degrees));
        let inside = (0..sums.steps).filter(|&row| (lower[row]..=upper[row]).contains(&values[row])).count();
        let (mean, tested) = mean(&mut values.iter().copied());
        Self { values, lower, upper, inside: inside as f64 / tested, mean }
    }
}

/// Judges each state by its score, whose standard error the spread among the runs gives.
fn verdict(study: &Study, sums: &Sums) -> Verdict {
    if sums.runs() < FEWEST_RUNS {
        return Verdict::new(
            "too-few",
            text!("There are too few runs to judge the filter.", "运行次数太少，无法评判滤波器。"),
        );
    }
    let alarm = (1.0 - study.options.confidence) / sums.states as f64;
    let deviations = chi_squared::quantile(1.0 - alarm, 1.0).sqrt();
    let faulty = (0..sums.states).map(|state| sums.state(state)).filter_map(|state| {
        let (runs, ratio) = (state[SCORED], state[SCORE] / state[SCORED]);
        // The spread is relative, and a matched filter's cannot exceed that of a single χ² value.
        let spread = (state[SCORE_SQUARED] / runs / (ratio * ratio) - 1.0).abs().min(2.0);
        let chance = deviations * (spread / (runs - 1.0)).sqrt();
        (libm::log(ratio).abs() > chance && (ratio - 1.0).abs() > TOLERANCE).then_some(ratio)
    });
    let faults = &study.options.simulation.faults;
    let has_faults = faults.outlier_rate > 0.0
        || faults.bias != 0.0
        || (faults.actuator_gain, faults.actuator_offset) != (1.0, 0.0);
    match faulty.reduce(f64::max) {
        Some(ratio) if ratio > 1.0 && has_faults => {
            let text = text!(
                "The filter is overconfident: its model does not allow for the faults, or its noise is too small.",
                "滤波器过于自信：它的模型没有考虑这些故障，或噪声设得偏小。"
            );
            Verdict::new("overconfident", text)
        }
        Some(ratio) => Verdict::of_size(study.model, ratio),
        None => {
            let text = text!(
                "The filter is consistent: its actual error matches the variance that it claims.",
                "滤波器通过了一致性检验：实际误差与它声称的方差相符。"
            );
            Verdict::new("consistent", text)
        }
    }
}
