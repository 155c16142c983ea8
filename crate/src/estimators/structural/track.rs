//! Two channels that are a latitude and a longitude: their metres, and the speed and heading in them.

use super::scale::Scale;
use crate::Result;
use crate::describe::Field;

/// The WGS 84 ellipsoid: its radius at the equator in metres, and its squared eccentricity.
const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
/// The variance of a heading of which nothing is known: one spread evenly over 360°.
const ANY_HEADING: f64 = 360.0 * 360.0 / 12.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Track {
    /// The channels of the latitude and of the longitude.
    pub channels: [usize; 2],
    /// The place that the metres north and east are counted from, in degrees.
    pub origin: [f64; 2],
}

/// The length of a degree northwards and eastwards.
fn metres_per_degree(latitude: f64) -> [f64; 2] {
    let (sin, cos) = libm::sincos(latitude.to_radians());
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let across = RADIUS.to_radians() / flattening.sqrt();
    [across * (1.0 - ECCENTRICITY_SQUARED) / flattening, across * cos.abs()]
}

impl Track {
    /// At a pole a degree of longitude has no length, so the origin keeps this far from it.
    pub const HIGHEST_ORIGIN: f64 = 89.9;

    pub(super) fn read(field: &Field, channels: usize) -> Result<Self> {
        let track = field.object(&["origin", "latitude", "longitude"])?;
        let origin = track.required("origin")?.vector(Some(2))?;
        if origin[0].abs() > Self::HIGHEST_ORIGIN || origin[1].abs() > 360.0 {
            return Err(refusal!(
                track.path("origin"),
                Range,
                "{path} must be a place near the track, as [latitude, longitude] in degrees, and not a pole.",
                "{path} 必须是轨迹附近的一点，写作以度为单位的 [纬度, 经度]，且不能是极点。"
            ));
        }
        let channel = |name, usual| track.or(name, usual, |index| index.count(0..=channels - 1));
        let found = [channel("latitude", 0)?, channel("longitude", 1)?];
        if found[0] == found[1] || channels < 2 {
            return Err(refusal!(
                field.path,
                Shape,
                "{path} needs two different channels: a latitude and a longitude.",
                "{path} 需要两个不同的通道：纬度和经度。"
            ));
        }
        Ok(Self { channels: found, origin: [origin[0], origin[1]] })
    }

    /// The length of a degree at the origin: northwards for `axis` 0, and eastwards for 1.
    pub fn per_degree(&self, axis: usize) -> f64 {
        metres_per_degree(self.origin[0])[axis]
    }

    pub(super) fn scale(&self, axis: usize) -> Scale {
        Scale::Metres { origin: self.origin[axis], per_degree: self.per_degree(axis) }
    }

    /// The speed and its variance, then the heading (degrees clockwise from north) and its variance.
    /// `north` is the position, and `rates` are the mean and variance of the velocity on each axis.
    pub(super) fn course(&self, north: f64, rates: [(f64, f64); 2], seconds: f64) -> [f64; 4] {
        // Away from the origin, a degree has another length than the one that the states count with.
        let here = metres_per_degree(self.origin[0] + north / self.per_degree(0));
        let [(n, n_variance), (e, e_variance)] = [0, 1].map(|axis| {
            let stretch = here[axis] / self.per_degree(axis) / seconds;
            (rates[axis].0 * stretch, rates[axis].1 * stretch * stretch)
        });
        let (speed, heading) = (libm::hypot(n, e), libm::atan2(e, n).to_degrees().rem_euclid(360.0));
        if speed == 0.0 || (n_variance + e_variance).is_infinite() {
            return [speed, n_variance + e_variance, heading, ANY_HEADING];
        }
        let (northward, eastward) = ((n / speed).powi(2), (e / speed).powi(2));
        let along = northward * n_variance + eastward * e_variance;
        let across = eastward * n_variance + northward * e_variance;
        [speed, along, heading, (across.sqrt() / speed).to_degrees().powi(2).min(ANY_HEADING)]
    }
}
