//! What `fit` may change in a linear model.

use super::{KalmanModel, Prior, Varying};
use crate::fit::{Fittable, Form, Linear, Record, Starts, Tunable};
use crate::{Data, Matrix, Model, Vector};
use std::ops::Range;

impl Fittable for KalmanModel {
    fn tunables(&self) -> Vec<Tunable> {
        let mut tunables = Vec::new();
        for (name, field) in self.matrices().filter(|(_, field)| !field.at(0).is_empty()) {
            let form = match name {
                _ if field.varies() => Form::PerRow,
                "Q" | "R" | "Ru" => Form::Covariance,
                _ => Form::Matrix,
            };
            let tunable = Tunable::new(name, form, vec![field.at(0).clone()]);
            let sets_modes = name == self.motion_name() && matches!(self.p0, Prior::Automatic);
            tunables.push(Tunable { is_usual: matches!(name, "Q" | "R"), sets_modes, ..tunable });
        }
        if let Prior::Stated(covariance) = &self.p0 {
            let mean = Matrix::from_column_slice(self.x0.len(), 1, self.x0.as_slice());
            tunables.push(Tunable::new("x0", Form::Vector, vec![mean]));
            tunables.push(Tunable::new("P0", Form::Covariance, vec![covariance.clone()]));
        }
        tunables
    }

    fn with_values(&self, changed: &[Tunable]) -> Option<Model> {
        let mut model = self.clone();
        for Tunable { field, terms, .. } in changed {
            let matrix = terms[0].clone();
            match *field {
                // A model that has been restarted has no start to fit.
                "x0" | "P0" if !matches!(self.p0, Prior::Stated(_)) => {}
                "x0" => model.x0 = Vector::from_column_slice(matrix.as_slice()),
                "P0" => model.p0 = Prior::Stated(matrix),
                "Q" => model.q = Varying::Constant(matrix),
                "R" => model.r = Varying::Constant(matrix),
                "H" => model.h = Varying::Constant(matrix),
                "B" => model.b = Varying::Constant(matrix),
                "G" => model.g = Varying::Constant(matrix),
                "Ru" => model.input_sensor.as_mut()?.ru = Varying::Constant(matrix),
                "M" => {
                    let sensor = model.input_sensor.as_mut()?;
                    sensor.m_inverse = Varying::Constant(matrix.clone().lu().try_inverse()?);
                    sensor.m = Varying::Constant(matrix);
                }
                _ => model.f = Varying::Constant(matrix),
            }
        }
        Some(Model::Kalman(model.into()))
    }

    fn linear_parts(&self, starts: &mut Starts) -> Option<Vec<Linear>> {
        Some(vec![Linear::new(self, starts)?])
    }

    fn linear_records(&self, data: &Data) -> Option<Vec<Record>> {
        Some(vec![Record::new(self, data)?])
    }

    fn restarted(&self, rows: Range<usize>) -> Option<Model> {
        let mut model = self.clone();
        if rows.start > 0 {
            model.p0 = Prior::Diffuse;
        }
        let Self { f, b, g, h, q, r, input_sensor, .. } = &mut model;
        let of_input = input_sensor.iter_mut().flat_map(|it| [&mut it.m, &mut it.m_inverse, &mut it.ru]);
        for field in [f, b, g, h, q, r].into_iter().chain(of_input).filter(|field| field.varies()) {
            *field = Varying::PerRow(field.all().get(rows.clone())?.into());
        }
        Some(Model::Kalman(model.into()))
    }
}
