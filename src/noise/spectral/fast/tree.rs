//! A path as binary trees of spans, each with Simpson's rule in time ready for any tile to use.

use crate::base::{Result, Xyz};
use crate::flight::{Path, Piece};
use crate::noise::spectral::Environment;
use crate::study::{Flaps, State};
use std::collections::VecDeque;

/// Spans are halved down to this share of the height above ground, or to the shortest length.
const FINEST_PER_CLEARANCE: f64 = 0.12;
const SHORTEST_M: f64 = 6.0;
/// A smaller change of direction is not worth two evaluations.
const SMALLEST_CORNER_DEG: f64 = 0.3;

/// A place on the path where the level is evaluated.
#[derive(Clone, Copy)]
pub struct Knot {
    pub at: [f32; 3],
    /// The attitude before and after it; two different ones make a corner.
    pub poses: [u32; 2],
    pub emission: Emission,
}

/// Which of the flight's tables sounds at a knot, and a factor on it.
#[derive(Clone, Copy)]
pub struct Emission {
    pub index: u32,
    pub gain: f32,
}

#[derive(Clone, Copy)]
pub struct Pose {
    pub forward: [f32; 3],
    pub right: [f32; 3],
    pub down: [f32; 3],
}

#[derive(Clone, Copy, Default)]
pub struct Span {
    /// Start, middle and end.
    pub knots: [u32; 3],
    pub middle_at: [f32; 3],
    /// The share of its length that lies before the middle.
    middle_share: f32,
    /// The first of two neighbours in the list; 0 for none.
    pub halves: u32,
    /// The seconds that start, middle and end stand for.
    pub weights_s: [f32; 3],
    pub length_m: f32,
    /// The square of the difference between the roots of its ends' heights above ground.
    pub rise_m: f32,
    /// All changes of attitude strictly inside it, and those of speed and N1 where the source follows them.
    pub turn_deg: f32,
}

#[derive(Default)]
pub struct Tree {
    pub knots: Vec<Knot>,
    pub poses: Vec<Pose>,
    pub spans: Vec<Span>,
    /// One per stretch of smooth emission. Their spans come first.
    pub roots: Vec<EmissionState>,
    /// Whether it has a counterpart for each span of its fan's backbone.
    pub follows_guide: bool,
}

#[derive(PartialEq)]
pub enum EmissionState {
    State(State),
    Configuration(Flaps, bool),
}

/// A mark with its knot.
#[derive(Clone, Copy)]
struct Stop {
    mark: Mark,
    knot: u32,
    clearance_m: f64,
}

/// A place along a run of pieces, with ∫dt, ∫l dt and ∫l² dt up to it.
#[derive(Clone, Copy)]
struct Mark {
    along_m: f64,
    piece: usize,
    way: f64,
    moments: [f64; 3],
}

struct Run<'a> {
    pieces: &'a [Piece],
    first_pose: usize,
    /// The start of each piece, and the end of the last.
    starts: Vec<Mark>,
    /// The changes of attitude up to the start of each piece.
    turned_deg: Vec<f64>,
}

fn single(v: Xyz) -> [f32; 3] {
    [v.x as f32, v.y as f32, v.z as f32]
}

impl<'a> Run<'a> {
    fn new(pieces: &'a [Piece], first_pose: usize, banks: bool) -> Self {
        let mut run = Self {
            pieces,
            first_pose,
            starts: vec![Mark {
                along_m: 0.0,
                piece: 0,
                way: 0.0,
                moments: [0.0; 3],
            }],
            turned_deg: vec![0.0],
        };
        for (n, piece) in pieces.iter().enumerate() {
            run.starts.push(Mark {
                piece: n + 1,
                way: 0.0,
                ..run.within(n, 1.0)
            });
            let turn_deg = pieces.get(n + 1).map_or(0.0, |next| {
                let roll_deg = if banks {
                    (piece.instant(1.0).bank_deg - next.instant(0.0).bank_deg).abs()
                } else {
                    0.0
                };
                piece.direction.distance(next.direction).to_degrees() + roll_deg
            });
            run.turned_deg.push(run.turned_deg[n] + turn_deg);
        }
        run
    }

    fn within(&self, piece: usize, way: f64) -> Mark {
        let start = self.starts[piece];
        let own = &self.pieces[piece];
        // After a share t of the piece's time, the aircraft has come b·t + c·t².
        let length_m = own.length_m();
        let t = own.time_for(way);
        let b = length_m * 2.0 * own.speed_m_s[0] / (own.speed_m_s[0] + own.speed_m_s[1]);
        let c = length_m - b;
        let l = start.along_m;
        let first = t * t * (b / 2.0 + c * t / 3.0);
        let second = t * t * t * (b * b / 3.0 + t * (b * c / 2.0 + t * c * c / 5.0));
        let added = [t, l * t + first, l * l * t + 2.0 * l * first + second];
        Mark {
            along_m: l + way * length_m,
            piece,
            way,
            moments: std::array::from_fn(|n| start.moments[n] + own.duration_s * added[n]),
        }
    }

