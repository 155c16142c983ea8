//! What a filter does in one row, as numbers to draw. `web/src/api/equations.ts` describes each field.

use crate::describe::Value;
use crate::estimators::Estimator;
use crate::estimators::nonlinear::dynamics::{Dynamics, PRECISE};
use crate::estimators::nonlinear::sigma::{Scaling, SigmaPoints};
use crate::estimators::nonlinear::{Method, NonlinearModel, Part};
use crate::estimators::stepping::{Around, Filter, Line, Moments, Outline, Running, Setup, Step, Wanted};
use crate::gaussian::turns;
use crate::linalg::{Cholesky, Packed};
use crate::{Data, Estimate, Lag, Model, Options, Result};
use std::f64::consts::TAU;

/// Points on a curve, and how many deviations it reaches to either side.
const GRID: usize = 161;
const REACH: f64 = 4.0;
/// Of a larger cloud, this many evenly spaced particles are given.
const MOST_DRAWN: usize = 2000;

pub fn view(model: &Model, data: &Data, row: usize) -> Result<Value> {
    let (filter, setup, equations) = match model {
        Model::Nonlinear(model) => (model.filter(0), &model.setup, Some(&**model)),
        Model::Switching(model) => (model.filter(), &model.setup, None),
        _ => {
            return Err(refusal!(
                "kind",
                Range,
                "Only nonlinear and switching models have this view.",
                "只有 nonlinear 和 switching 模型有此视图。"
            ));
        }
    };
    crate::run::check_record(model, data)?;
    crate::describe::Field::new(&Value::Number(row as f64), "row".into())
        .number_in(0.0..=data.rows() as f64 - 1.0)?;
    let (mut running, mut out) =
        Running::new(filter, &Setup { lag: Lag::Rows(0), ..setup.clone() }, &Options::default());
    running.advance(data, 0..row, &mut out)?;
    let before = running.filter.fork();
    running.predict(data, row, &mut out);
    let predicted = running.filter.fork();
    running.correct(data, row, &mut out);
    let step = &running.step;
    let [before, predicted, corrected] =
        [before, predicted, running.filter.fork()].map(|filter| Stage::new(filter, step));

    let y: Vec<_> = data.y.iter().map(|channel| channel[row]).collect();
    let mut fields = vec![
        ("before", before.describe()),
        ("predicted", predicted.describe()),
        ("corrected", corrected.describe()),
        ("y", y[..].into()),
    ];
    if let Some(model) = equations {
        // An iterated filter's last tangent touches at the corrected mean.
        let is_iterated = matches!(model.method, Method::Extended { iterations: 2.. });
        fields.push(("motion", passage(model, Part::Motion, step, &before, &before.moments.mean)));
        let touch = &(if is_iterated { &corrected } else { &predicted }).moments.mean;
        fields.push(("sensor", passage(model, Part::Sensor, step, &predicted, touch)));
    }
    Ok(Value::object(fields))
}

fn list(values: impl Iterator<Item = f64>) -> Value {
    Value::List(values.map(Value::Number).collect())
}

fn channels(values: &[f64], length: usize) -> Value {
    Value::List(values.chunks_exact(length).map(Value::from).collect())
}

fn rows_of(matrix: &Packed, rows: usize, columns: usize) -> Value {
    Value::List((0..rows).map(|i| list((0..columns).map(|j| matrix[(i, j)]))).collect())
}

/// The belief at one moment of the row.
struct Stage {
    filter: Box<dyn Filter>,
    moments: Moments,
}

impl Stage {
    fn new(mut filter: Box<dyn Filter>, step: &Step) -> Self {
        let mut moments = Moments::default();
        filter.describe(
            step,
            Wanted { covariance: true, signal: false },
            &mut moments,
            &mut Estimate::blank(),
        );
        Self { filter, moments }
    }

    /// Values of one state across the belief.
    fn grid(&self, state: usize) -> Vec<f64> {
        let (mean, deviation) = (self.moments.mean[state], self.moments.covariance[(state, state)].sqrt());
        let reach = if deviation > 0.0 { REACH * deviation } else { 1e-3 * mean.abs().max(1.0) };
        (0..GRID).map(|k| mean + reach * (2.0 * k as f64 / (GRID - 1) as f64 - 1.0)).collect()
    }

    /// The density of one state on its grid, whose spacing is the narrowest peak that can be drawn.
    fn density(&self, state: usize) -> Value {
        let grid = self.grid(state);
        let spacing = grid[1] - grid[0];
        let peaks: Vec<[f64; 3]> = match self.filter.outline() {
            Outline::Mixture(parts) => parts
                .iter()
                .map(|(weight, part)| [*weight, part.mean[(state, 0)], part.spread().variance(state).sqrt()])
                .collect(),
            Outline::Cloud(points, weights) => {
                let mut bins = vec![0.0; GRID];
                for (value, weight) in points[state * weights.len()..].iter().zip(weights) {
                    let bin = libm::round((value - grid[0]) / spacing);
                    bins.get_mut(bin as usize)
                        .filter(|_| bin >= 0.0)
                        .into_iter()
                        .for_each(|bin| *bin += weight);
                }
                // Half of Silverman's width, which was made for one peak and would merge two.
                let effective = 1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>();
                let width = 0.5 * self.moments.covariance[(state, state)].sqrt() * libm::pow(effective, -0.2);
                bins.iter().zip(&grid).map(|(&weight, &centre)| [weight, centre, width]).collect()
            }
        };
        let height = |value: f64, &[weight, centre, width]: &[f64; 3]| {
            let width = width.max(spacing);
            weight * libm::exp(-0.5 * ((value - centre) / width).powi(2)) / (width * TAU.sqrt())
        };
        list(
            grid.iter().map(|&value| {
                peaks.iter().filter(|peak| peak[0] > 0.0).map(|peak| height(value, peak)).sum()
            }),
        )
    }

