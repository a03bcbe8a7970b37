//! Own coordinates on the earth, and the way from one such place to another.

use super::Crs;
use crate::base::{Problem, Result, Xy, ensure};
use proj4rs::Proj;
use serde::{Deserialize, Serialize};

/// A projection whose lengths are true to this share counts as true, as UTM does within its zone.
const TRUE_SCALE_WITHIN: f64 = 0.001;

/// Puts own coordinates on the earth: turned anticlockwise and moved to `origin`, they are those of `crs`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub crs: Crs,
    pub origin: Xy,
    pub rotation_deg: f64,
}

/// How far one unit along each axis leads on the ground, in metres east and north.
struct Axes {
    x_m: Xy,
    y_m: Xy,
}

impl Axes {
    /// Whether a plan in these coordinates is a map in metres.
    fn are_true_metres(&self) -> bool {
        let is_true = |share: f64| (share - 1.0).abs() <= TRUE_SCALE_WITHIN;
        is_true(self.x_m.length())
            && is_true(self.y_m.length())
            && self.x_m.dot(self.y_m).abs() <= TRUE_SCALE_WITHIN
            && self.x_m.cross(self.y_m) > 0.0
    }
}

impl Placement {
    pub const LON_LAT: Self = Self::of(Crs::LonLat);

    /// The system's own coordinates.
    pub const fn of(crs: Crs) -> Self {
        Self {
            crs,
            origin: Xy::ZERO,
            rotation_deg: 0.0,
        }
    }

    /// Metres from a reference point, which is given in `crs`. Where that system does not count true metres, a local
    /// one takes its place.
    pub fn about(crs: Crs, point: Xy) -> Result<Self> {
        if crs.is_geographic() {
            ensure!(
                point.x.abs() <= 200.0 && point.y.abs() < 90.0,
                "{}, {} is no longitude and latitude",
                point.x,
                point.y
            );
        }
        if matches!(crs, Crs::Lv95 | Crs::Lv03) {
            ensure!(
                Crs::swiss(point) == Some(crs),
                "{}, {} lies outside {crs}; give east first",
                point.x,
                point.y
            );
        }
        let shifted = Self {
            origin: point,
            ..Self::of(crs)
        };
        let place = shifted.lon_lat(Xy::ZERO)?;
        ensure!(
            place.x.abs() <= 180.0 && place.y.abs() < 90.0,
            "{}, {} lies outside {crs}",
            point.x,
            point.y
        );
        if shifted.counts_metres(Xy::ZERO) && shifted.north_deg(Xy::ZERO).abs() < 10.0 {
            return Ok(shifted);
        }
        Ok(Self::of(Crs::Local {
            lon_deg: place.x,
            lat_deg: place.y,
        }))
    }

    /// The system's own coordinates, with no shift or turn.
    pub fn plain(self) -> Self {
        Self::of(self.crs)
    }

    /// One of its own points, in WGS 84.
    pub fn lon_lat(self, p: Xy) -> Result<Xy> {
        Ok(Transform::new(self, Self::LON_LAT)?.apply(p))
    }

    /// None where the system does not reach.
    fn axes(self, p: Xy) -> Option<Axes> {
        let step = if self.crs.is_geographic() { 1e-4 } else { 10.0 };
        let transform = Transform::new(self, Self::LON_LAT).ok()?;
        let degree_m = metres_per_degree(transform.apply(p).y);
        let along = |axis: Xy| {
            let change_deg = transform.apply(p + axis * step) - transform.apply(p - axis * step);
            Xy::new(change_deg.x * degree_m.x, change_deg.y * degree_m.y) * (0.5 / step)
        };
        let axes = Axes {
            x_m: along(Xy::new(1.0, 0.0)),
            y_m: along(Xy::new(0.0, 1.0)),
        };
        (axes.x_m.is_finite() && axes.y_m.is_finite()).then_some(axes)
    }

