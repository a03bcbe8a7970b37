//! The counts of people as tables: by key for programs, and with titles for readers.

use crate::base::{grouped, trimmed};
use crate::formats::table::{Cell, Table};
use crate::grid::Grid;
use crate::impact::{
    BAND_COUNT, BANDS_FROM_DB, Effects, Exposure, Impact, Limit, Period, Shift, Tally,
};
use crate::study::{Population, Sensitivity};

/// The level above which the Zurich noise index's report counts residents.
pub const DEFAULT_ABOVE_DB: f64 = 54.0;

/// An impact with all that it was counted from.
#[derive(Clone, Copy)]
pub struct Counts<'a> {
    /// Who was counted.
    pub population: &'a Population,
    /// By which levels.
    pub exposure: &'a Exposure,
    /// What came of it.
    pub impact: &'a Impact,
    /// The same population's counts in another state of the study, to show the change.
    pub baseline: Option<&'a Impact>,
    /// Levels above which the residents are counted too.
    pub above_db: &'a [f64],
}

fn band_label(band: usize) -> String {
    let from_db = BANDS_FROM_DB + 5.0 * (band as f64 - 1.0);
    match band {
        0 => format!("below {BANDS_FROM_DB}"),
        _ if band + 1 == BAND_COUNT => format!("{from_db} and more"),
        _ => format!("{from_db} to {}", from_db + 5.0),
    }
}

fn people(count: f64) -> Cell {
    Cell::Number(count, 0)
}

fn limit_key(period: Period, limit: Limit) -> String {
    format!(
        "over_{}_{}",
        limit.label().replace(' ', "_"),
        period.label()
    )
}

