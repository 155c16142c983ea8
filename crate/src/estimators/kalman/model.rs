//! The description of a `kalman` or `conditional` model.

use super::estimator::KalmanEstimator;
use super::{simulate, whole_record};
use crate::describe::{Field, Fields, Value, read_lag_or_all};
use crate::estimators::{Abilities, Estimator, Kind, Noises, Options};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Lag, Matrix, Model, Result, Shape, Vector, Warning, limits};
use std::sync::Arc;

const KALMAN_FIELDS: [&str; 10] = ["kind", "F", "H", "Q", "R", "x0", "P0", "B", "G", "lag"];

/// One matrix for all rows, or one a row. Clones share the matrices.
#[derive(Clone, Debug)]
pub(crate) enum Varying {
    Constant(Matrix),
    PerRow(Arc<[Matrix]>),
}

impl Varying {
    /// Reads one matrix, or a list of matrices of one size.
    fn read(field: Field, read: impl Fn(&Field) -> Result<Matrix>) -> Result<Self> {
        if field.value.depth() != 3 {
            return Ok(Self::Constant(read(&field)?));
        }
        let mut list: Vec<Matrix> = Vec::new();
        for item in field.items()? {
            let matrix = read(&item)?;
            if let Some(first) = list.first() {
                item.expect_size(&matrix, first.nrows(), first.ncols())?;
            }
            list.push(matrix);
        }
        Ok(Self::PerRow(list.into()))
    }

    pub fn all(&self) -> &[Matrix] {
        match self {
            Self::Constant(matrix) => std::slice::from_ref(matrix),
            Self::PerRow(list) => list,
        }
    }

    pub fn at(&self, row: usize) -> &Matrix {
        &self.all()[if self.varies() { row } else { 0 }]
    }

    pub fn varies(&self) -> bool {
        matches!(self, Self::PerRow(_))
    }
}

/// The sensor v = M u + e of a `conditional` model, with cov e = `ru`.
#[derive(Clone, Debug)]
pub(crate) struct InputSensor {
    pub m: Varying,
    pub m_inverse: Varying,
    pub ru: Varying,
}

/// x(t) = F x(t−1) + B u(t) + G w and y(t) = H x(t) + v, with cov w = Q and cov v = R. In a
/// `conditional` model, u is known only through a noisy sensor.
#[derive(Clone, Debug)]
pub struct KalmanModel {
    pub(crate) f: Varying,
    /// Has no columns where the model has no input.
    pub(crate) b: Varying,
    pub(crate) g: Varying,
    pub(crate) h: Varying,
    pub(crate) q: Varying,
    pub(crate) r: Varying,
    pub(crate) x0: Vector,
    pub(crate) p0: Matrix,
    pub(crate) lag: Lag,
    pub(crate) input_sensor: Option<InputSensor>,
}

impl KalmanModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        Self::read_common(&Fields::open(value, "model", &KALMAN_FIELDS)?)
    }

    pub(crate) fn read_conditional(value: &Value) -> Result<Self> {
        let fields = Fields::open(value, "model", &[&KALMAN_FIELDS[..], &["M", "Ru"]].concat())?;
        let model = Self::read_common(&fields)?;
        fields.required("B")?;
        let inputs = model.b.at(0).ncols();
        let sensor = InputSensor {
            m: Varying::read(fields.required("M")?, |m| m.square(Some(inputs)))?,
            m_inverse: Varying::read(fields.required("M")?, |m| invert(m.square(Some(inputs))?))?,
            ru: Varying::read(fields.required("Ru")?, |ru| ru.covariance(inputs))?,
        };
        Ok(Self { input_sensor: Some(sensor), ..model })
    }

    fn read_common(fields: &Fields) -> Result<Self> {
        let f = Varying::read(fields.required("F")?, |f| f.square(None))?;
        let n = f.at(0).nrows();
        let h = Varying::read(fields.required("H")?, |h| h.matrix(None, Some(n)))?;
        let channels = h.at(0).nrows();
        limits::check("H", channels, limits::CHANNELS)?;
        let gain = |name, default| {
            let read = |field| Varying::read(field, |gain| gain.matrix(Some(n), None));
            fields.or(name, Varying::Constant(default), read)
        };
        let (b, g) = (gain("B", Matrix::zeros(n, 0))?, gain("G", Matrix::identity(n, n))?);
        Ok(Self {
            q: Varying::read(fields.required("Q")?, |q| q.covariance(g.at(0).ncols()))?,
            r: Varying::read(fields.required("R")?, |r| r.covariance(channels))?,
            x0: fields.required("x0")?.vector(Some(n))?,
            p0: fields.required("P0")?.covariance(n)?,
            lag: read_lag_or_all(fields)?,
            input_sensor: None,
            f,
            b,
            g,
            h,
        })
    }

    /// The fields that are lists, with their lengths.
    pub(crate) fn lists(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let common =
            [("F", &self.f), ("B", &self.b), ("G", &self.g), ("H", &self.h), ("Q", &self.q), ("R", &self.r)];
        let sensor = self.input_sensor.iter().flat_map(|sensor| [("M", &sensor.m), ("Ru", &sensor.ru)]);
        let fields = common.into_iter().chain(sensor);
        fields.filter(|(_, field)| field.varies()).map(|(name, field)| (name, field.all().len()))
    }

    /// Refuses a list whose length does not satisfy `fits`, for a record of `rows`.
    pub(crate) fn check_lists(&self, rows: usize, fits: fn(&usize, &usize) -> bool) -> Result<()> {
        match self.lists().find(|(_, length)| !fits(length, &rows)) {
            None => Ok(()),
            Some((name, length)) => Err(refusal!(
                name,
                Shape,
                "{path} is a list of {length} matrices, one a row, but the record has {rows} rows.",
                "{path} 是含 {length} 个矩阵的列表（每行一个），但记录有 {rows} 行。",
                length,
                rows
            )),
        }
    }
}