    /// The piece in which a span ends.
    fn last_piece(to: Mark) -> usize {
        if to.way == 0.0 {
            to.piece - 1
        } else {
            to.piece
        }
    }

    /// The turn that would change the level about as much as speed and N1 do between two marks.
    fn operated_deg(&self, from: Mark, to: Mark) -> f64 {
        let at = |mark: Mark| {
            self.pieces.get(mark.piece).map_or_else(
                || self.pieces[mark.piece - 1].instant(1.0),
                |piece| piece.instant(mark.way),
            )
        };
        let from = at(from);
        let to = at(to);
        1.5 * (to.airspeed_m_s() - from.airspeed_m_s()).abs()
            + from.setting.zip(to.setting).map_or(0.0, |(from, to)| {
                2.0 * (to.n1_percent - from.n1_percent).abs()
            })
    }

    /// A corner near the middle if there is one, so that spans come to end on corners; else the middle.
    /// A counterpart's middle lies after the same share of the length as its guide's.
    fn middle(&self, from: Mark, to: Mark, guide_share: Option<f32>) -> Mark {
        let share = guide_share.map_or(0.5, f64::from).clamp(0.3, 0.7);
        let length_m = to.along_m - from.along_m;
        let along_m = from.along_m + share * length_m;
        let reach = if guide_share.is_some() { 0.05 } else { 0.17 };
        let inside = &self.starts[from.piece + 1..=Self::last_piece(to).max(from.piece)];
        let after = inside.partition_point(|start| start.along_m <= along_m);
        let miss_m = |mark: &&Mark| (mark.along_m - along_m).abs();
        let nearest = inside[after.saturating_sub(1)..inside.len().min(after + 1)]
            .iter()
            .min_by(|a, b| miss_m(a).total_cmp(&miss_m(b)));
        nearest
            .filter(|corner| miss_m(corner) < reach * length_m)
            .copied()
            .unwrap_or_else(|| {
                let piece = from.piece + after;
                self.within(
                    piece,
                    ((along_m - self.starts[piece].along_m)
                        / self.pieces[piece].length_m().max(1e-9))
                    .clamp(1e-9, 1.0),
                )
            })
    }
}

/// The integrals over time of the three parabolas that are 1 at one mark and 0 at the others.
fn weights_s(from: Mark, middle: Mark, to: Mark) -> [f32; 3] {
    let [m0, m1, m2]: [f64; 3] = std::array::from_fn(|n| to.moments[n] - from.moments[n]);
    let origin = from.along_m;
    let length_m = to.along_m - from.along_m;
    if length_m < 1.0 {
        return [0.0, m0 as f32, 0.0];
    }
    let first = (m1 - origin * m0) / length_m;
    let second = (m2 - 2.0 * origin * m1 + origin * origin * m0) / (length_m * length_m);
    let x = (middle.along_m - origin) / length_m;
    let at_middle = (first - second) / (x * (1.0 - x));
    let at_end = (second - x * first) / (1.0 - x);
    [m0 - at_middle - at_end, at_middle, at_end].map(|weight| weight as f32)
}

impl Span {
    #[inline(always)]
    pub fn duration_s(&self) -> f32 {
        self.weights_s[0] + self.weights_s[1] + self.weights_s[2]
    }
}

impl Tree {
    /// The attitude before a knot, and at a corner the one after it.
    #[inline(always)]
    pub fn poses_at(&self, knot: &Knot) -> (&Pose, Option<&Pose>) {
        let [before, after] = knot.poses.map(|pose| pose as usize);
        let after_corner = if after == before {
            None
        } else {
            self.poses.get(after)
        };
        (&self.poses[before], after_corner)
    }
}

/// Makes the trees of one flight.
pub struct TreeBuilder<'a> {
    pub environment: &'a Environment,
    pub follows_settings: bool,
    /// A factor on the length of the finest spans.
    pub coarseness: f64,
    /// The only places where the flight is heard. Empty where it may be heard anywhere below.
    pub listeners: &'a [Xyz],
    /// How the aircraft sounds after a share of a piece's way.
    pub emission: &'a mut dyn FnMut(&Piece, f64) -> Result<Emission>,
}

