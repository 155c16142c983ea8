//! One step of signal and channel together, as a single linear map:
//! `[y(t); state(t+1)] = M state(t) + offset + noise`.

use super::lanes::add_multiple;

/// A system and its derivatives. Each number has [`lanes`](super::lanes).
#[derive(Clone)]
pub(super) struct System {
    pub lanes: usize,
    pub channels: usize,
    pub states: usize,
    pub entries: Vec<Entry>,
    pub offset: Vec<f64>,
    /// The covariance of the noise, row by row.
    pub noise: Vec<f64>,
}

/// An entry of M that is not zero.
#[derive(Clone)]
pub(super) struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: f64,
    /// The lane of the parameter whose negative this entry is.
    pub lane: Option<usize>,
}

impl System {
    /// `output = M input`, for matrices of `width` columns whose numbers have all the lanes, or one.
    pub fn apply(&self, input: &[f64], width: usize, lanes: usize, output: &mut [f64]) {
        output.fill(0.0);
        self.add_applied(input, width, lanes, output);
    }

    /// `output += M input`, likewise.
    #[inline(always)]
    pub fn add_applied(&self, input: &[f64], width: usize, lanes: usize, output: &mut [f64]) {
        let length = width * lanes;
        for entry in &self.entries {
            let from = &input[entry.column * length..][..length];
            let to = &mut output[entry.row * length..][..length];
            add_multiple(to, entry.value, from);
            if let Some(lane) = entry.lane.filter(|_| lanes > 1) {
                (0..width).for_each(|column| to[column * lanes + lane] -= from[column * lanes]);
            }
        }
    }

    /// `output = input M`, for one row.
    pub fn apply_to_row(&self, input: &[f64], output: &mut [f64]) {
        output.fill(0.0);
        for entry in &self.entries {
            let from = &input[entry.row * self.lanes..][..self.lanes];
            let to = &mut output[entry.column * self.lanes..][..self.lanes];
            add_multiple(to, entry.value, from);
            if let Some(lane) = entry.lane {
                to[lane] -= from[0];
            }
        }
    }

    /// An entry of the noise's covariance.
    pub fn noise(&self, i: usize, j: usize) -> &[f64] {
        &self.noise[(i * (self.channels + self.states) + j) * self.lanes..][..self.lanes]
    }
}
