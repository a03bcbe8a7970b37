//! Pieces of different flights that act as one, as in Barnes and Hut's method.
//!
//! All pieces of one source begin as one bundle. A bundle is halved for those groups of receivers that could tell its
//! pieces apart, and is heard whole by the others. The tree is never stored: only the bundles that are heard.

use crate::flight::Piece;
use rayon::prelude::*;

/// What the variance of each feature adds to the roughness.
const PER_OFFSET: f32 = 1.5;
const PER_HEIGHT: f32 = 0.5;
const PER_DIRECTION: f32 = 2.0;
const PER_BANK: f32 = 0.5;
const PER_LOUDNESS: f32 = 0.02;
/// Air absorbs the bands that carry far over about this distance, so a level bends more there than spreading says.
const ABSORBING_M: f32 = 8000.0;
/// Below this elevation, the ground's effect no longer changes with the height.
const GRAZING: f32 = 0.01;
/// No receiver counts as nearer.
const NEAREST_M: f32 = 20.0;
/// Bundles up to this roughness serve to estimate all sound at a group.
const ESTIMATING: f32 = 0.8;
/// Where the first halvings are chosen for.
const USUAL_DISTANCE_M: f32 = 3000.0;

type Vector = [f32; 3];

/// How rough a method lets its bundles be. The roughness estimates the share by which a bundle's sound could be off.
/// Most of those errors cancel, so these figures come from holding whole grids against single flights.
#[derive(Clone, Copy)]
pub struct Tolerance {
    /// A bundle that is less rough is heard whole.
    pub smooth: f32,
    /// One that is rougher never is.
    pub rough: f32,
    /// Between those, its roughness times its share of all sound at the receivers must stay below this.
    pub weighted: f32,
    /// What spread along the path counts, against spread across it.
    pub per_along: f32,
}

/// One piece of one flight, or the weighted mean of many. Each pair holds the value at its start and at its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strand {
    pub centre: Vector,
    pub direction: Vector,
    pub length_m: f32,
    /// Above the ground below.
    pub clearance_m: f32,
    pub bank_rad: [f32; 2],
    pub speed_m_s: [f32; 2],
    pub power: [f32; 2],
    /// The shares of the landing roll, for reverse thrust.
    pub reversing: [f32; 2],
    /// The natural logarithm of how much sound it gives off in a second.
    pub loudness: f32,
    /// The sound that it gives off in all: its flights, times its duration, times that.
    pub dose: f32,
}

/// Strands that are heard as one.
#[derive(Clone, Copy, Debug)]
pub struct Bundle {
    /// With the sum of their doses.
    pub mean: Strand,
    /// The length of an even line whose spread along the direction is theirs.
    pub joined_length_m: f32,
    /// How long all its flights take for it, at its mean loudness.
    pub seconds: f32,
}

/// The box around some receivers.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub centre: Vector,
    pub half_size: Vector,
}

/// A bundle that one group hears.
#[derive(Clone, Copy, Debug)]
pub struct Heard {
    pub bundle: u32,
    /// Roughly its share of all sound there.
    pub share: f32,
}

/// What each group hears of one source.
pub struct Cut {
    /// As the audience has named it.
    pub source: u8,
    pub bundles: Vec<Bundle>,
    /// For each group, by ascending bundle.
    pub heard: Vec<Vec<Heard>>,
}

/// The variances of some strands about their mean.
#[derive(Clone, Copy, Default)]
struct Spread {
    along_m2: f32,
    aside_m2: f32,
    up_m2: f32,
    length_m2: f32,
    heading_rad2: f32,
    climb_rad2: f32,
    bank_rad2: f32,
    loudness: f32,
}

/// What strands can be parted by.
#[derive(Clone, Copy)]
enum Feature {
    Along,
    Aside,
    Up,
    Length,
    Heading,
    Climb,
    Bank,
    Loudness,
}

