//! Which runway a recorded flight has used, and where runways lie that the airport does not know.

use super::track::RunwayAhead;
use super::{Fix, Recording};
use crate::base::{Xy, median, quantile, turn_deg};
use crate::study::{Procedure, Runway, Strip};

/// An approach crosses the threshold at this height.
const LOW_M: f64 = 15.0;
const HEADING_OVER_M: f64 = 1200.0;
/// A flight that is first seen farther from a runway's end could have come from any.
const FARTHEST_BEYOND_M: f64 = 9000.0;
const BESIDE_M: f64 = 150.0;

/// The end of a flight that lies toward its runway, seen outward.
#[derive(Clone, Copy)]
pub struct InnerEnd {
    /// Where it is first clear of the ground.
    at: Xy,
    /// Above the ground there.
    pub height_m: f64,
    outward: Xy,
    lands: bool,
}

/// One of the two ends of one of the airport's runways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunwayEnd {
    pub runway: usize,
    pub end: usize,
}

impl RunwayEnd {
    pub fn ahead(self, runways: &[Runway]) -> RunwayAhead {
        let runway = &runways[self.runway];
        RunwayAhead {
            strip: runway.ends()[self.end].1,
            displaced_m: runway.displaced_m[self.end],
        }
    }
}

impl InnerEnd {
    /// The start of a departure, or the end of an approach. None if the flight is too short to have a direction.
    pub fn of(
        recording: &Recording,
        procedure: Procedure,
        ground_m: &dyn Fn(Xy) -> f64,
    ) -> Option<Self> {
        let lands = procedure == Procedure::Approach;
        let fixes = &recording.fixes;
        let outward = |n: usize| &fixes[if lands { fixes.len() - 1 - n } else { n }];
        let above_m = |fix: &Fix| {
            if fix.on_ground {
                0.0
            } else {
                fix.height_m - ground_m(fix.at)
            }
        };
        let first = (0..fixes.len()).find(|n| above_m(outward(*n)) >= LOW_M)?;
        let airborne = outward(first);
        // A roll shows the direction best, since a small aircraft may turn as soon as it is in the air.
        let start = outward(0);
        let way = if start.at.distance(airborne.at) >= HEADING_OVER_M / 2.0 {
            airborne.at - start.at
        } else {
            let further = (first..fixes.len())
                .map(outward)
                .find(|fix| fix.at.distance(start.at) >= HEADING_OVER_M)?;
            further.at - start.at
        };
        Some(Self {
            at: airborne.at,
            height_m: above_m(airborne),
            outward: way.unit(),
            lands,
        })
    }

    /// How far it lies beside a runway that leads outward along `strip`, as a share of what is allowed.
    fn misfit(&self, strip: Strip) -> Option<f64> {
        let offset = strip.offset(self.at);
        let along_m = offset.x + strip.length_m / 2.0;
        let beyond_m = (along_m - strip.length_m).max(0.0);
        let askew_deg = turn_deg(strip.heading_deg, self.outward.heading_deg()).abs();
        let misfit = offset.y.abs() / (BESIDE_M + 0.15 * beyond_m);
        let fits = along_m > 0.0
            && beyond_m < FARTHEST_BEYOND_M
            && askew_deg < 25.0 + beyond_m / 200.0
            && self.height_m < 250.0 + 0.2 * along_m
            && misfit < 1.0;
        fits.then_some(misfit)
    }

    /// The runway end that the flight starts from or lands on.
    pub fn runway_end(&self, runways: &[Runway]) -> Option<RunwayEnd> {
        let ends =
            (0..runways.len()).flat_map(|runway| [0, 1].map(|end| RunwayEnd { runway, end }));
        let misfits = ends.filter_map(|end| {
            let strip = end.ahead(runways).strip;
            Some((
                end,
                self.misfit(if self.lands { strip.reversed() } else { strip })?,
            ))
        });
        misfits
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(end, _)| end)
    }

    /// A runway of a usual length that it could have used, in its direction of flight.
    pub fn likely_strip(&self) -> Strip {
        const LENGTH_M: f64 = 3000.0;
        /// A departure is low this far before the runway ends.
        const SPARE_M: f64 = 800.0;
        let (gradient, spare_m) = if self.lands {
            (0.052, 0.0)
        } else {
            (0.12, SPARE_M)
        };
        let outer_end = self.at + self.outward * (spare_m - (self.height_m - LOW_M) / gradient);
        let inner_end = outer_end - self.outward * LENGTH_M;
        Strip::PLACEHOLDER.with_ends(if self.lands {
            [outer_end, inner_end]
        } else {
            [inner_end, outer_end]
        })
    }
}

