//! Noise against power and distance.

use crate::base::{METRES_PER_FOOT, Result, ensure, lerp};
use serde::{Deserialize, Serialize};

/// The distances of a table's columns.
pub const NPD_DISTANCES_FT: [f64; 10] = [
    200.0, 400.0, 630.0, 1000.0, 2000.0, 4000.0, 6300.0, 10_000.0, 16_000.0, 25_000.0,
];

/// One metric of one operation, in rows of ascending power. It is empty if the database lacks it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct NpdTable {
    pub rows: Vec<NpdRow>,
}

/// The levels at one power.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NpdRow {
    pub power: f64,
    pub levels_db: [f64; 10],
}

impl NpdRow {
    /// No table is read nearer than this.
    pub const NEAREST_M: f64 = 30.0;

    /// Linear in the logarithm of the distance, and beyond the columns on the line through the nearest two.
    pub fn level_db(&self, distance_m: f64) -> f64 {
        let distance_ft = distance_m.max(Self::NEAREST_M) / METRES_PER_FOOT;
        let after = NPD_DISTANCES_FT.partition_point(|column_ft| *column_ft <= distance_ft);
        let after = after.clamp(1, NPD_DISTANCES_FT.len() - 1);
        let before_ft = NPD_DISTANCES_FT[after - 1];
        let fraction = (distance_ft / before_ft).ln() / (NPD_DISTANCES_FT[after] / before_ft).ln();
        lerp(self.levels_db[after - 1], self.levels_db[after], fraction)
    }

    /// Whether these are a power and levels.
    pub fn check(&self) -> Result<()> {
        ensure!(self.power.abs() < 1e7, "{} is no power setting", self.power);
        for level_db in self.levels_db {
            ensure!(
                (-50.0..=200.0).contains(&level_db),
                "{level_db} is no level in dB"
            );
        }
        Ok(())
    }
}

impl NpdTable {
    /// Linear in the power, and beyond the rows on the line through the nearest two. The table must have a row.
    pub fn at_power(&self, power: f64) -> NpdRow {
        if let [only] = self.rows[..] {
            return NpdRow { power, ..only };
        }
        let after = self
            .rows
            .partition_point(|row| row.power <= power)
            .clamp(1, self.rows.len() - 1);
        let low = &self.rows[after - 1];
        let high = &self.rows[after];
        let fraction = (power - low.power) / (high.power - low.power);
        NpdRow {
            power,
            levels_db: std::array::from_fn(|n| lerp(low.levels_db[n], high.levels_db[n], fraction)),
        }
    }

    /// The most by which a level at this power differs from the table's nearest row, if the power lies outside it.
    pub fn extrapolation_db(&self, power: f64) -> f64 {
        let within = power.clamp(self.rows[0].power, self.rows[self.rows.len() - 1].power);
        let pairs = self
            .at_power(power)
            .levels_db
            .into_iter()
            .zip(self.at_power(within).levels_db);
        pairs
            .map(|(beyond_db, within_db)| (beyond_db - within_db).abs())
            .fold(0.0, f64::max)
    }

    /// Whether its rows are sound, and in order.
    pub fn check(&self) -> Result<()> {
        self.rows.iter().try_for_each(NpdRow::check)?;
        for pair in self.rows.windows(2) {
            ensure!(
                pair[0].power < pair[1].power,
                "a noise table has two rows for the power {}",
                pair[1].power
            );
        }
        Ok(())
    }
}