/// Some strands, summed up.
struct Node {
    mean: Strand,
    aside: Vector,
    up: Vector,
    spread: Spread,
}

fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

impl Strand {
    /// The place and motion of a piece that `flights` fly, over ground of this height. `loudness` is as an energy.
    pub fn of(piece: &Piece, flights: f64, ground_m: f64, loudness: f64) -> Self {
        let single = |v: crate::base::Xyz| [v.x as f32, v.y as f32, v.z as f32];
        let centre = piece.at[0].lerp(piece.at[1], 0.5);
        Self {
            centre: single(centre),
            direction: single(piece.direction),
            length_m: piece.length_m() as f32,
            clearance_m: (centre.z - ground_m).max(0.0) as f32,
            speed_m_s: piece.speed_m_s.map(|speed_m_s| speed_m_s as f32),
            loudness: (loudness as f32).ln(),
            dose: (flights * piece.duration_s * loudness) as f32,
            ..Self::default()
        }
    }

    /// The place `along_m` ahead of its centre.
    pub fn at(&self, along_m: f32) -> Vector {
        [0, 1, 2].map(|axis| self.centre[axis] + along_m * self.direction[axis])
    }

    /// All that is averaged.
    fn numbers(&self) -> [f32; 17] {
        let Self {
            centre: [x, y, z],
            direction: [east, north, up],
            bank_rad,
            speed_m_s,
            power,
            reversing,
            ..
        } = *self;
        [
            x,
            y,
            z,
            east,
            north,
            up,
            self.length_m,
            self.clearance_m,
            bank_rad[0],
            bank_rad[1],
            speed_m_s[0],
            speed_m_s[1],
            power[0],
            power[1],
            reversing[0],
            reversing[1],
            self.loudness,
        ]
    }

    /// Each counts by its dose, so the sound of the mean is right to first order.
    fn mean_of(strands: &[Self]) -> Self {
        let mut sums = [0.0; 17];
        let mut dose = 0.0;
        for strand in strands {
            dose += f64::from(strand.dose);
            for (sum, number) in sums.iter_mut().zip(strand.numbers()) {
                *sum += f64::from(number) * f64::from(strand.dose);
            }
        }
        let [
            x,
            y,
            z,
            east,
            north,
            up,
            length_m,
            clearance_m,
            pairs @ ..,
            loudness,
        ] = sums.map(|sum| (sum / dose) as f32);
        let [bank_rad, speed_m_s, power, reversing] =
            [0, 2, 4, 6].map(|first| [pairs[first], pairs[first + 1]]);
        // Opposite directions cancel. Such a bundle is rough, and any direction serves to halve it.
        let direction = if east.hypot(north) < 0.05 {
            strands[0].direction
        } else {
            [east, north, up]
        };
        let norm = dot(direction, direction).sqrt();
        Self {
            centre: [x, y, z],
            direction: direction.map(|part| part / norm),
            length_m,
            clearance_m,
            bank_rad,
            speed_m_s,
            power,
            reversing,
            loudness,
            dose: dose as f32,
        }
    }
}

impl Group {
    /// From the box to a place.
    #[inline]
    pub fn distance_m(&self, p: Vector) -> f32 {
        let gaps = [0, 1, 2]
            .map(|axis| ((p[axis] - self.centre[axis]).abs() - self.half_size[axis]).max(0.0));
        dot(gaps, gaps).sqrt()
    }
}

/// How quickly a level can bend with the source's place, at this distance.
#[inline]
pub fn steepness_per_m(distance_m: f32) -> f32 {
    1.0 / distance_m + 1.0 / ABSORBING_M
}