fn invert(m: Matrix) -> Result<Matrix> {
    // Σ |Mᵢⱼ (M⁻¹)ⱼᵢ| is a condition number that no change of units alters.
    let is_sound =
        |inverse: &Matrix| m.iter().zip(&inverse.transpose()).map(|(a, b)| (a * b).abs()).sum::<f64>() < 1e13;
    m.clone().lu().try_inverse().filter(is_sound).ok_or_else(|| {
        refusal!(
            "M",
            Unsolvable,
            "M is singular, so its sensor cannot tell the inputs apart.",
            "M 是奇异阵，其传感器无法区分各个输入。"
        )
    })
}

impl Kind for KalmanModel {
    fn shape(&self) -> Shape {
        let inputs = self.b.at(0).ncols();
        let (u, v) = if self.input_sensor.is_some() { (0, inputs) } else { (inputs, 0) };
        Shape { x: self.x0.len(), y: self.h.at(0).nrows(), u, v }
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: false,
            takes_sd: false,
            step_matrices: &[],
            states_start: false,
            is_exact_from_start: true,
            noises: Noises::Stated("Q", "R"),
        }
    }

    fn describe(&self) -> Value {
        Value::Null
    }

    fn notes(&self) -> &[Warning] {
        &[]
    }

    fn sensors(&self, row: usize) -> Matrix {
        self.h.at(row).clone()
    }

    fn fixed_gains(&self) -> Option<&KalmanModel> {
        Some(self)
    }

    fn optimum(&self, lag: Lag, _: bool) -> Option<Model> {
        Some(Model::Kalman(Box::new(Self { lag, ..self.clone() })))
    }

    fn working_memory(&self, rows: Option<usize>, _: &Options) -> Result<f64> {
        if let Some(rows) = rows {
            self.check_lists(rows, usize::eq)?;
        }
        let shape = self.shape();
        let states = shape.x + shape.v + 1;
        match (self.lag, rows) {
            // A window holds each row's root, its link, a partial product and a power: 7 squares.
            (Lag::Rows(lag), _) => {
                let window = lag.unsigned_abs().min(rows.unwrap_or(usize::MAX));
                Ok(window as f64 * (7 * states * (states + 1) + 64) as f64)
            }
            (Lag::All, Some(rows)) => Ok(whole_record::working_memory(states, shape.y, rows)),
            (Lag::All, None) => Err(refusal!(
                "lag",
                Range,
                "lag \"all\" needs the whole record, which a stream does not keep. Give a number of rows, or call estimate.",
                "lag 为 \"all\" 时需要完整记录，而逐行处理不保存记录。请给出行数，或调用 estimate。"
            )),
        }
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        let (estimator, out) = KalmanEstimator::new(self, options);
        Ok((Box::new(estimator), out))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        self.check_lists(options.steps, usize::eq)?;
        Ok(simulate::run(self, options, noise))
    }
}
