//! Fits tangent straights and arcs to a line.
//!
//! Along such a track the heading is piecewise linear. The best split of the line's headings into one, two, three …
//! pieces gives a first track, least squares move it onto the line, and the first that fits well enough is taken.

use crate::base::{Xy, turn_deg};
use crate::study::Leg;
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

const MAX_LEGS: usize = 11;
/// A piece that is flatter than this radius is a straight.
const STRAIGHT_RADIUS_M: f64 = 60_000.0;

/// Each round can turn flat arcs into straights, which the next adjusts.
const MAX_ROUNDS: usize = 4;
/// A miss along the track counts for little: it is the line's length that is in doubt there, not its place.
const ALONG_WEIGHT: f64 = 0.15;

/// What counts as a straight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Straightness {
    /// ε: a piece that stays within this angle to either side is one.
    pub epsilon_deg: f64,
    /// Lmin: so is a piece where the line's own headings do over this length, which is most of it.
    pub least_length_m: f64,
}

/// Straights and arcs through a mean line.
#[derive(Clone, Debug)]
pub struct Fit {
    pub start: Xy,
    pub heading_deg: f64,
    pub legs: Vec<Leg>,
}

impl Fit {
    pub fn length_m(&self) -> f64 {
        self.legs.iter().map(|leg| leg.length_m()).sum()
    }

    /// Position and heading at ascending shares of the length.
    pub fn at(&self, shares: &[f64]) -> Vec<(Xy, f64)> {
        let mut joint = (self.start, self.heading_deg);
        let mut leg = 0;
        let mut passed_m = 0.0;
        let length_m = self.length_m();
        let place = |share: &f64| {
            while leg + 1 < self.legs.len()
                && share * length_m > passed_m + self.legs[leg].length_m()
            {
                joint = self.legs[leg].advance(joint.0, joint.1, 1.0);
                passed_m += self.legs[leg].length_m();
                leg += 1;
            }
            self.legs[leg].advance(
                joint.0,
                joint.1,
                (share * length_m - passed_m) / self.legs[leg].length_m(),
            )
        };
        shares.iter().map(place).collect()
    }
}

/// The parameters are the start's shift aside, its heading, and per leg the logarithm of its length and its turn.
struct Adjustment<'a> {
    points: &'a [Xy],
    shares: &'a [f64],
    tolerances_m: &'a [f64],
    turns: Vec<bool>,
    parameters: DVector<f64>,
}

impl Adjustment<'_> {
    fn fit_of(&self, parameters: &DVector<f64>) -> Fit {
        let mut rest = parameters.iter().copied().skip(2);
        let leg = |turns: &bool| {
            let length_m = rest.next().unwrap_or(0.0).clamp(0.0, 13.0).exp();
            match turns
                .then(|| rest.next())
                .flatten()
                .filter(|turn_deg| turn_deg.abs() > 1e-6)
            {
                Some(turn_deg) => Leg::Arc {
                    turn_deg,
                    radius_m: length_m / turn_deg.abs().to_radians(),
                },
                None => Leg::Straight { length_m },
            }
        };
        Fit {
            start: self.points[0] + Xy::from_heading(parameters[1]).right() * parameters[0],
            heading_deg: parameters[1],
            legs: self.turns.iter().map(leg).collect(),
        }
    }

    fn residuals_of(&self, parameters: &DVector<f64>) -> DVector<f64> {
        let places = self.fit_of(parameters).at(self.shares);
        let misses = places
            .iter()
            .zip(self.points)
            .zip(self.tolerances_m)
            .flat_map(|(((at, heading_deg), point), tolerance_m)| {
                let miss = *point - *at;
                let ahead = Xy::from_heading(*heading_deg);
                [
                    miss.dot(ahead.right()) / tolerance_m,
                    ALONG_WEIGHT * miss.dot(ahead) / tolerance_m,
                ]
            });
        DVector::from_iterator(2 * self.points.len(), misses)
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Adjustment<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.parameters.copy_from(parameters);
    }

    fn params(&self) -> DVector<f64> {
        self.parameters.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(self.residuals_of(&self.parameters))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        const STEP: f64 = 1e-5;
        let here = self.residuals_of(&self.parameters);
        let column = |n: usize| {
            let mut moved = self.parameters.clone();
            moved[n] += STEP;
            (self.residuals_of(&moved) - &here) / STEP
        };
        Some(DMatrix::from_columns(
            &(0..self.parameters.len()).map(column).collect::<Vec<_>>(),
        ))
    }
}

