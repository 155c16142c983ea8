//! The parts of one channel, as its description gives them.

use super::numbers::{Numbers, deviation, objects, positive};
use super::scale::Scale;
use crate::describe::{Field, Fields};
use crate::fit::Bounds;
use crate::gaussian::Clock;
use crate::linalg::Schur;
use crate::{Matrix, Result, limits};

/// The fields that describe a structure.
pub(super) const FIELDS: [&str; 11] = [
    "level",
    "trend",
    "velocity",
    "acceleration",
    "seasons",
    "cycle",
    "wander",
    "arma",
    "regression",
    "noise",
    "log",
];

/// A season has at most this many waves, unless it asks for more. They can draw any monthly pattern.
const USUAL_HARMONICS: usize = 6;

/// A state that takes random steps of deviation `sd`. A simulation begins it at `start`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Walk {
    pub sd: f64,
    pub start: f64,
}

/// A level, and its first rates of change: each state is the rate of the one before.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub states: Vec<Walk>,
    /// The logarithm of the slope's damping.
    pub decay: f64,
    /// It is called a position and a velocity, and not a level and a trend.
    pub is_motion: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Season {
    pub period: f64,
    pub harmonics: usize,
    pub sd: f64,
    /// The deviation of each wave before any data. Empty where nothing is assumed.
    pub sizes: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) enum Part {
    Chain(Chain),
    Season(Season),
    Cycle {
        period: f64,
        decay: f64,
        sd: f64,
    },
    Wander {
        decay: f64,
        sd: f64,
    },
    Arma {
        ar: Vec<f64>,
        ma: Vec<f64>,
        sd: f64,
    },
    /// The coefficient of one channel of `u`.
    Regression(Walk),
}

#[derive(Clone, Debug)]
pub(super) struct Structure {
    /// Each part, with the path of its description.
    pub parts: Vec<(String, Part)>,
    pub noise: f64,
    /// What the data's own `sd` is multiplied by.
    pub sd_factor: f64,
    pub scale: Scale,
}

impl Structure {
    pub fn read(fields: &Fields, numbers: &mut Numbers) -> Result<Self> {
        let mut parts = Vec::from_iter(read_chain(fields, numbers)?);
        let seasons = objects(fields, "seasons", &["period", "harmonics", "sd", "size"])?;
        for (index, season) in seasons.iter().enumerate() {
            parts.push((fields.path(&format!("seasons[{index}]")), read_season(season, numbers)?));
        }
        if let Some(field) = fields.optional("cycle") {
            let cycle = field.object(&["period", "damping", "halfLife", "sd"])?;
            let (period, decay) = (numbers.period(&cycle, true)?, numbers.decay(&cycle)?);
            parts.push((field.path, Part::Cycle { period, decay, sd: numbers.sd(&cycle)? }));
        }
        if let Some(field) = fields.optional("wander") {
            let wander = field.object(&["damping", "halfLife", "sd"])?;
            if wander.optional("halfLife").is_none() {
                wander.required("damping")?;
            }
            parts.push((
                field.path,
                Part::Wander { decay: numbers.decay(&wander)?, sd: numbers.sd(&wander)? },
            ));
        }
        if let Some(field) = fields.optional("arma") {
            parts.push((field.path.clone(), read_arma(&field, numbers)?));
        }
        for (index, input) in objects(fields, "regression", &["sd", "start"])?.iter().enumerate() {
            let path = fields.path(&format!("regression[{index}]"));
            parts.push((path, Part::Regression(read_walk(input, numbers)?)));
        }
        if parts.is_empty() {
            return Err(refusal!(
                fields.path("level"),
                Missing,
                "A structural model needs at least one part, such as \"level\": { \"sd\": 1 }.",
                "结构模型至少需要一个成分，例如 \"level\": { \"sd\": 1 }。"
            ));
        }

        let noise = fields.required("noise")?.object(&["sd", "scale"])?;
        noise.required("sd")?;
        let noise_sd = numbers.sd(&noise)?;
        let factor = noise.or("scale", None, |scale| positive(&scale).map(Some))?;
        let sd_factor =
            numbers.list(&noise.path("scale"), factor.unwrap_or(1.0), Bounds::Positive, factor.is_some());
        Ok(Self { parts, noise: noise_sd, sd_factor, scale: Scale::read(fields)? })
    }

    pub fn inputs(&self) -> usize {
        self.parts.iter().filter(|(_, part)| matches!(part, Part::Regression(_))).count()
    }

    pub fn chain(&self) -> Option<&Chain> {
        if let (_, Part::Chain(chain)) = &self.parts[0] { Some(chain) } else { None }
    }
}

fn read_walk(part: &Fields, numbers: &mut Numbers) -> Result<Walk> {
    Ok(Walk { sd: numbers.sd(part)?, start: part.or("start", 0.0, |start| start.number())? })
}