impl Node {
    fn of(strands: &[Strand]) -> Self {
        let mean = if let [only] = strands {
            *only
        } else {
            Strand::mean_of(strands)
        };
        let [east, north, climb] = mean.direction;
        let level = east.hypot(north).max(1e-6);
        let mut node = Self {
            mean,
            aside: [north / level, -east / level, 0.0],
            up: [-climb * east / level, -climb * north / level, level],
            spread: Spread::default(),
        };
        let mut sums = [0.0_f64; 9];
        for strand in strands {
            let offset = minus(strand.centre, mean.centre);
            let swing = minus(strand.direction, mean.direction);
            let deviations = [
                dot(offset, mean.direction),
                dot(offset, node.aside),
                dot(offset, node.up),
                strand.length_m - mean.length_m,
                dot(swing, node.aside),
                dot(swing, mean.direction),
                dot(swing, node.up),
                (strand.bank_rad[0] + strand.bank_rad[1] - mean.bank_rad[0] - mean.bank_rad[1])
                    / 2.0,
                strand.loudness - mean.loudness,
            ];
            for (sum, deviation) in sums.iter_mut().zip(deviations) {
                *sum += f64::from(deviation * deviation) * f64::from(strand.dose);
            }
        }
        let [
            along_m2,
            aside_m2,
            up_m2,
            length_m2,
            sideways,
            backwards,
            climb_rad2,
            bank_rad2,
            loudness,
        ] = sums.map(|sum| (sum / f64::from(mean.dose)) as f32);
        node.spread = Spread {
            along_m2,
            aside_m2,
            up_m2,
            length_m2,
            heading_rad2: sideways + backwards,
            climb_rad2,
            bank_rad2,
            loudness,
        };
        node
    }

    fn bundle(&self) -> Bundle {
        let Spread {
            along_m2,
            length_m2,
            ..
        } = self.spread;
        Bundle {
            mean: self.mean,
            seconds: self.mean.dose / self.mean.loudness.exp(),
            joined_length_m: (12.0 * along_m2 + length_m2 + self.mean.length_m.powi(2)).sqrt(),
        }
    }

    /// What each feature adds to the roughness at a distance.
    #[inline]
    fn roughness(&self, distance_m: f32, per_along: f32) -> [(Feature, f32); 8] {
        let spread = &self.spread;
        let per_m2 = PER_OFFSET * steepness_per_m(distance_m).powi(2);
        let height_m2 = self.mean.clearance_m.powi(2) + (GRAZING * distance_m).powi(2) + 25.0;
        let per_up_m2 = per_m2 + PER_HEIGHT / height_m2;
        // A change of direction also moves the ends.
        let lever_m2 = self.mean.length_m.powi(2) / 12.0;
        [
            (Feature::Along, per_along * per_m2 * spread.along_m2),
            (Feature::Aside, per_m2 * spread.aside_m2),
            (Feature::Up, per_up_m2 * spread.up_m2),
            (Feature::Length, per_along * per_m2 * spread.length_m2 / 4.0),
            (
                Feature::Heading,
                (PER_DIRECTION + per_m2 * lever_m2) * spread.heading_rad2,
            ),
            (
                Feature::Climb,
                (PER_DIRECTION + per_up_m2 * lever_m2) * spread.climb_rad2,
            ),
            (Feature::Bank, PER_BANK * spread.bank_rad2),
            (Feature::Loudness, PER_LOUDNESS * spread.loudness),
        ]
    }

    /// Positive for the strands of one half.
    fn side_of(&self, strand: &Strand, feature: Feature) -> f32 {
        let mean = &self.mean;
        let offset = minus(strand.centre, mean.centre);
        match feature {
            Feature::Along => dot(offset, mean.direction),
            Feature::Aside => dot(offset, self.aside),
            Feature::Up => dot(offset, self.up),
            Feature::Length => strand.length_m - mean.length_m,
            Feature::Heading if self.spread.heading_rad2 > 1.0 => {
                dot(strand.direction, mean.direction)
            }
            Feature::Heading => dot(strand.direction, self.aside),
            Feature::Climb => dot(strand.direction, self.up),
            Feature::Bank => {
                strand.bank_rad[0] + strand.bank_rad[1] - mean.bank_rad[0] - mean.bank_rad[1]
            }
            Feature::Loudness => strand.loudness - mean.loudness,
        }
    }