/// Least-squares lines through any run of the headings, from running sums.
struct Headings(Vec<[f64; 6]>);

impl Headings {
    fn new(points: &[Xy], along_m: &[f64]) -> Self {
        let mut sums = vec![[0.0; 6]];
        let mut heading_deg = (points[1] - points[0]).heading_deg();
        for n in 1..points.len() {
            heading_deg += turn_deg(heading_deg, (points[n] - points[n - 1]).heading_deg());
            let s = (along_m[n - 1] + along_m[n]) / 2000.0;
            let h = heading_deg;
            let terms = [1.0, s, h, s * s, s * h, h * h];
            sums.push(std::array::from_fn(|k| sums[n - 1][k] + terms[k]));
        }
        Self(sums)
    }

    /// Mean heading, degrees per metre, and squared error between two points.
    fn line(&self, from: usize, to: usize) -> (f64, f64, f64) {
        let [n, s, h, ss, sh, hh]: [f64; 6] =
            std::array::from_fn(|k| self.0[to][k] - self.0[from][k]);
        let slope = (sh - s * h / n) / (ss - s * s / n).max(1e-12);
        (
            h / n,
            slope / 1000.0,
            hh - h * h / n - slope * (sh - s * h / n),
        )
    }

    /// For one piece, two pieces and so on: the points at which the best split cuts, with both ends.
    fn splits(&self) -> Vec<Vec<usize>> {
        let last = self.0.len() - 1;
        let mut best: Vec<(f64, Vec<usize>)> = (0..=last)
            .map(|to| (if to == 0 { 0.0 } else { f64::INFINITY }, vec![0]))
            .collect();
        let add_piece = |_| {
            let ending_at = |to: usize| {
                let costs = (0..to.saturating_sub(1))
                    .map(|from| (best[from].0 + self.line(from, to).2, from));
                costs
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .map_or((f64::INFINITY, Vec::new()), |(cost, from)| {
                        (cost, [&best[from].1[..], &[to]].concat())
                    })
            };
            best = (0..=last).map(ending_at).collect();
            best[last].1.clone()
        };
        (0..MAX_LEGS.min(last / 2)).map(add_piece).collect()
    }
}

/// A straight or an arc, while the fit is under way.
#[derive(Clone, Copy, PartialEq)]
struct Piece {
    length_m: f64,
    /// 0 for a straight.
    turn_deg: f64,
}

/// The line to be fitted.
struct Line<'a> {
    points: &'a [Xy],
    tolerances_m: &'a [f64],
    along_m: Vec<f64>,
    /// The distances along it, from 0 to 1.
    shares: Vec<f64>,
    headings: Headings,
    straightness: Straightness,
}

impl<'a> Line<'a> {
    fn new(points: &'a [Xy], tolerances_m: &'a [f64], straightness: Straightness) -> Self {
        let mut along_m = vec![0.0];
        for (n, step) in points.windows(2).enumerate() {
            along_m.push(along_m[n] + step[0].distance(step[1]));
        }
        let shares = along_m
            .iter()
            .map(|own_m| own_m / along_m[along_m.len() - 1])
            .collect();
        Self {
            points,
            tolerances_m,
            headings: Headings::new(points, &along_m),
            straightness,
            along_m,
            shares,
        }
    }

    /// The track that starts from a split of the headings, with its error in tolerances.
    fn adjusted(&self, cuts: &[usize]) -> (Fit, f64) {
        let first_guess = |cut: &[usize]| {
            let length_m = self.along_m[cut[1]] - self.along_m[cut[0]];
            Piece {
                length_m,
                turn_deg: self.headings.line(cut[0], cut[1]).1 * length_m,
            }
        };
        let mut pieces: Vec<Piece> = cuts.windows(2).map(first_guess).collect();
        let mut start = [
            0.0,
            self.headings.line(0, cuts[1]).0 - pieces[0].turn_deg / 2.0,
        ];
        let mut round = 0;
        loop {
            pieces = self.simplified(&pieces);
            let mut parameters = start.to_vec();
            for piece in &pieces {
                parameters.push(piece.length_m.ln());
                if piece.turn_deg != 0.0 {
                    parameters.push(piece.turn_deg);
                }
            }
            let adjustment = Adjustment {
                points: self.points,
                shares: &self.shares,
                tolerances_m: self.tolerances_m,
                turns: pieces.iter().map(|piece| piece.turn_deg != 0.0).collect(),
                parameters: DVector::from_vec(parameters),
            };
            let (adjusted, _) = LevenbergMarquardt::new()
                .with_tol(1e-6)
                .with_patience(20)
                .minimize(adjustment);
            let fit = adjusted.fit_of(&adjusted.parameters);
            start = [adjusted.parameters[0], adjusted.parameters[1]];
            pieces = fit
                .legs
                .iter()
                .map(|leg| Piece {
                    length_m: leg.length_m(),
                    turn_deg: leg.turn_deg(),
                })
                .collect();
            round += 1;
            if round == MAX_ROUNDS || (round > 1 && self.simplified(&pieces) == pieces) {
                let error = adjusted.residuals_of(&adjusted.parameters).norm()
                    / (self.points.len() as f64).sqrt();
                return (fit, error);
            }
        }
    }

