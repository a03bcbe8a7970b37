//! The few small things that every other module uses.

mod cache;
mod digest;
mod point;
mod problem;
mod progress;

pub use cache::Cache;
pub use digest::{Digest, Digester};
pub use point::{
    Bounds, Xy, Xyz, distance_to_segment, ring_contains, segment_crossing, signed_area, turn_deg,
};
pub use problem::{Problem, ProblemKind, Result, Severity};
pub(crate) use problem::{bail, ensure};
pub use progress::{Gate, Progress};

pub const METRES_PER_FOOT: f64 = 0.3048;
pub const KG_PER_POUND: f64 = 0.453_592_37;
pub const M_S_PER_KNOT: f64 = 1852.0 / 3600.0;

/// The energy ratio of a level. Silence, −∞ dB, gives 0.
pub fn energy(level_db: f64) -> f64 {
    (level_db * (std::f64::consts::LN_10 / 10.0)).exp()
}

/// The level of an energy ratio. No energy gives −∞ dB, never 0 dB.
pub fn level_db(energy: f64) -> f64 {
    10.0 * energy.log10()
}

/// The value `fraction` of the way between two.
pub fn lerp(from: f64, to: f64, fraction: f64) -> f64 {
    from + (to - from) * fraction
}

/// The same where the square is linear, as that of a speed is under uniform acceleration.
pub fn lerp_squares(from: f64, to: f64, fraction: f64) -> f64 {
    lerp(from.powi(2), to.powi(2), fraction).max(0.0).sqrt()
}

/// The value at `x` of the polyline through `knots`, which ascend in x. Beyond its ends the end values hold.
pub fn interpolate(knots: &[(f64, f64)], x: f64) -> f64 {
    let after = knots.partition_point(|knot| knot.0 <= x);
    match (
        after.checked_sub(1).map(|before| knots[before]),
        knots.get(after),
    ) {
        (Some(a), Some(b)) => lerp(a.1, b.1, (x - a.0) / (b.0 - a.0)),
        (Some(end), None) | (None, Some(&end)) => end.1,
        (None, None) => f64::NAN,
    }
}

/// The value below which `share` of the ascending values lie, linear between ranks.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else {
        return f64::NAN;
    };
    let rank = share * last as f64;
    lerp(
        sorted[rank.floor() as usize],
        sorted[rank.ceil() as usize],
        rank.fract(),
    )
}

/// A number with `decimals` places and no sign on zero; empty where there is no number.
pub fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return String::new();
    }
    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(digits) if digits.bytes().all(|byte| matches!(byte, b'0' | b'.')) => digits.to_owned(),
        _ => text,
    }
}

/// Like [`fixed`], without trailing zeros.
pub fn trimmed(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// A number for people to read: digits in groups of three, and a true minus sign.
pub fn grouped(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    let digits = text.trim_start_matches('-');
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut out = String::from(if text.starts_with('-') { "−" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            out.push(' ');
        }
        out.push(digit);
    }
    out + fraction
}

/// `wanted`, and then that with 2, 3 and so on after it.
pub fn numbered_names(wanted: &str) -> impl Iterator<Item = String> {
    std::iter::once(wanted.to_owned()).chain((2..).map(move |n: u64| format!("{wanted} {n}")))
}

/// `wanted`, or with the first number after it that makes it free.
pub fn free_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    numbered_names(wanted)
        .find(|name| !is_taken(name))
        .expect("numbers do not run out")
}

/// Locks a mutex even if a worker panicked while holding it: what we guard stays whole between statements.
pub fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// Of the finite values, if there are any.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut sorted: Vec<f64> = values
        .into_iter()
        .filter(|value| value.is_finite())
        .collect();
    sorted.sort_by(f64::total_cmp);
    (!sorted.is_empty()).then(|| quantile(&sorted, 0.5))
}

#[cfg(test)]
#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_for_people() {
        assert_eq!(fixed(-0.001, 2), "0.00");
        assert_eq!(fixed(f64::NEG_INFINITY, 2), "");
        assert_eq!(trimmed(1500.0, 2), "1500");
        assert_eq!(grouped(-1_234_567.25, 2), "−1 234 567.25");
    }

    #[test]
    fn interpolation_holds_the_ends() {
        let knots = [(0.0, 1.0), (2.0, 5.0)];
        assert_eq!(
            [-1.0, 0.5, 9.0].map(|x| interpolate(&knots, x)),
            [1.0, 2.0, 5.0]
        );
    }
}
