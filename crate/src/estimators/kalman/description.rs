//! Reads and writes the description of a `kalman`, `conditional` or `continuous` model.

use super::model::InputSensor;
use super::{KalmanModel, Prior, Varying};
use crate::describe::{
    CovarianceCheck, Field, Fields, Value, read_gate, read_lag_or_all, read_time_unit, read_wrap,
};
use crate::gaussian::Clock;
use crate::{Matrix, Result, Vector, limits};
use std::sync::Arc;

const COMMON_FIELDS: [&str; 11] = ["kind", "H", "Q", "R", "x0", "P0", "B", "G", "lag", "gate", "wrap"];

fn open<'a>(value: &'a Value, own_fields: &[&str]) -> Result<Fields<'a>> {
    Fields::open(value, "model", &[own_fields, &COMMON_FIELDS].concat())
}

impl Varying {
    /// Reads one matrix, or a list of matrices of one size.
    fn read(field: Field, read: impl Fn(&Field) -> Result<Matrix>) -> Result<Self> {
        if let Value::Matrices(list) = field.value {
            // They all have the size of the first.
            return read(&field.item(0, &(&list[0]).into())).map(|_| Self::PerRow(list.clone()));
        }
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

    fn read_covariance(field: Field, size: usize) -> Result<Self> {
        let Value::Matrices(given) = field.value else {
            return Self::read(field, |one| one.covariance(size));
        };
        let (mut list, mut check) = (given.clone(), CovarianceCheck::default());
        for (index, matrix) in given.iter().enumerate() {
            if matrix.shape() != (size, size) || !check.needs_no_mending(matrix) {
                Arc::make_mut(&mut list)[index] = field.item(index, &matrix.into()).covariance(size)?;
            }
        }
        Ok(Self::PerRow(list))
    }
}

impl KalmanModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        Self::read_common(&open(value, &["F"])?, Clock::Steps)
    }

    pub(crate) fn read_continuous(value: &Value) -> Result<Self> {
        Self::read_common(&open(value, &["A", "timeUnit"])?, Clock::Continuous)
    }

    pub(crate) fn read_conditional(value: &Value) -> Result<Self> {
        let fields = open(value, &["F", "M", "Ru"])?;
        let model = Self::read_common(&fields, Clock::Steps)?;
        fields.required("B")?;
        let inputs = model.b.at(0).ncols();
        let sensor = InputSensor {
            m: Varying::read(fields.required("M")?, |m| m.square(Some(inputs)))?,
            m_inverse: Varying::read(fields.required("M")?, |m| invert(m.square(Some(inputs))?))?,
            ru: Varying::read_covariance(fields.required("Ru")?, inputs)?,
        };
        Ok(Self { input_sensor: Some(sensor), notes: fields.notes(), ..model })
    }

    fn read_common(fields: &Fields, clock: Clock) -> Result<Self> {
        let motion = fields.required(if clock == Clock::Continuous { "A" } else { "F" })?;
        let f = Varying::read(motion, |f| f.square(None))?;
        let n = f.at(0).nrows();
        let h = Varying::read(fields.required("H")?, |h| h.matrix(None, Some(n)))?;
        let channels = h.at(0).nrows();
        limits::check("H", channels, limits::CHANNELS)?;
        let gain = |name, default| {
            let read = |field| Varying::read(field, |gain| gain.matrix(Some(n), None));
            fields.or(name, Varying::Constant(default), read)
        };
        let (b, g) = (gain("B", Matrix::zeros(n, 0))?, gain("G", Matrix::identity(n, n))?);
        let q = Varying::read_covariance(fields.required("Q")?, g.at(0).ncols())?;
        let r = Varying::read_covariance(fields.required("R")?, channels)?;
        let (x0, p0) = read_start(fields, n)?;
        Ok(Self {
            lag: read_lag_or_all(fields)?,
            gate: read_gate(fields)?,
            wrap: read_wrap(fields, channels)?,
            time_unit: read_time_unit(fields)?,
            input_sensor: None,
            composition: Default::default(),
            notes: fields.notes(),
            clock,
            f,
            b,
            g,
            h,
            q,
            r,
            x0,
            p0,
        })
    }

    pub(super) fn description(&self) -> Value {
        let is_continuous = self.clock == Clock::Continuous;
        let kind = if self.input_sensor.is_some() {
            "conditional"
        } else if is_continuous {
            "continuous"
        } else {
            "kalman"
        };
        let mut fields = vec![("kind", kind.into())];
        for (name, field) in self.matrices() {
            match field {
                Varying::PerRow(list) => {
                    fields.push((name, Value::List(list.iter().map(Value::from).collect())))
                }
                Varying::Constant(matrix) if matrix.is_empty() => {}
                Varying::Constant(matrix)
                    if name == "G" && *matrix == Matrix::identity(self.x0.len(), self.x0.len()) => {}
                Varying::Constant(matrix) => fields.push((name, matrix.into())),
            }
        }
        let x0 = ("x0", self.x0.as_slice().into());
        match &self.p0 {
            Prior::Stated(covariance) => fields.extend([x0, ("P0", covariance.into())]),
            Prior::Diffuse => fields.extend([x0, ("P0", "diffuse".into())]),
            Prior::Automatic => {}
        }
        fields.push(("lag", self.lag.into()));
        fields.extend(self.gate.map(|limit| ("gate", Value::Number(limit))));
        if !self.wrap.is_empty() {
            let periods = self.wrap.iter().map(|period| period.map_or(Value::Null, Value::Number));
            fields.push(("wrap", Value::List(periods.collect())));
        }
        fields.extend(is_continuous.then(|| ("timeUnit", self.time_unit.0.into())));
        Value::object(fields)
    }
}

fn read_start(fields: &Fields, states: usize) -> Result<(Vector, Prior)> {
    let x0 = fields.or("x0", None, |x0| x0.vector(Some(states)).map(Some))?;
    match (x0, fields.optional("P0")) {
        (None, None) => Ok((Vector::zeros(states), Prior::Automatic)),
        (x0, Some(p0)) if matches!(p0.value, Value::Text(_)) => {
            p0.choice(&["diffuse"])?;
            Ok((x0.unwrap_or_else(|| Vector::zeros(states)), Prior::Diffuse))
        }
        (Some(x0), Some(p0)) => Ok((x0, Prior::Stated(p0.covariance(states)?))),
        (x0, _) => Err(refusal!(
            if x0.is_some() { "P0" } else { "x0" },
            Missing,
            "{path} is missing. Give both x0 and P0, or leave both out for the automatic start.",
            "缺少 {path}。请同时给出 x0 和 P0，或两者都省略以使用自动初值。"
        )),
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
