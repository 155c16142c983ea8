//! The crate adskalman with static sizes and its default update, giving the arrays that filterlab gives.

use adskalman::{
    CovarianceUpdateMethod, KalmanFilterNoControl, ObservationModel, StateAndCovariance,
    TransitionModelLinearNoControl,
};
use js_sys::{Array, Float64Array};
use nalgebra::{Const, DimMin, SMatrix, SVector};
use wasm_bindgen::prelude::*;

struct Model<const N: usize, const M: usize> {
    f: SMatrix<f64, N, N>,
    f_transposed: SMatrix<f64, N, N>,
    q: SMatrix<f64, N, N>,
    h: SMatrix<f64, M, N>,
    h_transposed: SMatrix<f64, N, M>,
    r: SMatrix<f64, M, M>,
}

impl<const N: usize, const M: usize> TransitionModelLinearNoControl<f64, Const<N>> for Model<N, M> {
    fn F(&self) -> &SMatrix<f64, N, N> {
        &self.f
    }
    fn FT(&self) -> &SMatrix<f64, N, N> {
        &self.f_transposed
    }
    fn Q(&self) -> &SMatrix<f64, N, N> {
        &self.q
    }
}

impl<const N: usize, const M: usize> ObservationModel<f64, Const<N>, Const<M>> for Model<N, M>
where
    Const<M>: DimMin<Const<M>, Output = Const<M>>,
{
    fn H(&self) -> &SMatrix<f64, M, N> {
        &self.h
    }
    fn HT(&self) -> &SMatrix<f64, N, M> {
        &self.h_transposed
    }
    fn R(&self) -> &SMatrix<f64, M, M> {
        &self.r
    }
}

/// A model and its data, held in wasm.
struct Problem<const N: usize, const M: usize> {
    model: Model<N, M>,
    start: StateAndCovariance<f64, Const<N>>,
    y: Vec<Vec<f64>>,
}

impl<const N: usize, const M: usize> Problem<N, M>
where
    Const<M>: DimMin<Const<M>, Output = Const<M>>,
{
    /// `numbers` has F, H, Q, R, x0 and P0, each row by row.
    fn new(numbers: &[f64], y: &[Float64Array]) -> Self {
        let numbers = &mut numbers.iter().copied();
        fn next<const R: usize, const C: usize>(
            numbers: &mut impl Iterator<Item = f64>,
        ) -> SMatrix<f64, R, C> {
            SMatrix::from_row_iterator(numbers.take(R * C))
        }
        let (f, h, q, r): (SMatrix<f64, N, N>, SMatrix<f64, M, N>, _, _) =
            (next(numbers), next(numbers), next(numbers), next(numbers));
        Self {
            model: Model { f, f_transposed: f.transpose(), q, h, h_transposed: h.transpose(), r },
            start: StateAndCovariance::new(next(numbers), next(numbers)),
            y: y.iter().map(Float64Array::to_vec).collect(),
        }
    }

    fn measurement(&self, t: usize) -> SVector<f64, M> {
        SVector::from_fn(|j, _| self.y[j][t])
    }

    /// The channels of x, variance, innovation and innovationVariance.
    #[inline(never)]
    fn estimate(&self, smooth: bool) -> Result<Vec<Vec<f64>>, adskalman::Error> {
        let (model, rows) = (&self.model, self.y[0].len());
        let mut out: Vec<Vec<f64>> = (0..2 * (N + M)).map(|_| Vec::with_capacity(rows)).collect();
        let (states, innovations) = out.split_at_mut(2 * N);
        let mut record = |estimate: &StateAndCovariance<f64, Const<N>>| {
            for i in 0..N {
                states[i].push(estimate.state()[i]);
                states[N + i].push(estimate.covariance()[(i, i)]);
            }
        };
        let mut filtered = Vec::with_capacity(if smooth { rows } else { 0 });
        let mut estimate = self.start.clone();
        for t in 0..rows {
            // This is `KalmanFilterNoControl::step`, opened to reach the prediction.
            let (y, prior) = (self.measurement(t), model.predict(&estimate));
            let (innovation, cross) = (y - model.h * prior.state(), prior.covariance() * model.h_transposed);
            for j in 0..M {
                innovations[j].push(innovation[j]);
                innovations[M + j].push(model.h_transposed.column(j).dot(&cross.column(j)) + model.r[(j, j)]);
            }
            estimate = match y.iter().any(|value| value.is_nan()) {
                true => prior,
                false => model.update(&prior, &y, CovarianceUpdateMethod::JosephForm)?,
            };
            if smooth { filtered.push(estimate.clone()) } else { record(&estimate) }
        }
        if smooth {
            KalmanFilterNoControl::new(model, model).smooth_from_filtered(filtered)?.iter().for_each(record);
        }
        Ok(out)
    }

    fn filter_only(&self, runs: usize) -> Result<f64, adskalman::Error> {
        let filter = KalmanFilterNoControl::new(&self.model, &self.model);
        (0..runs).try_fold(0.0, |sum, _| {
            let start = std::hint::black_box(self.start.clone());
            let last = (0..self.y[0].len())
                .try_fold(start, |estimate, t| filter.step(&estimate, &self.measurement(t)))?;
            Ok(sum + last.state()[0])
        })
    }
}

/// Filters or smooths at one of the sizes that the benchmark has listed in the file `PEER_SIZES`. The arrays of
/// `reuse`, an earlier result, are written over.
#[wasm_bindgen]
pub fn estimate(
    states: usize,
    numbers: &[f64],
    y: Vec<Float64Array>,
    smooth: bool,
    reuse: Option<Array>,
) -> Result<Array, JsError> {
    macro_rules! sizes {
        ($($n:literal $m:literal,)*) => {
            match (states, y.len()) {
                $(($n, $m) => Problem::<$n, $m>::new(numbers, &y).estimate(smooth)?,)*
                _ => return Err(JsError::new("the peer was not built for this size")),
            }
        };
    }
    let channels = include!(env!("PEER_SIZES"));
    let Some(reuse) = reuse else {
        return Ok(channels.iter().map(|values| Float64Array::new_from_slice(values)).collect());
    };
    reuse.iter().zip(&channels).for_each(|(array, values)| Float64Array::from(array).copy_from(values));
    Ok(reuse)
}

/// Filters one record at 4 × 2 `runs` times, keeping nothing but the sum of the last first states.
#[wasm_bindgen(js_name = filterOnly)]
pub fn filter_only(numbers: &[f64], y: Vec<Float64Array>, runs: usize) -> Result<f64, JsError> {
    Ok(Problem::<4, 2>::new(numbers, &y).filter_only(runs)?)
}
