//! The slope and hardness of the ground around one receiver.
//!
//! A grazing ray reflects off a strip of ground about a kilometre long. So both are means over that reach, by
//! direction, and never the values of the receiver's own cell.

use crate::base::Xy;
use crate::study::{GRASS_KPA_S_M2, Surface};
use std::sync::LazyLock;

const RAYS: usize = 16;
const RANGES_M: [f64; 8] = [20.0, 70.0, 140.0, 240.0, 380.0, 560.0, 780.0, 1000.0];
/// Nearer than this, a source sees less and less of the slope, and of the hardness in its own direction.
pub const REACH_M: f64 = 1000.0;

static DIRECTIONS: LazyLock<[Xy; RAYS]> =
    LazyLock::new(|| std::array::from_fn(|ray| Xy::from_heading(360.0 * ray as f64 / RAYS as f64)));

/// A quantity around the compass, as its mean and its first harmonic.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ByDirection {
    pub mean: f64,
    pub east: f64,
    pub north: f64,
}

/// What the ground term needs to know of the terrain around one receiver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surroundings {
    /// Metres of rise per metre, away from the receiver.
    pub slope: ByDirection,
    /// 0 for the softest ground in reach, and 1 for the hardest.
    pub hardness: ByDirection,
    pub softest_kpa_s_m2: f32,
    pub hardest_kpa_s_m2: f32,
}

/// The ground between a receiver and one source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Foreground {
    /// Metres of rise per metre, toward the source.
    pub slope: f64,
    pub hard_share: f64,
}

impl ByDirection {
    fn of(values: [f64; RAYS]) -> Self {
        let mut sum = Self::default();
        for (value, direction) in values.into_iter().zip(*DIRECTIONS) {
            let share = value / RAYS as f64;
            sum.mean += share;
            sum.east += 2.0 * share * direction.x;
            sum.north += 2.0 * share * direction.y;
        }
        sum
    }

    fn harmonic(self, toward: Xy) -> f64 {
        self.east * toward.x + self.north * toward.y
    }
}

impl Surroundings {
    /// Without `heights` the ground is level, and without `cover` it is grass.
    pub fn of(receiver: Xy, heights: Option<&Surface>, cover: Option<&Surface>) -> Self {
        let mut surroundings = Self {
            slope: ByDirection::default(),
            hardness: ByDirection::default(),
            softest_kpa_s_m2: GRASS_KPA_S_M2,
            hardest_kpa_s_m2: GRASS_KPA_S_M2,
        };
        if let Some(surface) = heights {
            surroundings.slope =
                ByDirection::of(DIRECTIONS.map(|direction| slope(surface, receiver, direction)));
        }
        if let Some(surface) = cover {
            surroundings.survey_cover(surface, receiver);
        }
        surroundings
    }

    fn survey_cover(&mut self, surface: &Surface, receiver: Xy) {
        let rays = DIRECTIONS.map(|direction| {
            let nodes = indices_along(surface, receiver, direction)
                .map(|index| surface.lattice.nearest_to_index(index));
            nodes.map(|node| surface.flow_resistivity_kpa_s_m2[node])
        });
        let samples = rays.as_flattened();
        self.softest_kpa_s_m2 = samples.iter().copied().fold(f32::INFINITY, f32::min);
        self.hardest_kpa_s_m2 = samples.iter().copied().fold(0.0, f32::max);
        if !self.is_mixed() {
            return;
        }
        let softest = f64::from(self.softest_kpa_s_m2);
        let full_scale = (f64::from(self.hardest_kpa_s_m2) / softest).ln();
        self.hardness = ByDirection::of(rays.map(|ray| {
            // One logarithm of the product serves for the sum of eight.
            let product: f64 = ray
                .into_iter()
                .map(|sigma| f64::from(sigma) / softest)
                .product();
            product.ln() / (RANGES_M.len() as f64 * full_scale)
        }));
    }

    /// Whether more than one kind of ground lies in reach.
    pub fn is_mixed(&self) -> bool {
        self.softest_kpa_s_m2 < self.hardest_kpa_s_m2
    }

    /// The ground toward a source at this horizontal offset from the receiver.
    pub fn toward(&self, offset_m: Xy) -> Foreground {
        let toward = offset_m * (1.0 / offset_m.length().max(REACH_M));
        Foreground {
            slope: self.slope.mean * toward.length() + self.slope.harmonic(toward),
            hard_share: (self.hardness.mean + self.hardness.harmonic(toward)).clamp(0.0, 1.0),
        }
    }
}

/// Where the samples of one ray lie among the nodes.
#[inline]
fn indices_along(surface: &Surface, receiver: Xy, direction: Xy) -> [Xy; RANGES_M.len()] {
    let start = surface.lattice.index(receiver);
    let whole = surface.lattice.index(receiver + direction * REACH_M) - start;
    RANGES_M.map(|range_m| start + whole * (range_m / REACH_M))
}

/// The slope of the least-squares line through the heights along one ray.
fn slope(surface: &Surface, receiver: Xy, direction: Xy) -> f64 {
    let middle_m = RANGES_M.iter().sum::<f64>() / RANGES_M.len() as f64;
    let mut covariance = 0.0;
    let mut variance = 0.0;
    for (range_m, index) in RANGES_M
        .into_iter()
        .zip(indices_along(surface, receiver, direction))
    {
        covariance +=
            (range_m - middle_m) * surface.lattice.bilinear_at_index(&surface.heights_m, index);
        variance += (range_m - middle_m).powi(2);
    }
    covariance / variance
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Bounds, assert_close};
    use crate::grid::Lattice;
    use crate::study::HARD_KPA_S_M2;

    fn surface(height_m: impl Fn(Xy) -> f64, is_hard: impl Fn(Xy) -> bool) -> Surface {
        let lattice =
            Lattice::covering(Bounds::at(Xy::ZERO, Xy::ZERO).grown(1500.0), 10.0).unwrap();
        let mut surface = Surface::flat(lattice);
        for n in 0..lattice.len() {
            surface.heights_m[n] = height_m(lattice.position(n)) as f32;
            if is_hard(lattice.position(n)) {
                surface.flow_resistivity_kpa_s_m2[n] = HARD_KPA_S_M2;
            }
        }
        surface
    }

    #[test]
    fn a_plane_gives_its_own_slope_and_fades_to_level_near_the_receiver() {
        let plane = surface(|p| 0.03 * p.x - 0.04 * p.y, |_| false);
        let around = Surroundings::of(Xy::ZERO, Some(&plane), Some(&plane));
        assert_close(around.toward(Xy::new(5000.0, 0.0)).slope, 0.03, 1e-6);
        assert_close(around.toward(Xy::new(-3000.0, 4000.0)).slope, -0.05, 1e-6);
        assert_close(around.toward(Xy::new(250.0, 0.0)).slope, 0.0075, 1e-6);
        assert!(!around.is_mixed());
    }

    #[test]
    fn a_shore_is_hard_toward_the_water_and_soft_toward_the_land() {
        // Seven rays lie wholly over the water, and the two along the shore over the land.
        let shore = surface(|_| 0.0, |p| p.x > 1.0);
        let around = Surroundings::of(Xy::ZERO, None, Some(&shore));
        assert_close(
            around.toward(Xy::new(0.0, 2000.0)).hard_share,
            7.0 / 16.0,
            1e-9,
        );
        assert_eq!(around.toward(Xy::new(2000.0, 0.0)).hard_share, 1.0);
        assert_eq!(around.toward(Xy::new(-2000.0, 0.0)).hard_share, 0.0);
    }
}