    fn describe(&self) -> Value {
        let n = self.moments.mean.len();
        let own = match self.filter.outline() {
            Outline::Mixture(parts) => {
                let part = |(weight, belief): &(f64, &crate::gaussian::Belief)| {
                    let mut covariance = Packed::default();
                    belief.spread().write_covariance(&mut covariance);
                    let mean = belief.mean.values()[..n].into();
                    Value::object([
                        ("weight", Value::Number(*weight)),
                        ("mean", mean),
                        ("covariance", rows_of(&covariance, n, n)),
                    ])
                };
                ("parts", Value::List(parts.iter().map(part).collect()))
            }
            Outline::Cloud(points, weights) => {
                let drawn =
                    |values: &[f64]| list(values.iter().copied().step_by(weights.len().div_ceil(MOST_DRAWN)));
                let x = Value::List(points.chunks_exact(weights.len()).map(drawn).collect());
                ("particles", Value::object([("x", x), ("weights", drawn(weights))]))
            }
        };
        Value::object([
            ("mean", self.moments.mean[..].into()),
            ("covariance", rows_of(&self.moments.covariance, n, n)),
            ("grid", Value::List((0..n).map(|state| self.grid(state)[..].into()).collect())),
            ("density", Value::List((0..n).map(|state| self.density(state)).collect())),
            own,
        ])
    }
}

/// A belief's way through one of the model's functions. A tangent is drawn at `touch`.
fn passage(model: &NonlinearModel, part: Part, step: &Step, from: &Stage, touch: &[f64]) -> Value {
    let (mut dynamics, n, unheard) = (Dynamics::new(model), touch.len(), &mut Estimate::blank());
    let (outputs, covariance) = (dynamics.outputs(part), &from.moments.covariance);
    dynamics.prepare(step, &|i| covariance[(i, i)], unheard);
    let (mut line, mut fields) = (Line::new(outputs, n), Vec::new());
    dynamics.tangent(part, step, touch, &mut line, PRECISE, unheard);
    if let Method::Unscented { alpha, beta, kappa } = model.method {
        let (scaling, mut sigma) = (Scaling::new(alpha, beta, kappa, n), SigmaPoints::default());
        let (mut mean, mut root) = (Packed::zeros(n, 1), Packed::default());
        mean.values_mut()[..n].copy_from_slice(touch);
        Cholesky::default().root(covariance, &mut root);
        sigma.place(Around { mean: &mean, root: &root }, n, scaling.reach);
        dynamics.map(part, step, &sigma.points, &mut sigma.images, PRECISE, unheard);
        sigma.unwrap(if part == Part::Sensor { &model.self_wrap } else { &[] });
        if sigma.undefined().is_none() {
            sigma.fit(scaling, &mut line);
        }
        let (count, outer) = (2 * n + 1, 0.5 / scaling.reach.powi(2));
        let weights =
            list((0..count).map(|point| if point == 0 { 1.0 - 2.0 * n as f64 * outer } else { outer }));
        let (x, images) = (channels(&sigma.points, count), channels(&sigma.images, count));
        fields.push(("sigmaPoints", Value::object([("x", x), ("images", images), ("weights", weights)])));
    }

    let (mut curves, mut lines, mut images) = (Vec::new(), Vec::new(), Vec::new());
    for state in 0..n {
        let grid = from.grid(state);
        let mut points: Vec<_> = touch.iter().flat_map(|&value| [value; GRID]).collect();
        points[state * GRID..][..GRID].copy_from_slice(&grid);
        dynamics.map(part, step, &points, &mut images, PRECISE, unheard);
        for (j, curve) in images.chunks_exact_mut(GRID).enumerate().filter(|_| part == Part::Sensor) {
            curve
                .iter_mut()
                .for_each(|image| *image -= turns(*image - line.value[(j, 0)], model.self_wrap[j]));
        }
        curves.push(channels(&images, GRID));
        let along = |j| {
            list(
                grid.iter().map(|value| line.value[(j, 0)] + line.slope[(j, state)] * (value - touch[state])),
            )
        };
        lines.push(Value::List((0..outputs).map(along).collect()));
    }
    fields.push(("curve", Value::List(curves)));
    if !matches!(model.method, Method::Particle { .. }) {
        let value = line.value.values()[..outputs].into();
        let (slope, along) = (rows_of(&line.slope, outputs, n), Value::List(lines));
        fields.push((
            "line",
            Value::object([("at", touch.into()), ("value", value), ("slope", slope), ("along", along)]),
        ));
    }
    Value::object(fields)
}