    /// Whether its units are metres on the ground near `p`.
    pub fn counts_metres(self, p: Xy) -> bool {
        match self.crs {
            Crs::Lv95 | Crs::Lv03 | Crs::Local { .. } => true,
            crs if crs.is_geographic() => false,
            _ => self.axes(p).is_none_or(|axes| axes.are_true_metres()),
        }
    }

    /// Square metres on the ground per squared unit near `p`.
    pub fn area_scale(self, p: Xy) -> f64 {
        if self.counts_metres(p) {
            return 1.0;
        }
        self.axes(p)
            .map_or(f64::NAN, |axes| axes.x_m.cross(axes.y_m).abs())
    }

    /// The heading, in its own coordinates, that leads true north from `p`.
    pub fn north_deg(self, p: Xy) -> f64 {
        self.axes(p).map_or(self.rotation_deg, |axes| {
            (-axes.y_m.x).atan2(axes.x_m.x).to_degrees()
        })
    }
}

fn projection(crs: Crs) -> Result<Proj> {
    let swiss = |east: u32, north: u32| {
        format!(
            "+proj=somerc +lat_0=46.9524055555556 +lon_0=7.43958333333333 +k_0=1 +x_0={east} +y_0={north} \
             +ellps=bessel +towgs84=674.374,15.056,405.346,0,0,0,0 +units=m"
        )
    };
    let definition = match crs {
        Crs::Lv95 => swiss(2_600_000, 1_200_000),
        Crs::Lv03 => swiss(600_000, 200_000),
        Crs::Utm { zone, south } => format!(
            "+proj=utm +zone={zone} +datum=WGS84{}",
            if south { " +south" } else { "" }
        ),
        Crs::LonLat => "+proj=longlat +datum=WGS84".to_owned(),
        Crs::Local { lon_deg, lat_deg } => {
            format!("+proj=tmerc +lon_0={lon_deg} +lat_0={lat_deg} +k=1 +datum=WGS84")
        }
        Crs::Epsg(_) | Crs::Described(_) => crs
            .definition()
            .map_or_else(String::new, |own| own.proj.clone()),
    };
    Proj::from_proj_string(&definition)
        .map_err(|error| Problem::error(format!("{crs} is no usable system: {error}")))
}

/// One end of a transformation.
struct End {
    projection: Proj,
    /// What takes its coordinates to those that the projection expects.
    scale: f64,
}

impl End {
    fn of(crs: Crs) -> Result<Self> {
        Ok(Self {
            projection: projection(crs)?,
            scale: crs.radians_per_unit().unwrap_or(1.0),
        })
    }
}

/// Carries points from one placement to another.
pub struct Transform {
    from: Placement,
    to: Placement,
    /// None within one system.
    ends: Option<[End; 2]>,
}

impl Transform {
    pub fn new(from: Placement, to: Placement) -> Result<Self> {
        let ends = if from.crs == to.crs {
            None
        } else {
            Some([End::of(from.crs)?, End::of(to.crs)?])
        };
        Ok(Self { from, to, ends })
    }

    /// Not finite where either system does not reach.
    pub fn apply(&self, p: Xy) -> Xy {
        let mut p = p.rotated(self.from.rotation_deg) + self.from.origin;
        if let Some([from, to]) = &self.ends {
            let mut point = (p.x * from.scale, p.y * from.scale, 0.0);
            if !p.is_finite()
                || proj4rs::transform::transform(&from.projection, &to.projection, &mut point)
                    .is_err()
            {
                return Xy::new(f64::NAN, f64::NAN);
            }
            p = Xy::new(point.0 / to.scale, point.1 / to.scale);
        }
        (p - self.to.origin).rotated(-self.to.rotation_deg)
    }
}

/// The length of a degree of longitude (x) and of latitude (y) on the WGS 84 ellipsoid.
pub fn metres_per_degree(lat_deg: f64) -> Xy {
    const RADIUS_M: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
    let (sin, cos) = lat_deg.to_radians().sin_cos();
    let w = (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    Xy::new(cos / w, (1.0 - ECCENTRICITY_SQUARED) / w.powi(3)) * RADIUS_M.to_radians()
}
