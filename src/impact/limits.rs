//! The limit values of the Swiss Noise Abatement Ordinance, annexes 5 and 8, as of April 2026.

use crate::engine::Rating;
use crate::grid::Grid;
use crate::study::Sensitivity;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Limit {
    Planning,
    Threshold,
    Alarm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Period {
    Day,
    Night,
    /// By day or by night.
    Envelope,
}

impl Limit {
    pub const ALL: [Self; 3] = [Self::Planning, Self::Threshold, Self::Alarm];

    pub fn label(self) -> &'static str {
        ["planning value", "impact threshold", "alarm value"][self as usize]
    }
}

impl Period {
    pub const ALL: [Self; 3] = [Self::Day, Self::Night, Self::Envelope];

    pub fn label(self) -> &'static str {
        ["day", "night", "envelope"][self as usize]
    }
}

/// The rating's period, and its planning value, impact threshold and alarm value; None if the law sets none.
pub fn limit_values_db(rating: Rating, sensitivity: Sensitivity) -> Option<(Period, [f64; 3])> {
    let (period, table): (_, [[u8; 3]; 4]) = match rating {
        Rating::Lrk => (Period::Day, [[50, 55, 65], [55, 60, 70], [60, 65, 70], [65, 70, 75]]),
        Rating::Lrt => (Period::Day, [[53, 55, 60], [57, 60, 65], [60, 65, 70], [65, 70, 75]]),
        Rating::Lrn22 => (Period::Night, [[43, 45, 55], [50, 55, 65], [50, 55, 65], [55, 60, 70]]),
        Rating::Lrn23 | Rating::Lrn05 => (Period::Night, [[43, 45, 55], [47, 50, 60], [50, 55, 65], [55, 60, 70]]),
        Rating::Heliport => (Period::Day, [[70, 75, 85], [75, 80, 90], [80, 85, 90], [85, 90, 95]]),
        Rating::LrMilitary => (Period::Day, [[50, 55, 65], [60, 65, 70], [60, 65, 70], [65, 70, 75]]),
        _ => return None,
    };
    Some((period, table[sensitivity as usize].map(f64::from)))
}

/// The most by which any of the period's ratings exceeds its limit. Its contour at 0 is the limit-value curve.
/// The grids share one lattice. None if no rating belongs to the period.
pub fn exceedance(ratings: &[(Rating, Grid)], sensitivity: Sensitivity, limit: Limit, period: Period) -> Option<Grid> {
    let over = |(rating, grid): &(Rating, Grid)| {
        let (_, values_db) =
            limit_values_db(*rating, sensitivity).filter(|(own, _)| period == Period::Envelope || *own == period)?;
        Some(Grid {
            values: grid.values.iter().map(|level_db| level_db - values_db[limit as usize] as f32).collect(),
            lattice: grid.lattice,
            info: grid.info.clone(),
        })
    };
    ratings.iter().filter_map(over).reduce(|mut most, other| {
        most.values.iter_mut().zip(other.values).for_each(|(most, other)| *most = most.max(other));
        most
    })
}