impl TreeBuilder<'_> {
    /// If the path passes through the same states as `guide`, each span of that gets a counterpart under the same index.
    pub fn tree(&mut self, path: &Path, guide: Option<&Tree>) -> Result<Tree> {
        let sound = |piece: &Piece| match piece.setting {
            Some([start, _]) if self.follows_settings => {
                EmissionState::Configuration(start.flaps, start.gear_down)
            }
            _ => EmissionState::State(piece.state),
        };
        let continues = |a: &Piece, b: &Piece| {
            sound(a) == sound(b)
                && (!self.follows_settings || (a.speed_m_s[1] - b.speed_m_s[0]).abs() < 0.1)
        };
        let runs: Vec<&[Piece]> = path.pieces.chunk_by(continues).collect();
        let roots: Vec<EmissionState> = runs.iter().map(|pieces| sound(&pieces[0])).collect();
        let guide = guide.filter(|guide| guide.roots == roots);
        let spans = vec![Span::default(); guide.map_or(roots.len(), |guide| guide.spans.len())];
        let mut tree = Tree {
            spans,
            roots,
            follows_guide: guide.is_some(),
            ..Tree::default()
        };
        for (root, pieces) in runs.into_iter().enumerate() {
            let run = Run::new(
                pieces,
                tree.poses.len(),
                self.environment.lateral_directivity || self.follows_settings,
            );
            tree.poses.extend(pieces.iter().map(|piece| {
                let (right, down) = piece.instant(0.5).right_and_down();
                Pose {
                    forward: single(piece.direction),
                    right: single(right),
                    down: single(down),
                }
            }));
            self.grow(&mut tree, &run, root, guide)?;
        }
        Ok(tree)
    }

    fn grow(
        &mut self,
        tree: &mut Tree,
        run: &Run,
        root: usize,
        guide: Option<&Tree>,
    ) -> Result<()> {
        let start = run.starts[0];
        let end = run.starts[run.pieces.len()];
        let last = Mark {
            piece: run.pieces.len() - 1,
            way: 1.0,
            ..end
        };
        let from = self.knot(tree, run, start)?;
        let to = Stop {
            mark: end,
            ..self.knot(tree, run, last)?
        };
        // Level by level: most tiles need only the long spans, which then lie together in memory.
        let mut open = VecDeque::from([(root, from, to)]);
        while let Some((index, from, to)) = open.pop_front() {
            let counterpart = guide.and_then(|guide| guide.spans.get(index));
            let middle = self.knot(
                tree,
                run,
                run.middle(
                    from.mark,
                    to.mark,
                    counterpart.map(|counterpart| counterpart.middle_share),
                ),
            )?;
            let length_m = to.mark.along_m - from.mark.along_m;
            let turn_deg = run.turned_deg[Run::last_piece(to.mark).max(from.mark.piece)]
                - run.turned_deg[from.mark.piece]
                + if self.follows_settings {
                    run.operated_deg(from.mark, to.mark)
                } else {
                    0.0
                };
            let [x, y, z] = tree.knots[middle.knot as usize].at.map(f64::from);
            let nearest_m = self
                .listeners
                .iter()
                .map(|at| at.distance(Xyz::new(x, y, z)) - length_m)
                .reduce(f64::min);
            let finest_m = (FINEST_PER_CLEARANCE
                * middle.clearance_m.max(nearest_m.unwrap_or(0.0) / 2.0))
            .max(SHORTEST_M)
                * self.coarseness;
            let splits = length_m > finest_m
                || (turn_deg > 3.0 * self.coarseness && length_m > SHORTEST_M * self.coarseness);
            let mut halves = counterpart.map_or(0, |counterpart| counterpart.halves as usize);
            if halves == 0 && splits {
                halves = tree.spans.len();
                tree.spans.extend([Span::default(); 2]);
            }
            tree.spans[index] = Span {
                knots: [from.knot, middle.knot, to.knot],
                middle_at: tree.knots[middle.knot as usize].at,
                middle_share: ((middle.mark.along_m - from.mark.along_m) / length_m.max(1e-9))
                    as f32,
                halves: halves as u32,
                weights_s: weights_s(from.mark, middle.mark, to.mark),
                length_m: length_m as f32,
                rise_m: (to.clearance_m.sqrt() - from.clearance_m.sqrt()).powi(2) as f32,
                turn_deg: turn_deg as f32,
            };
            if halves != 0 {
                open.extend([(halves, from, middle), (halves + 1, middle, to)]);
            }
        }
        Ok(())
    }

    fn knot(&mut self, tree: &mut Tree, run: &Run, mark: Mark) -> Result<Stop> {
        let piece = &run.pieces[mark.piece];
        let is_corner = mark.way == 0.0
            && mark.piece > 0
            && run.turned_deg[mark.piece] - run.turned_deg[mark.piece - 1] > SMALLEST_CORNER_DEG;
        let pose = (run.first_pose + mark.piece) as u32;
        let at = piece.at[0].lerp(piece.at[1], mark.way);
        let emission = (self.emission)(piece, mark.way)?;
        tree.knots.push(Knot {
            at: single(at),
            poses: [pose - u32::from(is_corner), pose],
            emission,
        });
        let clearance_m = (at.z - self.environment.ground_height_m(at.xy())).max(0.0);
        Ok(Stop {
            mark,
            knot: tree.knots.len() as u32 - 1,
            clearance_m,
        })
    }
}