/// The runway that a flight has likely used. None if it was not seen near the ground.
pub fn runway_under(recording: &Recording, ground_m: &dyn Fn(Xy) -> f64) -> Option<Strip> {
    const HIGHEST_FIRST_M: f64 = 150.0;
    let end = InnerEnd::of(recording, recording.procedure?, ground_m)?;
    (end.height_m <= HIGHEST_FIRST_M).then(|| end.likely_strip())
}

fn is_in_line(a: &Strip, b: &Strip) -> bool {
    let offset = a.offset(b.centre);
    let turn = (b.heading_deg - a.heading_deg).to_radians();
    offset.y.abs() < BESIDE_M && offset.x.abs() < 1.5 * a.length_m && turn.sin().abs() < 0.12
}

/// One strip for guesses that are in line with each other.
fn combined(guesses: &[Strip]) -> Strip {
    let first = guesses[0];
    let askew_deg =
        |own: &Strip| (own.heading_deg - first.heading_deg + 90.0).rem_euclid(180.0) - 90.0;
    let turned = Strip {
        heading_deg: first.heading_deg + median(guesses.iter().map(askew_deg)).unwrap_or(0.0),
        ..first
    };
    let aside_m = median(guesses.iter().map(|own| turned.offset(own.centre).y)).unwrap_or(0.0);
    let mut along_m: Vec<f64> = guesses
        .iter()
        .map(|own| turned.offset(own.centre).x)
        .collect();
    along_m.sort_by(f64::total_cmp);
    let ahead = Xy::from_heading(turned.heading_deg);
    let place = |along_m: f64| first.centre + ahead * along_m + ahead.right() * aside_m;
    let half_m = first.length_m / 2.0;
    first.with_ends([
        place(quantile(&along_m, 0.2) - half_m),
        place(quantile(&along_m, 0.8) + half_m),
    ])
}

/// The runways that these flights' ends point to, each with the number of its flights, the busiest first.
pub fn guess_runways(ends: &[InnerEnd]) -> Vec<(Strip, usize)> {
    // The lowest ends give the best guesses, and so begin the groups.
    let mut ends = ends.to_vec();
    ends.sort_by(|a, b| a.height_m.total_cmp(&b.height_m));
    let mut groups: Vec<Vec<Strip>> = Vec::new();
    for guess in ends.iter().map(InnerEnd::likely_strip) {
        match groups
            .iter_mut()
            .find(|group| is_in_line(&group[0], &guess))
        {
            Some(group) => group.push(guess),
            None => groups.push(vec![guess]),
        }
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
        .iter()
        .map(|group| (combined(group), group.len()))
        .collect()
}

/// Gives runways that have the same names the letters L, C and R, or numbers where there are more than three.
pub fn tell_apart(runways: &mut [Runway]) {
    let before = runways.to_vec();
    for (n, runway) in runways.iter_mut().enumerate() {
        let is_namesake =
            |other: &usize| before[*other].end_names.contains(&before[n].end_names[0]);
        let namesakes: Vec<usize> = (0..before.len()).filter(is_namesake).collect();
        if namesakes.len() == 1 {
            continue;
        }
        for (end, (_, strip)) in before[n].ends().into_iter().enumerate() {
            let is_left =
                |other: &&usize| **other != n && strip.offset(before[**other].strip.centre).y < 0.0;
            let rank = namesakes.iter().filter(is_left).count();
            runway.end_names[end] += &match (namesakes.len(), rank) {
                (2 | 3, 0) => "L".to_owned(),
                (3, 1) => "C".to_owned(),
                (2 | 3, _) => "R".to_owned(),
                _ => format!("-{}", rank + 1),
            };
        }
    }
}
