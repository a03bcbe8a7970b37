//! Proposes detours: at first anywhere, and then near those that have done well. The same seed proposes the same.

use crate::base::lerp;
use crate::flight::detour::{Detour, Via};

/// A detour whose value is roughly known.
#[derive(Clone, Copy)]
pub(super) struct Tried {
    pub detour: Detour,
    pub length_m: f64,
    pub value: f64,
    /// Whether it has been computed in full.
    pub is_confirmed: bool,
}

/// All that were tried and allowed.
pub(super) struct Evolution {
    random: fastrand::Rng,
    /// About how far aside a detour can go within its length, as `Via` counts.
    reach: f64,
    pub tried: Vec<Tried>,
}

/// The places of those that no other beats in both length and value, the shortest first.
pub(super) fn unbeaten(points: &[(f64, f64)]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|a, b| {
        points[*a]
            .0
            .total_cmp(&points[*b].0)
            .then(points[*a].1.total_cmp(&points[*b].1))
    });
    let mut front: Vec<usize> = Vec::new();
    for n in order {
        if front
            .last()
            .is_none_or(|last| points[n].1 < points[*last].1)
        {
            front.push(n);
        }
    }
    front
}

impl Evolution {
    /// `longer` is the length that may be added, as `Via` counts.
    pub fn new(seed: u64, longer: f64) -> Self {
        Self {
            random: fastrand::Rng::with_seed(seed),
            reach: (longer / 2.0).sqrt().clamp(0.04, 0.6),
            tried: Vec::new(),
        }
    }

    /// From −1 to 1, and mostly small.
    fn scatter(&mut self) -> f64 {
        self.random.f64() - self.random.f64()
    }

    /// Any detour. Most act near the runway, where flights are loud.
    pub fn anywhere(&mut self) -> Detour {
        let first = lerp(0.05, 0.7, self.random.f64().powi(2));
        let second = lerp(first + 0.08, 0.92, self.random.f64().powf(1.5));
        let aside = self.reach * (2.0 * self.random.f64() - 1.0);
        // Most go round one side, and some go first to one and then to the other.
        let then_aside = aside * self.random.f64() + 0.6 * self.reach * self.scatter();
        Detour {
            straight_on: if self.random.bool() {
                0.0
            } else {
                0.7 * first * self.random.f64()
            },
            via: [
                Via {
                    along: first,
                    aside,
                },
                Via {
                    along: second,
                    aside: then_aside,
                },
            ],
            straight_in: 0.5 * (1.0 - second) * self.random.f64().powi(3),
            widening: self.random.f64().powi(3),
        }
    }

    /// One near `parent`. `boldness` is from 0 to 1.
    pub fn near(&mut self, parent: Detour, boldness: f64) -> Detour {
        let size = boldness * lerp(0.15, 1.0, self.random.f64().powi(2));
        let reach = self.reach;
        let mut moved = |value: f64, scale: f64| {
            if self.random.f64() < 0.6 {
                value + size * scale * self.scatter()
            } else {
                value
            }
        };
        let [first, second] = parent.via;
        let along = moved(first.along, 0.3).clamp(0.01, 0.9);
        Detour {
            straight_on: moved(parent.straight_on, 0.15).clamp(0.0, along),
            via: [
                Via {
                    along,
                    aside: moved(first.aside, reach),
                },
                Via {
                    along: moved(second.along, 0.4).clamp(along + 0.02, 0.98),
                    aside: moved(second.aside, reach),
                },
            ],
            straight_in: moved(parent.straight_in, 0.2).clamp(0.0, 0.9),
            widening: moved(parent.widening, 1.0).clamp(0.0, 4.0),
        }
    }

    /// The places of the unbeaten among those tried. The last has the lowest value.
    pub fn front(&self) -> Vec<usize> {
        unbeaten(&Vec::from_iter(
            self.tried.iter().map(|own| (own.length_m, own.value)),
        ))
    }

    /// The next one, when a share of the search is `done`. Several of the best breed at first, so that one side of a town
    /// does not win by luck, and later only the very best.
    pub fn next(&mut self, done: f64) -> Detour {
        const EXPLORING: f64 = 0.25;
        if self.tried.is_empty() || done < EXPLORING {
            return self.anywhere();
        }
        let mut ranked = self.tried.clone();
        ranked.sort_by(|a, b| a.value.total_cmp(&b.value));
        let front = self.front();
        let breeding = (lerp(8.0, 1.0, done) as usize).clamp(1, ranked.len());
        let parent = if self.random.f64() < 0.3 {
            self.tried[front[self.random.usize(..front.len())]]
        } else {
            ranked[self.random.usize(..breeding)]
        };
        self.near(parent.detour, lerp(1.2, 0.25, done))
    }
}
