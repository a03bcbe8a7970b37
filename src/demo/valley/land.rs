//! The valley's relief and lake, grown from a seed.

use crate::base::{Bounds, Xy, distance_to_segment, lerp};
use crate::grid::{Grid, Lattice};
use crate::study::{GRASS_KPA_S_M2, HARD_KPA_S_M2, Surface};

const HALF_SIZE_M: Xy = Xy::new(36_000.0, 30_000.0);
const MESH_M: f64 = 125.0;
/// The valleys' floors, which the routes follow.
const VALLEYS: [&[Xy]; 3] = [
    &[
        Xy::new(-36_000.0, -29_000.0),
        Xy::new(-15_000.0, -7500.0),
        Xy::new(-7000.0, -300.0),
        Xy::new(8000.0, -800.0),
        Xy::new(36_000.0, -600.0),
    ],
    &[
        Xy::new(0.0, 1000.0),
        Xy::new(-11_000.0, 13_500.0),
        Xy::new(-27_000.0, 30_000.0),
    ],
    &[
        Xy::new(0.0, 0.0),
        Xy::new(3500.0, -7000.0),
        Xy::new(9000.0, -6000.0),
        Xy::new(16_000.0, -1500.0),
    ],
];
/// The lake winds along this line.
const LAKE: [Xy; 4] = [
    Xy::new(-4200.0, -5200.0),
    Xy::new(-3000.0, -8200.0),
    Xy::new(-4600.0, -11_500.0),
    Xy::new(-3400.0, -15_000.0),
];
const LAKE_HALF_WIDTH_M: f64 = 1000.0;

/// A smooth field of random values from −1 to 1, which is the same on every machine.
#[derive(Clone, Copy)]
pub struct Field {
    pub seed: u64,
}

/// From 0 at `from` to 1 at `to`, level at both ends.
fn eased(from: f64, to: f64, x: f64) -> f64 {
    let way = ((x - from) / (to - from)).clamp(0.0, 1.0);
    way * way * (3.0 - 2.0 * way)
}

fn distance_m(line: &[Xy], p: Xy) -> f64 {
    let sides = line
        .windows(2)
        .map(|side| distance_to_segment(p, side[0], side[1]));
    sides.fold(f64::INFINITY, f64::min)
}

impl Field {
    /// Another field, which has nothing in common with this one.
    fn other(self, number: u64) -> Self {
        Self {
            seed: self
                .seed
                .wrapping_add(number)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15),
        }
    }

    /// The slope at a corner of the unit squares.
    fn slope(self, corner: Xy) -> Xy {
        let cell = (corner.x as i64 as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9)
            ^ (corner.y as i64 as u64).wrapping_mul(0x94d0_49bb_1331_11eb);
        let mixed = (self.seed ^ cell ^ (cell >> 29)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        let share = |bits: u64| f64::from(bits as u16) / 32_768.0 - 1.0;
        Xy::new(share(mixed >> 48), share(mixed >> 32))
    }

    /// Gradient noise, whose bumps are about `size_m` apart.
    pub fn at(self, p: Xy, size_m: f64) -> f64 {
        let p = p * (1.0 / size_m);
        let corner = Xy::new(p.x.floor(), p.y.floor());
        let within = p - corner;
        let rise = |x: f64, y: f64| {
            self.slope(corner + Xy::new(x, y))
                .dot(within - Xy::new(x, y))
        };
        let across = eased(0.0, 1.0, within.x);
        let south = lerp(rise(0.0, 0.0), rise(1.0, 0.0), across);
        let north = lerp(rise(0.0, 1.0), rise(1.0, 1.0), across);
        (2.0 * lerp(south, north, eased(0.0, 1.0, within.y))).clamp(-1.0, 1.0)
    }

    /// From 0 to 1, with sharp crests. Spurs grow on the high ground alone, as erosion leaves them.
    fn ridges(self, p: Xy) -> f64 {
        let mut height = 0.0;
        let mut weight = 0.62;
        let mut p = p;
        for (octave, size_m) in (0..).zip([11_000.0, 5200.0, 2400.0, 1100.0, 520.0]) {
            // Each octave is turned, so that no crest follows the lattice.
            p = Xy::new(0.8 * p.x - 0.6 * p.y, 0.6 * p.x + 0.8 * p.y);
            let crest = (1.0 - self.other(octave).at(p, size_m).abs()).powi(2);
            height += weight * crest;
            weight *= 0.26 + 0.26 * crest;
        }
        height
    }

    /// `p` moved a little, so that valleys wind.
    fn warped(self, p: Xy) -> Xy {
        p + Xy::new(self.other(10).at(p, 6000.0), self.other(11).at(p, 6000.0)) * 900.0
    }

    /// How far `p` lies from the lake's shore; negative on the water.
    pub fn shore_distance_m(self, p: Xy) -> f64 {
        let from_axis_m = distance_m(&LAKE, p) - LAKE_HALF_WIDTH_M;
        if from_axis_m > 6000.0 {
            return from_axis_m;
        }
        let bays_m = 620.0 * self.other(20).at(p, 2600.0) + 200.0 * self.other(21).at(p, 800.0);
        from_axis_m + bays_m * eased(6000.0, 2000.0, from_axis_m)
    }

    /// Above the ARP.
    fn height_m(self, p: Xy) -> f64 {
        let warped = self.warped(p);
        let from_floor_m = VALLEYS
            .iter()
            .map(|valley| distance_m(valley, warped))
            .fold(f64::INFINITY, f64::min);
        let mountains_m = (60.0 + 760.0 * self.ridges(warped)) * eased(900.0, 7500.0, from_floor_m);
        let hills_m = 70.0 * self.other(30).ridges(p * 2.3);
        // The airport and the lake lie on level ground.
        let openness =
            eased(3200.0, 9500.0, p.length()) * eased(0.0, 3000.0, self.shore_distance_m(p));
        (mountains_m + hills_m) * openness
    }

    /// Heights to the decimetre, with hard ground on the lake.
    pub fn surface(self) -> Surface {
        let bounds = Bounds {
            min: HALF_SIZE_M * -1.0,
            max: HALF_SIZE_M,
        };
        let lattice = Lattice::covering(bounds, MESH_M).expect("a sane lattice");
        let heights = Grid::from_fn(lattice, |p| {
            ((10.0 * self.height_m(p)).round() / 10.0) as f32
        });
        let ground = Grid::from_fn(lattice, |p| {
            if self.shore_distance_m(p) < 0.0 {
                HARD_KPA_S_M2
            } else {
                GRASS_KPA_S_M2
            }
        });
        Surface {
            lattice,
            heights_m: heights.values,
            flow_resistivity_kpa_s_m2: ground.values,
        }
    }
}
