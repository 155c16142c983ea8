//! Reads the level and the size of a channel from its first values. A learner works on
//! (y − origin) / unit, so that neither an offset nor a change of unit alters what it learns.

/// How many values of a channel are gauged.
pub(in crate::estimators) const OPENING: usize = 32;
/// A change of more than this many times the median one is no guide to the others.
const WILD: f64 = 10.0;
/// The fewest changes whose median is trusted to expose a wild one.
const FEWEST: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::estimators) struct Gauge {
    /// The median value.
    pub origin: f64,
    /// The deviation of the changes from one value to the next. Zero until the values differ.
    pub unit: f64,
    /// The farthest that a value lies from the origin, in units. At least 1.
    pub reach: f64,
    /// Bit i marks value i as a spike: it lies wildly far from the values on both sides of it.
    spikes: u64,
}

persist!(Gauge: origin, unit, reach, spikes);

impl Gauge {
    /// Takes up to [`OPENING`] values, none of them a gap.
    pub fn new(values: &[f64]) -> Self {
        let steps = || values.windows(2).map(|pair| (pair[1] - pair[0]).clamp(f64::MIN, f64::MAX));
        let mut room = [0.0; OPENING];
        let sizes = sorted(steps().map(f64::abs).filter(|&size| size > 0.0), &mut room);
        let limit = if sizes.len() < FEWEST { f64::INFINITY } else { WILD * sizes[sizes.len() / 2] };
        // Dividing by the largest keeps the squares within range.
        let largest = sizes.iter().copied().rfind(|&size| size <= limit).unwrap_or(0.0);
        let tame = || steps().filter(|step| step.abs() <= limit).map(|step| step / largest);
        let count = tame().count() as f64;
        // A trend is no noise. It is left out once it can be told, all but a little for a perfect ramp.
        let trend = if sizes.len() < FEWEST { 0.0 } else { 0.99 * tame().sum::<f64>() / count };
        let squares: f64 = tame().map(|step| (step - trend) * (step - trend)).sum();
        let unit = if largest > 0.0 { largest * (squares / count).sqrt() } else { 0.0 };

        let stands_out = |i: usize| {
            let neighbours = || [i.wrapping_sub(1), i + 1].into_iter().filter_map(|j| values.get(j));
            neighbours().all(|other| values[i] - other > limit)
                || neighbours().all(|other| other - values[i] > limit)
        };
        let is_kept = |&i: &usize| limit.is_infinite() || !stands_out(i);
        let kept = sorted((0..values.len()).filter(is_kept).map(|i| values[i]), &mut room);
        let (Some(lowest), Some(highest)) = (kept.first(), kept.last()) else { return Self::default() };
        let origin = kept[(kept.len() - 1) / 2].midpoint(kept[kept.len() / 2]);
        let farthest = (highest - origin).max(origin - lowest);
        let reach = if farthest > unit { (farthest / unit).min(1e6) } else { 1.0 };
        // The last value may be the start of a jump: only the next one can tell.
        let spikes = (0..values.len() - 1).filter(|i| !is_kept(i)).map(|i| 1 << i).sum();
        Self { origin, unit, reach, spikes }
    }

    pub fn has_unit(&self) -> bool {
        self.unit > 0.0
    }

    pub fn is_spike(&self, index: usize) -> bool {
        index < OPENING && self.spikes >> index & 1 == 1
    }

    pub fn without_spikes(self) -> Self {
        Self { spikes: 0, ..self }
    }

    pub fn with_origin(self, origin: f64) -> Self {
        Self { origin, ..self }
    }

    /// Whether what was learned under `other` had better be learned again.
    pub fn differs_from(&self, other: &Self) -> bool {
        self.spikes != other.spikes || self.unit > 2.0 * other.unit || other.unit > 2.0 * self.unit
    }

    pub fn in_units(&self, value: f64) -> f64 {
        (value - self.origin) / self.unit
    }
}

fn sorted(values: impl Iterator<Item = f64>, room: &mut [f64]) -> &[f64] {
    let mut count = 0;
    for value in values.take(room.len()) {
        let place = room[..count].partition_point(|&other| other < value);
        room.copy_within(place..count, place + 1);
        room[place] = value;
        count += 1;
    }
    &room[..count]
}
