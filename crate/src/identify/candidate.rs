//! A structure that may explain a sample, and the numbers that a search sets in it.

use super::sample::LogScale;

/// How the level moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trend {
    Constant,
    /// A straight line.
    Line,
    /// A random walk.
    Level,
    /// A random walk with a fixed slope.
    Drift,
    /// A random walk with a slope that fades.
    Damped,
    /// Only the slope takes random steps: constant velocity.
    Smooth,
    /// The level and the slope both do.
    Local,
    /// Only the slope's own rate does: constant acceleration.
    Curved,
}

/// Movement about the trend that dies away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Swing {
    Wander,
    Cycle,
}

/// A number that a search may set. Variances are per usual interval, as multiples of the noise's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Knob {
    Level,
    Slope,
    Acceleration,
    Season,
    Swing,
    /// The intervals in which a slope, or a swing, fades to 1/e of itself.
    SlopeMemory,
    SwingMemory,
    CyclePeriod,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Season {
    pub period: f64,
    /// The expected size of each harmonic, or 0 for one that is left out.
    pub sizes: Vec<f64>,
    /// It came from a search of all periods, and not from the caller or the calendar.
    pub is_searched: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub trend: Trend,
    pub seasons: Vec<Season>,
    /// The seasons change their shape slowly.
    pub has_drift: bool,
    pub swing: Option<Swing>,
    pub scale: Option<LogScale>,
    /// The noise's variance in the units of the knobs: 1, but for the test of whether there is any.
    pub noise: f64,
    /// The logarithm of each knob's value.
    pub logs: [f64; 8],
}

impl Trend {
    /// The states of the level and of its rates.
    pub fn states(self) -> usize {
        match self {
            Self::Constant | Self::Level => 1,
            Self::Curved => 3,
            _ => 2,
        }
    }

    /// How many of them could start anywhere.
    pub fn diffuse_states(self) -> usize {
        self.states() - usize::from(self == Self::Damped)
    }
}

impl Knob {
    pub fn is_variance(self) -> bool {
        (self as usize) < Self::SlopeMemory as usize
    }

    /// The range of its logarithm. A swing with a shorter memory could not be told from the sensor's noise.
    pub fn range(self) -> (f64, f64) {
        match self {
            Self::SlopeMemory => (0.7, 7.0),
            Self::SwingMemory => (0.2, 8.0),
            Self::CyclePeriod => (1.1, 8.0),
            _ => (-45.0, 25.0),
        }
    }
}

impl Candidate {
    pub fn new(trend: Trend) -> Self {
        let logs = [-4.0, -10.0, -16.0, -8.0, -1.0, 2.3, 1.5, 3.0];
        Self { trend, seasons: Vec::new(), has_drift: false, swing: None, scale: None, noise: 1.0, logs }
    }

    pub fn knobs(&self) -> Vec<Knob> {
        let mut knobs = match self.trend {
            Trend::Constant | Trend::Line => vec![],
            Trend::Level | Trend::Drift => vec![Knob::Level],
            Trend::Damped => vec![Knob::Level, Knob::Slope, Knob::SlopeMemory],
            Trend::Smooth => vec![Knob::Slope],
            Trend::Local => vec![Knob::Level, Knob::Slope],
            Trend::Curved => vec![Knob::Acceleration],
        };
        knobs.extend(self.has_drift.then_some(Knob::Season));
        knobs.extend(self.swing.iter().flat_map(|_| [Knob::Swing, Knob::SwingMemory]));
        knobs.extend((self.swing == Some(Swing::Cycle)).then_some(Knob::CyclePeriod));
        knobs
    }

    /// How many numbers are fitted, of the states' starts and of the knobs.
    pub fn size(&self) -> usize {
        self.trend.states() + self.knobs().len() + usize::from(self.scale.is_some())
    }

    /// The log-likelihood that it must gain to be chosen: about 1 for each fitted number, as Akaike found.
    pub fn charge(&self) -> f64 {
        // A trend that rules out a way of moving pays a little for it, as its band is too narrow if it errs.
        let trend = match self.trend {
            Trend::Constant if self.seasons.is_empty() => 0.0,
            Trend::Drift => 1.0,
            Trend::Constant | Trend::Level => 1.5,
            Trend::Line | Trend::Smooth | Trend::Local | Trend::Curved => 2.0,
            Trend::Damped => 3.0,
        };
        // What can pass for the sensor's noise, or was picked from many, must earn 2 more.
        let swing = self.swing.map_or(0.0, |swing| if swing == Swing::Cycle { 7.0 } else { 4.0 });
        let seasons: f64 = self.seasons.iter().map(|season| if season.is_searched { 5.0 } else { 1.0 }).sum();
        trend + swing + seasons + 3.0 * f64::from(self.has_drift) + 3.0 * f64::from(self.scale.is_some())
    }

    /// The value of each knob, by its number. Those that this structure lacks are 0.
    pub fn values(&self) -> [f64; 8] {
        let mut values = [0.0; 8];
        self.knobs().into_iter().for_each(|knob| values[knob as usize] = libm::exp(self.logs[knob as usize]));
        values
    }
}
