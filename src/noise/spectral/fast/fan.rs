//! A flight as fans of sub-tracks, ready for any tile.

use super::by_band::Patterns;
use super::job::Job;
use super::knot::Sound;

use super::tables::{Medium, Tables};
use super::tree::{Emission, Tree, TreeBuilder};
use crate::base::{Result, Xyz, lerp};
use crate::flight::{Instant, Path, Piece};

const DRAFT_COARSENESS: f64 = 10.0;

/// One flight in the form that the kernel samples.
pub struct Prepared {
    pub sound: Sound,
    pub fans: Vec<Fan>,
    pub maximum: bool,
    pub draft: bool,
}

/// The sub-tracks that one profile flies.
pub struct Fan {
    /// The backbone first; then, if there are anchors, one to its right and one to its left.
    pub members: Vec<Member>,
    pub anchored: bool,
    pub weight: f32,
    /// For each span of the backbone.
    pub spreads: Vec<Spread>,
}

/// One path of a fan.
pub struct Member {
    pub tree: Tree,
    pub weight: f32,
    /// The share of each anchor in the parabola through them.
    pub from_anchors: [f32; 3],
}

/// How the sub-tracks that follow the backbone differ from it within one span.
#[derive(Clone, Copy)]
pub struct Spread {
    /// The mean square of their offsets, and the length of the mean offset.
    variance_m2: f32,
    bias_m: f32,
    /// The same for their attitudes and durations, weighted to count like a width.
    twist: f32,
}

impl Spread {
    /// From this far, their mean energy differs from the backbone's by some ten times this share.
    #[inline(always)]
    pub fn width(self, per_distance_squared: f32) -> f32 {
        self.variance_m2 * per_distance_squared
            + 0.4 * self.bias_m * per_distance_squared.sqrt()
            + self.twist
    }

    fn of(members: &[Member], span: usize) -> Self {
        let vector = |[x, y, z]: [f32; 3]| Xyz::new(x.into(), y.into(), z.into());
        let mut variances = [0.0; 2];
        let mut bias = Xyz::default();
        let mut delay = 0.0;
        let mut total = 0.0;
        let backbone = &members[0].tree;
        let own = &backbone.spans[span];
        for Member { tree, weight, .. } in members.iter().filter(|member| member.tree.follows_guide)
        {
            let other = &tree.spans[span];
            let weight = f64::from(*weight);
            for (n, share) in [0.25, 0.5, 0.25].into_iter().enumerate() {
                let [(at, forward), (own_at, own_forward)] =
                    [(tree, other), (backbone, own)].map(|(tree, span)| {
                        let knot = &tree.knots[span.knots[n] as usize];
                        (
                            vector(knot.at),
                            vector(tree.poses[knot.poses[usize::from(n < 2)] as usize].forward),
                        )
                    });
                let offset = at - own_at;
                let swing = forward - own_forward;
                variances[0] += weight * share * offset.dot(offset);
                variances[1] += weight * share * swing.dot(swing);
                bias = bias + offset * (weight * share);
            }
            delay += weight * (f64::from(other.duration_s() / own.duration_s()) - 1.0);
            total += weight;
        }
        let total = total + f64::from(members[0].weight);
        Self {
            variance_m2: (variances[0] / total) as f32,
            bias_m: (bias.length() / total) as f32,
            twist: ((0.5 * variances[1] + 0.1 * delay.abs()) / total) as f32,
        }
    }
}

/// The aircraft after a share of its path's length.
fn place(path: &Path, fraction: f64) -> Instant {
    path.at_distance(lerp(
        path.pieces[0].s_m[0],
        path.pieces[path.pieces.len() - 1].s_m[1],
        fraction,
    ))
}