    /// The pieces with flat arcs made straights, and neighbouring straights joined.
    fn simplified(&self, pieces: &[Piece]) -> Vec<Piece> {
        let mut simple: Vec<Piece> = Vec::new();
        let mut from_m = 0.0;
        for &Piece { length_m, turn_deg } in pieces {
            let is_straight = turn_deg.abs() < 2.0 * self.straightness.epsilon_deg
                || length_m > STRAIGHT_RADIUS_M * turn_deg.abs().to_radians()
                || self.runs_straight(from_m, length_m);
            from_m += length_m;
            match simple.last_mut() {
                Some(last) if is_straight && last.turn_deg == 0.0 => last.length_m += length_m,
                _ => simple.push(Piece {
                    length_m,
                    turn_deg: if is_straight { 0.0 } else { turn_deg },
                }),
            }
        }
        simple
    }

    fn turns_too_tightly(&self, fit: &Fit, least_radii_m: &[f64]) -> bool {
        let mut from_m = 0.0;
        for leg in &fit.legs {
            let point = self
                .along_m
                .partition_point(|own_m| *own_m < from_m)
                .min(self.points.len() - 1);
            if matches!(leg, Leg::Arc { radius_m, .. } if *radius_m < least_radii_m[point]) {
                return true;
            }
            from_m += leg.length_m();
        }
        false
    }

    /// Whether the line itself keeps its heading within a piece. The ends may hold the last of a neighbouring turn.
    fn runs_straight(&self, from_m: f64, length_m: f64) -> bool {
        let [first, last] = [0.15, 0.85].map(|share| {
            self.along_m
                .partition_point(|own_m| *own_m < from_m + share * length_m)
        });
        let inner_m = 0.7 * length_m;
        inner_m >= self.straightness.least_length_m
            && first + 2 < last
            && last < self.points.len()
            && (self.headings.line(first, last).1 * inner_m).abs()
                < 2.0 * self.straightness.epsilon_deg
    }
}

/// `tolerances_m` says how closely each of at least three points is known, and `least_radii_m` how tightly its flights
/// could turn there.
pub fn fit(
    points: &[Xy],
    tolerances_m: &[f64],
    least_radii_m: &[f64],
    straightness: Straightness,
) -> Option<Fit> {
    /// A fit with a turn that is too tight wins only over those that miss by this many times as much.
    const TIGHT_PENALTY: f64 = 4.0;
    let line = Line::new(points, tolerances_m, straightness);
    // A tight loop can stand in for a kink at little cost, but no flight flew it.
    let own_deg = || (1..points.len()).map(|n| line.headings.line(n - 1, n).0);
    let widest_deg = own_deg().fold(f64::MIN, f64::max) - own_deg().fold(f64::MAX, f64::min) + 30.0;
    let mut best = None;
    let mut best_score = f64::INFINITY;
    for cuts in line.headings.splits() {
        let (fit, error) = line.adjusted(&cuts);
        let is_tight = line.turns_too_tightly(&fit, least_radii_m);
        let penalty = if is_tight { TIGHT_PENALTY } else { 1.0 };
        let score = penalty * error.max(1.0) * 1.12f64.powi(fit.legs.len() as i32);
        let is_sound = fit
            .legs
            .iter()
            .all(|leg| leg.check().is_ok() && leg.turn_deg().abs() <= widest_deg);
        if is_sound && score < best_score {
            best = Some(fit);
            best_score = score;
            if error <= 1.0 && !is_tight {
                break;
            }
        }
    }
    best
}
