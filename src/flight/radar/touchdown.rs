//! Where a flight meets the runway, when the records do not say so plainly.

use super::Fix;
use crate::base::Xy;

/// A level end is a landing only this near to the ARP.
const AERODROME_WITHIN_M: f64 = 6000.0;
/// The touchdown is searched within this way of the last plot. The longer way is less likely to be one even descent.
const SEARCHED_M: [f64; 2] = [12_000.0, 20_000.0];
/// The gradients of final approaches.
const GLIDES: std::ops::Range<f64> = 0.035..0.11;
/// Plots that coast on keep their speed to this share.
const UNBRAKED: f64 = 0.75;

/// Gives the fixes that are only marked as on the ground the runway's height. The wheels left it, or met it, somewhere
/// between the last mark and the first altitude: on average, half way.
pub fn level_marked_ends(fixes: &mut [Fix]) {
    const LONGEST_STEP_S: f64 = 40.0;
    const RATE_OVER_S: f64 = 5.0;
    const LEVEL_WITHIN_M: f64 = 8.0;
    for order in [
        (0..fixes.len()).collect::<Vec<_>>(),
        (0..fixes.len()).rev().collect(),
    ] {
        let Some(first) = order.iter().position(|n| fixes[*n].height_m.is_finite()) else {
            return;
        };
        let Some(mark) = order[..first].iter().rposition(|n| fixes[*n].on_ground) else {
            continue;
        };
        let low = fixes[order[first]];
        let apart_s = |fix: &Fix| (fix.time_s - low.time_s).abs();
        let higher = order[first..]
            .iter()
            .map(|n| fixes[*n])
            .find(|fix| fix.height_m.is_finite() && apart_s(fix) >= RATE_OVER_S);
        let climbing =
            higher.filter(|fix| !low.on_ground && fix.height_m - low.height_m > LEVEL_WITHIN_M);
        let rate_m_s = climbing.map_or(0.0, |fix| (fix.height_m - low.height_m) / apart_s(&fix));
        let runway_m =
            low.height_m - rate_m_s * apart_s(&fixes[order[mark]]).min(LONGEST_STEP_S) / 2.0;
        for n in &order[..=mark] {
            fixes[*n].height_m = runway_m;
        }
    }
}

/// A straight line through points, with the sum of its squared errors.
struct Line {
    mean: Xy,
    slope: f64,
    error: f64,
}

impl Line {
    fn through(points: &[Xy], may_slope: bool) -> Self {
        let mean = points.iter().fold(Xy::ZERO, |sum, p| sum + *p) * (1.0 / points.len() as f64);
        let sum = |term: &dyn Fn(Xy) -> f64| points.iter().map(|p| term(*p - mean)).sum::<f64>();
        let slope = if may_slope {
            sum(&|p| p.x * p.y) / sum(&|p| p.x * p.x)
        } else {
            0.0
        };
        Self {
            mean,
            slope,
            error: sum(&|p| (p.y - slope * p.x).powi(2)),
        }
    }
}

/// Radar carries a lost target on at its last speed. Ends such an approach where its descent does, and says how many
/// plots went.
pub fn cut_coasting(fixes: &mut Vec<Fix>) -> usize {
    SEARCHED_M
        .into_iter()
        .map(|way_m| cut_within(fixes, way_m))
        .find(|plots| *plots > 0)
        .unwrap_or(0)
}

fn cut_within(fixes: &mut Vec<Fix>, searched_m: f64) -> usize {
    const LEAST_PLOTS: usize = 3;
    let Some(last) = fixes
        .last()
        .filter(|last| !last.on_ground && last.at.length() < AERODROME_WITHIN_M)
    else {
        return 0;
    };
    // Each with the way that is still to go, and its height.
    let mut points = vec![Xy::new(0.0, last.height_m)];
    for step in fixes.windows(2).rev() {
        let to_go_m = points[points.len() - 1].x + step[0].at.distance(step[1].at);
        if to_go_m > searched_m {
            break;
        }
        points.push(Xy::new(to_go_m, step[0].height_m));
    }
    let fits = (2..points.len().saturating_sub(LEAST_PLOTS)).map(|n| {
        (
            n,
            Line::through(&points[..n], false),
            Line::through(&points[n..], true),
        )
    });
    let Some((coasting, level, glide)) =
        fits.min_by(|a, b| (a.1.error + a.2.error).total_cmp(&(b.1.error + b.2.error)))
    else {
        return 0;
    };
    let kept = fixes.len() - coasting;
    let speed_m_s = |a: usize, b: usize| {
        (points[b].x - points[a].x)
            / (fixes[fixes.len() - 1 - a].time_s - fixes[fixes.len() - 1 - b].time_s)
    };
    let approach_m_s = speed_m_s(coasting, points.len() - 1);
    let touchdown_to_go_m = glide.mean.x + (level.mean.y - glide.mean.y) / glide.slope;
    let is_landing = GLIDES.contains(&glide.slope)
        && points[points.len() - 1].y > level.mean.y + 100.0
        && touchdown_to_go_m > 500.0
        && level.error / (coasting as f64) < 30.0 * 30.0
        && level.error + glide.error < 0.5 * Line::through(&points, true).error
        && speed_m_s(0, coasting.div_ceil(3)) > UNBRAKED * approach_m_s;
    if !is_landing {
        return 0;
    }
    fixes.truncate(kept);
    let end = fixes[kept - 1];
    let ahead = (end.at - fixes[kept - LEAST_PLOTS].at).unit();
    let further_m = points[coasting].x - touchdown_to_go_m;
    let touchdown = Fix {
        time_s: end.time_s + further_m / approach_m_s,
        at: end.at + ahead * further_m,
        height_m: level.mean.y,
        on_ground: true,
    };
    fixes.retain(|fix| fix.time_s < touchdown.time_s - 0.5);
    fixes.push(touchdown);
    coasting
}