/// The three sub-tracks that stand for the others best, if the others do lie on the parabola through them.
fn anchors(paths: &[Path], draft: bool) -> Option<([usize; 3], Vec<[f64; 3]>)> {
    let nearest = |sd: f64| {
        (1..paths.len()).min_by(|a, b| {
            (paths[*a].sd_multiple - sd)
                .abs()
                .total_cmp(&(paths[*b].sd_multiple - sd).abs())
        })
    };
    let chosen = [0, nearest(1.5)?, nearest(-1.5)?];
    let at = chosen.map(|n| paths[n].sd_multiple);
    if paths.len() < 5 || at[1] < at[0] + 0.5 || at[2] > at[0] - 0.5 {
        return None;
    }
    let lagrange = |x: f64| {
        [0, 1, 2].map(|n| {
            [1, 2]
                .map(|k| at[(n + k) % 3])
                .iter()
                .map(|other| (x - other) / (at[n] - other))
                .product()
        })
    };
    let shares: Vec<[f64; 3]> = paths
        .iter()
        .map(|path| lagrange(path.sd_multiple))
        .collect();
    // A cap that cuts only some sub-tracks, or a file's irregular ones, would be smoothed over.
    let lies_on_parabola = |fraction: f64| {
        let known = chosen.map(|n| place(&paths[n], fraction).at);
        paths.iter().zip(&shares).all(|(path, shares)| {
            let own = place(path, fraction).at;
            let guess = known[0] * shares[0] + known[1] * shares[1] + known[2] * shares[2];
            (own.z - guess.z).abs() < 3.0 + 0.015 * own.z.abs()
                && own.xy().distance(guess.xy()) < 20.0 + 0.1 * own.xy().distance(known[0].xy())
        })
    };
    (draft || (0..=48).all(|n| lies_on_parabola(f64::from(n) / 48.0))).then_some((chosen, shares))
}

impl Prepared {
    pub fn new(job: &Job, tables: &Tables, medium: &Medium, draft: bool) -> Result<Self> {
        let case = job.case;
        let follows_settings = case.emitter.source.needs_settings();
        let mut states = Vec::new();
        let mut state_tables = Vec::new();
        let mut patterns = Patterns::new(case, tables);
        let mut emission = |piece: &Piece, way: f64| {
            if follows_settings {
                let instant = piece.instant(way);
                return patterns.emission(
                    (&instant).into(),
                    instant
                        .setting
                        .expect("the plan has tried the source on this flight"),
                );
            }
            let index = states
                .iter()
                .position(|state| *state == piece.state)
                .unwrap_or(states.len());
            if index == states.len() {
                states.push(piece.state);
                state_tables.push(tables.of_state(
                    case,
                    case.emitter.calibrated(piece.state)?,
                    medium,
                ));
            }
            Ok(Emission {
                index: index as u32,
                gain: 1.0,
            })
        };
        let coarseness = if draft { DRAFT_COARSENESS } else { 1.0 };
        let mut builder = TreeBuilder {
            environment: &case.environment,
            follows_settings,
            coarseness,
            listeners: &[],
            emission: &mut emission,
        };
        let mut fans = Vec::new();
        for paths in case
            .flight
            .paths
            .chunk_by(|a, b| a.profile_index == b.profile_index)
        {
            // Partial and tabulated sources change with direction too quickly to be interpolated across the fan.
            let anchors = if draft || !follows_settings {
                anchors(paths, draft)
            } else {
                None
            };
            let mut order: Vec<usize> = (0..paths.len()).collect();
            order.sort_by_key(|n| {
                anchors
                    .as_ref()
                    .and_then(|(chosen, _)| chosen.iter().position(|anchor| anchor == n))
                    .unwrap_or(3)
            });
            let mut members: Vec<Member> = Vec::new();
            for n in order {
                let unused = draft && anchors.is_some() && members.len() >= 3;
                let guide = members.first().map(|backbone| &backbone.tree);
                let tree = if unused {
                    Tree::default()
                } else {
                    builder.tree(&paths[n], guide)?
                };
                let from_anchors = anchors
                    .as_ref()
                    .map_or([0.0; 3], |(_, shares)| shares[n].map(|share| share as f32));
                members.push(Member {
                    tree,
                    weight: paths[n].weight as f32,
                    from_anchors,
                });
            }
            fans.push(Fan {
                weight: members.iter().map(|member| member.weight).sum(),
                spreads: (0..members[0].tree.spans.len())
                    .map(|span| Spread::of(&members, span))
                    .collect(),
                members,
                anchored: anchors.is_some(),
            });
        }
        let sound = if follows_settings {
            Sound::Spectral(patterns.list)
        } else {
            Sound::States(state_tables)
        };
        Ok(Self {
            sound,
            fans,
            maximum: job.with_maximum,
            draft,
        })
    }
}