/// A rate implies the states before it, which then take no steps of their own.
fn read_chain(fields: &Fields, numbers: &mut Numbers) -> Result<Option<(String, Part)>> {
    let [level, trend, velocity, acceleration] =
        ["level", "trend", "velocity", "acceleration"].map(|name| fields.optional(name));
    if let (Some(_), Some(velocity)) = (&trend, &velocity) {
        return Err(refusal!(
            velocity.path,
            Shape,
            "{path} and trend are two names for one part. Give only one.",
            "{path} 与 trend 是同一成分的两个名称，请只给出其一。"
        ));
    }
    let is_motion = trend.is_none() && (velocity.is_some() || acceleration.is_some());
    let mut chain = Chain { states: Vec::new(), decay: 0.0, is_motion };
    for (order, field) in [level, trend.or(velocity), acceleration].into_iter().enumerate() {
        let Some(field) = field else { continue };
        let part = field.object(if order == 1 {
            &["sd", "start", "damping", "halfLife"]
        } else {
            &["sd", "start"]
        })?;
        chain.states.resize(order, Walk::default());
        chain.states.push(read_walk(&part, numbers)?);
        chain.decay += numbers.decay(&part)?;
    }
    Ok((!chain.states.is_empty()).then(|| (fields.path("level"), Part::Chain(chain))))
}

fn read_season(season: &Fields, numbers: &mut Numbers) -> Result<Part> {
    let period = numbers.period(season, false)?;
    let most = if numbers.clock == Clock::Steps { (period / 2.0) as usize } else { usize::MAX };
    let most = most.min(limits::STATES / 2);
    let size = season.optional("size");
    let listed = size.as_ref().filter(|size| size.value.depth() > 0).map(Field::items).transpose()?;
    let listed =
        listed.map(|items| items.map(|item| deviation(&item)).collect::<Result<Vec<_>>>()).transpose()?;
    let usual = listed.as_ref().map_or(USUAL_HARMONICS, Vec::len).min(most);
    let harmonics = season.or("harmonics", usual, |count| count.count(1..=most))?;
    let sizes = match (&size, listed) {
        (None, _) => Vec::new(),
        (Some(size), None) => vec![deviation(size)?; harmonics],
        (Some(size), Some(listed)) => size.vector(Some(harmonics)).map(|_| listed)?,
    };
    Ok(Part::Season(Season { period, harmonics, sd: numbers.sd(season)?, sizes }))
}

fn read_arma(field: &Field, numbers: &mut Numbers) -> Result<Part> {
    let arma = field.object(&["ar", "ma", "sd"])?;
    if numbers.clock == Clock::Continuous {
        return Err(refusal!(
            field.path,
            Unsolvable,
            "{path} counts in rows, so it cannot follow uneven times. Use wander or cycle, which can, or leave out continuous and timeUnit.",
            "{path} 以行为单位，无法处理不等间隔的时间。请改用 wander 或 cycle，或去掉 continuous 和 timeUnit。"
        ));
    }
    let (ar, ma) = (numbers.coefficients(&arma, "ar")?, numbers.coefficients(&arma, "ma")?);
    limits::check(&field.path, ar.len().max(ma.len()), limits::DEGREE)?;
    let companion =
        Matrix::from_fn(ar.len(), ar.len(), |i, j| if j == 0 { ar[i] } else { f64::from(j == i + 1) });
    let decays = |root: &crate::linalg::Complex| libm::hypot(root.re, root.im) < 1.0 - 1e-6;
    if !plainly_decays(&ar)
        && !Schur::new(&companion).blocks().into_iter().all(|(roots, _)| roots.iter().all(decays))
    {
        return Err(refusal!(
            arma.path("ar"),
            Range,
            "{path} describes noise that never dies away. Make the coefficients smaller, and leave what lasts to a level or a trend.",
            "{path} 所描述的噪声不会衰减。请减小系数，持久的变化交给 level 或 trend。"
        ));
    }
    Ok(Part::Arma { ar, ma, sd: numbers.sd(&arma)? })
}

/// Whether every root of an autoregression lies well inside the unit circle, by Schur and Cohn's test. A fit asks
/// at every point, and this is far quicker than finding the roots.
pub(super) fn plainly_decays(ar: &[f64]) -> bool {
    let mut growth = 1.0;
    let grown = |coefficient: &f64| {
        growth *= 1.001;
        coefficient * growth
    };
    let mut rest: Vec<f64> = ar.iter().map(grown).collect();
    // The test loses as many digits as this share of the variance is small.
    let mut unexplained = 1.0;
    while let Some(last) = rest.pop() {
        unexplained *= 1.0 - last * last;
        if unexplained < 1e-6 || unexplained.is_nan() {
            return false;
        }
        rest =
            rest.iter().zip(rest.iter().rev()).map(|(a, b)| (a + last * b) / (1.0 - last * last)).collect();
    }
    true
}