fn main_figures(tally: &Tally) -> [(&'static str, f64); 5] {
    let effects = tally.effects(Shift::None);
    [
        ("HA", effects.annoyed),
        ("HSD", effects.sleep_disturbed),
        ("ZFI", effects.index()),
        ("population", tally.residents),
        ("outside", tally.outside),
    ]
}

fn perimeters(tally: &Tally) -> [(&'static str, f64); 2] {
    [
        ("perimeter_day", tally.in_day_perimeter),
        ("perimeter_night", tally.in_night_perimeter),
    ]
}

impl Counts<'_> {
    fn limits(&self) -> Vec<(Period, Limit)> {
        let periods = self.exposure.listed_periods().into_iter();
        periods
            .flat_map(|period| Limit::ALL.map(|limit| (period, limit)))
            .collect()
    }

    fn residents_above(&self, grid: Option<&Grid>, level_db: f64) -> f64 {
        grid.map_or(f64::NAN, |grid| {
            self.impact.residents_above(self.population, grid, level_db)
        })
    }

    /// Every figure under its key, for the command line.
    pub fn key_values(&self) -> Table {
        let Self {
            impact, exposure, ..
        } = self;
        let total = &impact.total;
        let mut table = Table::new(["key", "value"]);
        let mut add = |key: &str, value: f64| table.push([Cell::text(key), Cell::Number(value, 2)]);
        for (key, value) in main_figures(total) {
            add(key, value);
        }
        add("ZFI_minus_1dB", total.effects(Shift::Lower).index());
        add("ZFI_plus_1dB", total.effects(Shift::Higher).index());
        add("without_sensitivity_level", total.without_sensitivity);
        for (period, grid, bands) in [
            ("day", &exposure.day, total.day_bands),
            ("night", &exposure.night, total.night_bands),
        ] {
            if grid.is_none() {
                continue;
            }
            for (band, count) in bands.into_iter().enumerate() {
                add(
                    &format!("{period}_{}", band_label(band).replace(' ', "_")),
                    count,
                );
            }
        }
        for (period, limit) in self.limits() {
            let key = limit_key(period, limit);
            add(&key, total.over_in_all_zones(period, limit));
            for zone in Sensitivity::ALL {
                add(
                    &format!("{key}_{}", zone.label()),
                    total.over(period, limit, zone),
                );
            }
        }
        for (name, tally) in &impact.municipalities {
            for (key, value) in main_figures(tally) {
                add(&format!("{key}:{name}"), value);
            }
            for (period, limit) in self.limits() {
                add(
                    &format!("{}:{name}", limit_key(period, limit)),
                    tally.over_in_all_zones(period, limit),
                );
            }
        }
        for (key, value) in perimeters(total) {
            add(key, value);
        }
        for (name, tally) in &impact.municipalities {
            for (key, value) in perimeters(tally) {
                add(&format!("{key}:{name}"), value);
            }
        }
        for &level_db in self.above_db {
            add(
                &format!("day_above_{level_db}"),
                self.residents_above(exposure.day.as_ref(), level_db),
            );
            add(
                &format!("night_above_{level_db}"),
                self.residents_above(exposure.night.as_ref(), level_db),
            );
        }
        table
    }

    /// The tables for people to read, each with its title.
    pub fn summaries(&self) -> Vec<(&'static str, Table)> {
        vec![
            ("Noise index", self.index_table()),
            ("Over the limits", self.limit_table()),
            ("By level", self.level_table()),
            ("By municipality", self.municipality_table()),
        ]
    }

    /// With a last column for the change, if there is a baseline.
    fn table_with_change(&self, titles: &[&str]) -> Table {
        Table::new(
            titles
                .iter()
                .copied()
                .chain(self.baseline.map(|_| "More than baseline")),
        )
    }

    fn change(&self, figure: impl Fn(&Tally) -> f64) -> Option<Cell> {
        self.baseline
            .map(|baseline| people(figure(&self.impact.total) - figure(&baseline.total)))
    }

    fn index_table(&self) -> Table {
        let mut table = self.table_with_change(&["People", "As computed", "At −1 dB", "At +1 dB"]);
        let mut add = |title: &str, figure: fn(Effects) -> f64| {
            let mut row = vec![Cell::text(title)];
            for shift in [Shift::None, Shift::Lower, Shift::Higher] {
                row.push(people(figure(self.impact.total.effects(shift))));
            }
            row.extend(self.change(|tally| figure(tally.effects(Shift::None))));
            table.push(row);
        };
        add("Highly annoyed, HA", |effects| effects.annoyed);
        add("Highly sleep-disturbed, HSD", |effects| {
            effects.sleep_disturbed
        });
        add("Zurich noise index, ZFI", Effects::index);
        table
    }

    fn limit_table(&self) -> Table {
        let total = &self.impact.total;
        let mut table = self.table_with_change(&[
            "People over the",
            "Zone I",
            "Zone II",
            "Zone III",
            "Zone IV",
            "All",
        ]);
        for (period, limit) in self.limits() {
            let when = if period == Period::Envelope {
                "day or night"
            } else {
                period.label()
            };
            let mut row = vec![Cell::Text(format!("{}, {when}", limit.label()))];
            row.extend(Sensitivity::ALL.map(|zone| people(total.over(period, limit, zone))));
            row.push(people(total.over_in_all_zones(period, limit)));
            row.extend(self.change(|tally| tally.over_in_all_zones(period, limit)));
            table.push(row);
        }
        table
    }

    fn level_table(&self) -> Table {
        let total = &self.impact.total;
        let mut table = Table::new([
            "People at a level of, dB(A)",
            "By day, Leq* (16h)",
            "By night, Leq (8h)",
        ]);
        table.push([
            Cell::text("Perimeter: 47 by day, 37 by night"),
            people(total.in_day_perimeter),
            people(total.in_night_perimeter),
        ]);
        for &level_db in self.above_db {
            table.push([
                Cell::Text(format!("All above {}", trimmed(level_db, 2))),
                people(self.residents_above(self.exposure.day.as_ref(), level_db)),
                people(self.residents_above(self.exposure.night.as_ref(), level_db)),
            ]);
        }
        for band in (0..BAND_COUNT).rev() {
            table.push([
                Cell::Text(band_label(band)),
                people(total.day_bands[band]),
                people(total.night_bands[band]),
            ]);
        }
        table
    }

    fn municipality_table(&self) -> Table {
        let mut table = self.table_with_change(&[
            "Municipality",
            "Residents",
            "Annoyed",
            "Disturbed",
            "Over planning",
            "Over threshold",
            "Over alarm",
            "Index",
        ]);
        let period = self.exposure.widest_period().unwrap_or(Period::Envelope);
        if period != Period::Envelope {
            table.columns[0] = format!("Municipality, with the {}'s limits", period.label());
        }
        for (name, tally) in &self.impact.municipalities {
            if tally.residents <= tally.outside {
                continue;
            }
            let effects = tally.effects(Shift::None);
            let mut row = vec![Cell::text(name)];
            row.extend([tally.residents, effects.annoyed, effects.sleep_disturbed].map(people));
            row.extend(Limit::ALL.map(|limit| people(tally.over_in_all_zones(period, limit))));
            row.push(people(effects.index()));
            if let Some(baseline) = self.baseline {
                let before = baseline
                    .municipalities
                    .iter()
                    .find(|(known, _)| known == name);
                let index_before =
                    before.map_or(f64::NAN, |(_, tally)| tally.effects(Shift::None).index());
                row.push(people(effects.index() - index_before));
            }
            table.push(row);
        }
        table
    }

    /// What the counts leave out or assume.
    pub fn notes(&self) -> Vec<String> {
        let total = &self.impact.total;
        let mut notes = self.exposure.warnings.clone();
        if total.outside > 0.0 {
            notes.push(format!(
                "{} of {} residents live outside the grid, and count toward nothing else",
                grouped(total.outside, 0),
                grouped(total.residents, 0)
            ));
        }
        if total.without_sensitivity > 0.0 {
            notes.push(format!(
                "{} residents have no sensitivity level, and are held against level II",
                grouped(total.without_sensitivity, 0)
            ));
        }
        notes
    }
}
