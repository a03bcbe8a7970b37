//! Cuts what one transponder or call sign has left into single flights.

use super::{FLYING_FROM_M_S, Fix, NEW_FLIGHT_AFTER_S, ROLLING_FROM_M_S, ground_speed_m_s};

/// A shorter gap is a hole in the coverage, whatever lies on either side.
const SHORTEST_GAP_S: f64 = 45.0;
/// An aircraft that is slow on the ground for this long has ended its flight.
const SHORTEST_STOP_S: f64 = 60.0;
/// With no flag to tell, the ground lies this near to the lowest fix.
const LOW_WITHIN_M: f64 = 60.0;

/// Whether the flight before the n-th fix cannot have gone on to it.
fn breaks_before(fixes: &[Fix], n: usize) -> bool {
    let [last, next] = [fixes[n - 1], fixes[n]];
    let gap_s = next.time_s - last.time_s;
    if gap_s >= NEW_FLIGHT_AFTER_S {
        return true;
    }
    let (Some(before), Some(after)) = (n.checked_sub(2).map(|k| fixes[k]), fixes.get(n + 1)) else {
        return false;
    };
    if gap_s
        < SHORTEST_GAP_S.max(3.0 * (last.time_s - before.time_s).max(after.time_s - next.time_s))
    {
        return false;
    }
    let across = next.at - last.at;
    let goes_back = across.dot(last.at - before.at) < 0.0
        && across.dot(after.at - next.at) < 0.0
        && across.length() > 1000.0;
    let has_stood = gap_s > 2.0 * SHORTEST_STOP_S && across.length() / gap_s < ROLLING_FROM_M_S;
    goes_back || has_stood
}

/// The parts between long gaps, and between gaps in which the aircraft must have landed or been another.
pub fn at_gaps(fixes: &[Fix]) -> Vec<&[Fix]> {
    let inner = (1..fixes.len()).filter(|n| breaks_before(fixes, *n));
    between(fixes, inner.collect())
}

/// The parts between stops on the ground. The positions must be sound.
pub fn at_stops(fixes: &[Fix]) -> Vec<&[Fix]> {
    let lowest_m = fixes
        .iter()
        .map(|fix| fix.height_m)
        .fold(f64::INFINITY, f64::min);
    let mut cuts = Vec::new();
    let mut has_flown = false;
    let mut stopped_at: Option<usize> = None;
    for (n, fix) in fixes.iter().enumerate() {
        let speed_m_s = ground_speed_m_s(fixes, n);
        let is_high = fix.height_m > lowest_m + LOW_WITHIN_M;
        if speed_m_s < ROLLING_FROM_M_S && (fix.on_ground || !is_high) {
            stopped_at = stopped_at.or(Some(n));
        } else if speed_m_s > FLYING_FROM_M_S
            && !fix.on_ground
            && (is_high || lowest_m.is_infinite())
        {
            let is_long = |first: &usize| fix.time_s - fixes[*first].time_s > SHORTEST_STOP_S;
            cuts.extend(
                stopped_at
                    .take()
                    .filter(|first| has_flown && is_long(first))
                    .map(|first| first + 1),
            );
            has_flown = true;
        }
    }
    between(fixes, cuts)
}

fn between(fixes: &[Fix], cuts: Vec<usize>) -> Vec<&[Fix]> {
    let edges = [vec![0], cuts, vec![fixes.len()]].concat();
    edges
        .windows(2)
        .map(|edge| &fixes[edge[0]..edge[1]])
        .collect()
}
