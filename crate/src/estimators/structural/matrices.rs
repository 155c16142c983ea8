//! A structural model written out as the matrices of a `kalman` or `continuous` one.

use super::blocks::side_by_side;
use super::model::StructuralModel;
use super::scale::Scale;
use super::structure::Part;
use crate::estimators::Kind;
use crate::estimators::kalman::{Composition, KalmanModel, Varying};
use crate::{Data, Matrix, Model, Result, Vector, Warning, limits};

/// A model in matrices, with the data that it takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matrices {
    /// A `kalman` model, or a `continuous` one, with the same states.
    pub model: Model,
    /// The given data on the model's scale: as logarithms, or in metres. Listed outliers are gaps.
    pub data: Option<Data>,
    /// What the matrices could not take over.
    pub warnings: Vec<Warning>,
}

impl StructuralModel {
    /// Writes the parts out as matrices. A regression needs the `data`, as its `u` goes into H, row by row.
    pub fn to_matrices(&self, data: Option<&Data>) -> Result<Matrices> {
        let shape = self.shape();
        limits::check("channels", shape.x, limits::STATES)?;
        if let Some(data) = data {
            data.check(shape, 0)?;
            data.check_sd(0)?;
        }
        let filters: Vec<_> = self.channels.iter().map(|channel| self.filter(channel)).collect();
        let joined = |of: fn(&KalmanModel) -> &Varying| {
            side_by_side(&filters.iter().map(|filter| of(filter).at(0)).collect::<Vec<_>>())
        };
        let wrap: Vec<_> = self.channels.iter().map(|channel| channel.wrap).collect();
        let model = KalmanModel {
            f: Varying::Constant(joined(|filter| &filter.f)),
            b: Varying::Constant(Matrix::zeros(shape.x, 0)),
            g: Varying::Constant(Matrix::identity(shape.x, shape.x)),
            h: self.sensors_by_row(&filters, joined(|filter| &filter.h), data)?,
            q: Varying::Constant(joined(|filter| &filter.q)),
            r: Varying::Constant(joined(|filter| &filter.r)),
            x0: Vector::zeros(shape.x),
            gate: self.gate,
            wrap: if wrap.iter().any(Option::is_some) { wrap } else { Vec::new() },
            time_unit: self.time_unit,
            composition: Composition::default(),
            ..filters[0].clone()
        };
        Ok(Matrices {
            model: Model::Kalman(model.into()),
            data: data.map(|data| self.on_own_scale(data)),
            warnings: self.losses(),
        })
    }

    fn sensors_by_row(&self, filters: &[KalmanModel], h: Matrix, data: Option<&Data>) -> Result<Varying> {
        if filters.iter().all(|filter| filter.composition.regressors.is_empty()) {
            return Ok(Varying::Constant(h));
        }
        let data = data.filter(|data| data.rows() > 0).ok_or_else(|| {
            refusal!(
                "u",
                Missing,
                "A regression puts u into H, row by row, so its matrices need the data.",
                "回归把 u 逐行放入 H，因此写出矩阵时需要数据。"
            )
        })?;
        limits::check("u", data.rows().saturating_mul(h.len()), limits::MODEL_VALUES)?;
        let mut list = vec![h; data.rows()];
        for (j, filter) in filters.iter().enumerate() {
            for (state, input) in filter.composition.regressors.iter().zip(&data.u) {
                let column = self.first_state(j) + state;
                list.iter_mut().zip(input).for_each(|(h, &value)| h[(j, column)] = value);
            }
        }
        Ok(Varying::PerRow(list.into()))
    }

    fn on_own_scale(&self, data: &Data) -> Data {
        let mut scaled = Data::new(data.y.clone()).with_time(data.time.clone()).with_sd(data.sd.clone());
        for (j, channel) in self.channels.iter().enumerate() {
            let (scale, factor) = (channel.structure.scale, channel.structure.sd_factor);
            for (t, &y) in data.y[j].iter().enumerate() {
                scaled.y[j][t] = if channel.is_outlier(t, y) { f64::NAN } else { scale.apply(y) };
                if let Some(sd) = scaled.sd.get_mut(j) {
                    sd[t] = factor * scale.apply_to_sd(y, sd[t]);
                }
            }
        }
        scaled
    }

    fn losses(&self) -> Vec<Warning> {
        let structures = || self.channels.iter().map(|channel| &channel.structure);
        let mut parts = structures().flat_map(|structure| &structure.parts);
        let mut warnings = Vec::new();
        if structures().any(|one| one.scale != Scale::Plain || one.sd_factor != 1.0)
            || self.channels.iter().any(|channel| !channel.outliers.is_empty())
        {
            let text = text!(
                "The matrices take the data as the parts see them: as logarithms or metres, with sd scaled, and without the listed outliers. Run them on the data that come with them.",
                "这些矩阵使用的是各成分所见的数据：已换成对数或米，sd 已缩放，所列野值已去除。请用随矩阵给出的数据运行。"
            );
            warnings.push(Warning::new("own-scale", None, text));
        }
        if parts.any(|(_, part)| matches!(part, Part::Season(season) if !season.sizes.is_empty())) {
            let text = text!(
                "The matrices assume nothing about the size of a season, so their estimates differ a little.",
                "这些矩阵对季节项的大小不作假定，因此其估计会略有不同。"
            );
            warnings.push(Warning::new("no-size", None, text));
        }
        if self.channels.iter().any(|channel| !channel.blend.is_empty()) {
            let text = text!(
                "The matrices are those of the model's own parts. Their forecast is not averaged with those in blend.",
                "这些矩阵只对应模型自身的成分，其预报不与 blend 中的结构作平均。"
            );
            warnings.push(Warning::new("no-blend", None, text));
        }
        warnings
    }
}