    /// Orders the strands into two halves by their roughest feature, and returns where the second begins.
    fn halve(&self, strands: &mut [Strand], distance_m: f32, per_along: f32) -> usize {
        let roughest = self
            .roughness(distance_m, per_along)
            .into_iter()
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let (feature, _) = roughest.expect("there are features");
        let mut first_half = 0;
        for n in 0..strands.len() {
            if self.side_of(&strands[n], feature) <= 0.0 {
                strands.swap(first_half, n);
                first_half += 1;
            }
        }
        if first_half == 0 || first_half == strands.len() {
            strands.len() / 2
        } else {
            first_half
        }
    }

    /// From its nearest strand to the nearest receiver of a group, about.
    #[inline]
    fn distance_m(&self, group: &Group, half_length_m: f32, width_m: f32) -> f32 {
        let along_m = dot(minus(group.centre, self.mean.centre), self.mean.direction);
        let nearest = self.mean.at(along_m.clamp(-half_length_m, half_length_m));
        (group.distance_m(nearest) - width_m)
            .max(0.6 * self.mean.clearance_m)
            .max(NEAREST_M)
    }

    /// Roughly what arrives at a distance: with spreading, air, and the ground's loss at grazing angles.
    #[inline]
    fn sound(&self, distance_m: f32, half_length_m: f32) -> f32 {
        let clearance_m = self.mean.clearance_m;
        let over_ground = 0.12 + clearance_m / (clearance_m + 0.06 * distance_m);
        let in_air = (1.0 + distance_m / 5000.0).powi(3);
        self.mean.dose * over_ground / (distance_m * (distance_m + 0.5 * half_length_m) * in_air)
    }
}

/// One walk down the tree of one source.
struct Walk<'a> {
    groups: &'a [Group],
    tolerance: Tolerance,
    /// All sound at each group. None while that is being estimated, from the coarsest bundles that are allowed.
    totals: Option<&'a [f32]>,
    estimates: Vec<f32>,
    cut: Cut,
}

impl<'a> Walk<'a> {
    fn over(
        strands: &mut [Strand],
        source: u8,
        groups: &'a [Group],
        tolerance: Tolerance,
        totals: Option<&'a [f32]>,
    ) -> Self {
        let cut = Cut {
            source,
            bundles: Vec::new(),
            heard: vec![Vec::new(); groups.len()],
        };
        let mut walk = Self {
            groups,
            tolerance,
            totals,
            estimates: vec![0.0; groups.len()],
            cut,
        };
        let all: Vec<u32> = (0..groups.len() as u32).collect();
        // A list, since a lopsided tree could be too deep for calls.
        let mut open = vec![(strands, std::rc::Rc::new(all))];
        while let Some((strands, listeners)) = open.pop() {
            let node = Node::of(strands);
            let (unserved, distance_m) = walk.serve(&node, &listeners, strands.len() == 1);
            if !unserved.is_empty() {
                let middle = node.halve(strands, distance_m, tolerance.per_along);
                let (first, second) = strands.split_at_mut(middle);
                let unserved = std::rc::Rc::new(unserved);
                open.extend([(first, unserved.clone()), (second, unserved)]);
            }
        }
        walk
    }

