//! The example of "Adding a kind to the crate" in `docs/architecture.md`, built for tests alone: each
//! row moves the estimate a fixed `share` of the way to its measurement.

use crate::describe::{Fields, Source, Value};
use crate::estimators::{Abilities, Ahead, Estimator, Kind, Noises};
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::simulate::Noise;
use crate::{
    Data, Estimate, Forecast, Matrix, Options, Result, Shape, Simulation, SimulationOptions, Warning,
};
use std::ops::Range;

/// A level that is always 0, measured with noise of variance 1.
#[derive(Clone, Debug)]
pub struct BlendModel {
    share: f64,
    source: Source,
}

impl BlendModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        let fields = Fields::open(value, "model", &["kind", "share"])?;
        Ok(Self { share: fields.required("share")?.number_in(0.0..=1.0)?, source: fields.source() })
    }
}

impl Kind for BlendModel {
    fn shape(&self) -> Shape {
        Shape { x: 1, y: 1, u: 0, v: 0 }
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: false,
            takes_sd: false,
            step_matrices: &[],
            states_start: false,
            is_exact_from_start: true,
            noises: Noises::Learned,
        }
    }

    fn describe(&self) -> Value {
        self.source.description.clone()
    }

    fn notes(&self) -> &[Warning] {
        &self.source.notes
    }

    fn sensors(&self, _: usize) -> Matrix {
        Matrix::identity(1, 1)
    }

    fn working_memory(&self, _: Option<usize>, _: &Options) -> Result<f64> {
        Ok(0.0)
    }

    fn start(&self, _: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        Ok((Box::new(Blend { share: self.share, x: 0.0, variance: 0.0 }), Estimate::new(1, 1)))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        let y = (0..options.steps).map(|_| noise.normal()).collect();
        Ok(Simulation::new(vec![vec![0.0; options.steps]], Data::new(vec![y])))
    }
}

struct Blend {
    share: f64,
    x: f64,
    variance: f64,
}

persist!(Blend: x, variance);

impl Estimator for Blend {
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        for y in &data.y[0][rows] {
            out.push(INNOVATION, [y - self.x]);
            out.push(INNOVATION_VARIANCE, [self.variance + 1.0]);
            if !y.is_nan() {
                self.x += self.share * (y - self.x);
                self.variance = (1.0 - self.share).powi(2) * self.variance + self.share.powi(2);
            }
            out.push(X, [self.x]);
            out.push(VARIANCE, [self.variance]);
        }
        Ok(())
    }

    fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        let mut forecast = Forecast::new(1, 1);
        ahead
            .intervals
            .iter()
            .for_each(|_| forecast.push([(self.x, self.variance)], [(self.x, self.variance + 1.0)]));
        Some(forecast)
    }
}

#[test]
fn a_new_kind_gets_all_that_works_on_any_model() {
    use crate::diagnostics::monte_carlo::{MonteCarloOptions, monte_carlo};
    use crate::diagnostics::{DiagnosisOptions, diagnose, sensor_error};
    use crate::{Horizon, Model, Stream, estimate, simulate};

    let model = Model::from_json(r#"{ "kind": "blend", "share": 0.5 }"#).unwrap();
    assert_eq!(Model::from_json(r#"{ "kind": "blend", "share": 2 }"#).unwrap_err().path, "share");
    let data =
        Data::new(vec![vec![4.0, f64::NAN, 40.0]]).with_time(vec![0.0, 1.0, 5.0]).with_sd(vec![vec![1.0; 3]]);
    let result = estimate(&model, &data, &Options { gain: true, ..Options::default() }).unwrap();
    assert_eq!(result.x()[0], [2.0, 2.0, 21.0]);
    let codes: Vec<_> = result.warnings.iter().map(|warning| warning.code).collect();
    assert_eq!(codes, ["unserved-option", "unused-data", "uneven-time", "misfit"]);

    let mut stream = Stream::new(&model, &Options::default()).unwrap();
    stream.step(&[4.0], &[]).unwrap();
    let mut resumed = Stream::resume(&stream.save()).unwrap();
    assert_eq!(resumed.step(&[6.0], &[]).unwrap().unwrap().get("x"), Some(vec![4.0]));
    assert_eq!(resumed.forecast(&Horizon::steps(2)).unwrap().y, [[4.0, 4.0]]);

    // The steady variance is share / (2 − share) = 1/3.
    let run = simulate(&model, &SimulationOptions::new(2000, 1)).unwrap();
    assert!((sensor_error(&model, &run.data, &run.truth).unwrap()[0] - 1.0).abs() < 0.05);
    let found = diagnose(&model, &run.data, &DiagnosisOptions::default()).unwrap();
    assert!((found.claimed[0].powi(2) - 1.0 / 3.0).abs() < 1e-3);
    let study = monte_carlo(&model, &MonteCarloOptions::new(50, SimulationOptions::new(200, 1))).unwrap();
    assert!((study.coverage[0] - 0.95).abs() < 0.015);
}