    /// Gives the node to each listener that may hear it whole. Returns the others, and the distance to halve it for.
    fn serve(&mut self, node: &Node, listeners: &[u32], is_single: bool) -> (Vec<u32>, f32) {
        let Tolerance {
            smooth,
            rough,
            weighted,
            per_along,
        } = self.tolerance;
        let bundle = node.bundle();
        let half_length_m = bundle.joined_length_m / 2.0;
        let width_m = (node.spread.aside_m2 + node.spread.up_m2).sqrt();
        let number = self.cut.bundles.len() as u32;
        let mut unserved = Vec::with_capacity(listeners.len());
        let mut nearness = 0.0;
        for &listener in listeners {
            let index = listener as usize;
            let group = &self.groups[index];
            let distance_m = node.distance_m(group, half_length_m, width_m);
            let roughness: f32 = node
                .roughness(distance_m, per_along)
                .iter()
                .map(|(_, own)| own)
                .sum();
            let share = self.totals.map_or(0.0, |totals| {
                node.sound(distance_m, half_length_m) / totals[index]
            });
            let is_whole = match self.totals {
                Some(_) => {
                    roughness < smooth || (roughness < rough && roughness * share < weighted)
                }
                None => roughness < ESTIMATING,
            };
            if !is_whole && !is_single {
                unserved.push(listener);
                nearness += 1.0 / distance_m;
            } else if self.totals.is_some() {
                self.cut.heard[index].push(Heard {
                    bundle: number,
                    share,
                });
            } else {
                // The group's quietest receiver must be served too.
                let farther_m =
                    distance_m + width_m + 0.7 * (group.half_size[0] + group.half_size[1]);
                self.estimates[index] += node.sound(farther_m, half_length_m);
            }
        }
        if self.totals.is_some() && unserved.len() < listeners.len() {
            self.cut.bundles.push(bundle);
        }
        let distance_m = (unserved.len() as f32 / nearness).min(USUAL_DISTANCE_M);
        (unserved, distance_m)
    }
}

/// The bundles that each group hears, for the strands of each source.
pub fn cuts(sources: &mut [(u8, Vec<Strand>)], groups: &[Group], tolerance: Tolerance) -> Vec<Cut> {
    let estimates: Vec<Vec<f32>> = sources
        .par_iter_mut()
        .with_max_len(1)
        .map(|(source, strands)| Walk::over(strands, *source, groups, tolerance, None).estimates)
        .collect();
    let totals: Vec<f32> = (0..groups.len())
        .map(|group| estimates.iter().map(|own| own[group]).sum())
        .collect();
    sources
        .par_iter_mut()
        .with_max_len(1)
        .map(|(source, strands)| Walk::over(strands, *source, groups, tolerance, Some(&totals)).cut)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::State;

    /// A level line of strands from x = −10 km to 10 km.
    fn line(y_m: f32, height_m: f64) -> impl Iterator<Item = Strand> {
        let strand = Strand::of(
            &Piece::overflight(100.0, height_m, 80.0, State::CLIMB, None),
            1.0,
            0.0,
            1.0,
        );
        (-50..50).map(move |n| Strand {
            centre: [200.0 * n as f32 + 100.0, y_m, strand.centre[2]],
            ..strand
        })
    }

    #[test]
    fn every_group_hears_the_whole_dose_and_a_far_one_in_fewer_bundles() {
        let mut random = fastrand::Rng::with_seed(1);
        let strands: Vec<Strand> = (0..400)
            .flat_map(|_| line(600.0 * random.f32(), 500.0 + 200.0 * random.f64()))
            .collect();
        let group = |y_m: f32| Group {
            centre: [0.0, y_m, 0.0],
            half_size: [0.0; 3],
        };
        let cut = cuts(
            &mut [(0, strands)],
            &[group(0.0), group(15_000.0)],
            Tolerance {
                smooth: 0.003,
                rough: 0.12,
                weighted: 1.2e-5,
                per_along: 0.1,
            },
        )
        .remove(0);
        for heard in &cut.heard {
            let dose: f32 = heard
                .iter()
                .map(|own| cut.bundles[own.bundle as usize].mean.dose)
                .sum();
            // Each of the 400 flights takes 250 s.
            crate::base::assert_close(dose.into(), 100_000.0, 1.0);
        }
        assert!(cut.heard[0].len() < 4000 && 2 * cut.heard[1].len() < cut.heard[0].len());
    }
}
