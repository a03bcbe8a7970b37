//! People affected on the map: the limit-value curves, and counts by hectare.

use crate::base::{Bounds, Result, Xy, ensure};
use crate::formats::features::{Feature, Value};
use crate::grid::Contour;
use crate::impact::{Effects, Exposure, Impact, Limit, Period, Shift, exceedance};
use crate::map::{
    Legend, Ramp, Raster, Scale, Shape, Stroke, Swatch, Symbol, Theme, series_colour,
};
use crate::study::{Population, Sensitivity};

/// Where the ratings exceed a limit, unless the period is unknown.
fn limit_contour(
    exposure: &Exposure,
    zone: Sensitivity,
    limit: Limit,
    period: Period,
) -> Option<Contour> {
    if !exposure.knows(period) {
        return None;
    }
    Some(Contour::of(
        &exceedance(&exposure.ratings, zone, limit, period)?,
        0.0,
    ))
}

/// The curves of all three limits, for every sensitivity level and period.
pub fn limit_curves(exposure: &Exposure) -> Vec<Feature> {
    let mut features = Vec::new();
    for limit in Limit::ALL {
        for zone in Sensitivity::ALL {
            for period in Period::ALL {
                let Some(contour) = limit_contour(exposure, zone, limit, period) else {
                    continue;
                };
                if contour.rings.is_empty() {
                    continue;
                }
                let attributes = [
                    (
                        "name",
                        Value::Text(format!(
                            "{} {} {}",
                            limit.label(),
                            zone.label(),
                            period.label()
                        )),
                    ),
                    ("limit", Value::Text(limit.label().to_owned())),
                    ("es", Value::Text(zone.label().to_owned())),
                    ("period", Value::Text(period.label().to_owned())),
                    ("closed", Value::Text(contour.closed.to_string())),
                    ("area_km2", Value::Number(contour.area_m2 / 1e6)),
                    ("warnings", Value::Text(exposure.warnings.join("; "))),
                ];
                features.push(Feature::of_polygons(contour.polygons(), attributes));
            }
        }
    }
    features
}

/// One limit's curves for the four sensitivity levels, as lines.
pub fn limit_lines(exposure: &Exposure, limit: Limit, period: Period) -> (Vec<Shape>, Legend) {
    let mut title = format!("Over the {}, {}", limit.label(), period.label());
    let mut entries = Vec::new();
    let mut shapes = Vec::new();
    for zone in Sensitivity::ALL {
        let Some(contour) = limit_contour(exposure, zone, limit, period) else {
            continue;
        };
        // Levels II and III often share a value, and the wider line shows from under the other.
        let width = if zone == Sensitivity::Ii { 4.0 } else { 1.8 };
        let stroke = Stroke::solid(series_colour([2, 0, 6, 10][zone as usize]), width);
        shapes.extend(
            contour
                .lines
                .into_iter()
                .map(|points| Shape::Line { points, stroke }),
        );
        entries.push((
            Swatch::Line(stroke),
            format!("Sensitivity zone {}", zone.label()),
        ));
    }
    if entries.is_empty() {
        title += ": unknown";
    }
    (shapes, Legend::List { title, entries })
}

/// What a map counts in each hectare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HectareMap {
    /// All who live there.
    Residents,
    /// HA.
    Annoyed,
    /// HSD.
    SleepDisturbed,
    /// The index against the baseline's.
    Change,
}

impl HectareMap {
    /// In the order of menus and of the report.
    pub const ALL: [Self; 4] = [
        Self::Residents,
        Self::Annoyed,
        Self::SleepDisturbed,
        Self::Change,
    ];

    /// The map's title.
    pub fn label(self) -> &'static str {
        match self {
            Self::Residents => "Residents per hectare",
            Self::Annoyed => "Highly annoyed per hectare",
            Self::SleepDisturbed => "Highly sleep-disturbed per hectare",
            Self::Change => "Change of the index per hectare",
        }
    }

    /// Why this map cannot be drawn, if it cannot.
    pub fn check(self, impact: &Impact, baseline: Option<&Impact>) -> Result<()> {
        let effects = impact.total.effects(Shift::None);
        match self {
            Self::Residents => {}
            Self::Annoyed => {
                ensure!(
                    !effects.annoyed.is_nan(),
                    "the highly annoyed are unknown without a day's level"
                );
            }
            Self::SleepDisturbed => {
                ensure!(
                    !effects.sleep_disturbed.is_nan(),
                    "the highly sleep-disturbed are unknown without a night's level"
                );
            }
            Self::Change => {
                ensure!(
                    baseline.is_some(),
                    "a change needs a baseline: pin one under Variants"
                );
            }
        }
        Ok(())
    }

    /// The baseline must have been assessed on the same population.
    pub fn draw(
        self,
        population: &Population,
        impact: &Impact,
        baseline: Option<&Impact>,
    ) -> Result<(Shape, Legend)> {
        self.check(impact, baseline)?;
        let before = |dwelling: usize| {
            baseline
                .and_then(|impact| impact.effects_on(dwelling))
                .map_or(0.0, Effects::index)
        };
        let grid = impact.hectares(population, |dwelling, effects| match self {
            Self::Residents => population.dwellings[dwelling].residents,
            Self::Annoyed => effects.annoyed,
            Self::SleepDisturbed => effects.sleep_disturbed,
            Self::Change => effects.index() - before(dwelling),
        })?;
        let largest = grid
            .range()
            .map_or(0.0, |(low, high)| f64::from(low.abs().max(high)));
        let scale = if self == Self::Change {
            Scale::diverging(largest)
        } else {
            Scale {
                ramp: Ramp::Violet,
                ..Scale::counts(largest)
            }
        };
        Ok((Raster::of_grid(&grid, &scale), scale.legend(self.label())))
    }
}

/// Each municipality's name at the centre of its residents, the largest first.
pub fn town_names(population: &Population, theme: &Theme) -> Vec<Shape> {
    let mut residents = vec![0.0; population.municipalities.len()];
    let mut moments = vec![Xy::ZERO; residents.len()];
    for dwelling in &population.dwellings {
        if let Some(town) = dwelling.municipality.map(usize::from) {
            residents[town] += dwelling.residents;
            moments[town] = moments[town] + dwelling.at * dwelling.residents;
        }
    }
    let mut towns: Vec<usize> = (0..residents.len())
        .filter(|town| residents[*town] > 0.0)
        .collect();
    towns.sort_by(|a, b| residents[*b].total_cmp(&residents[*a]));
    let name = |town: usize| Shape::Marker {
        at: moments[town] * (1.0 / residents[town]),
        symbol: Symbol::None,
        colour: theme.ink,
        label: population.municipalities[town].clone(),
    };
    towns.into_iter().map(name).collect()
}

/// Around the dwellings that are affected, or around all of them.
pub fn extent(population: &Population, impact: &Impact) -> Bounds {
    let place = |(dwelling, _): &(usize, Effects)| population.dwellings[*dwelling].at;
    let mut places: Vec<Xy> = impact
        .dwellings
        .iter()
        .filter(|(_, effects)| effects.index() > 0.0)
        .map(place)
        .collect();
    if places.is_empty() {
        places = impact.dwellings.iter().map(place).collect();
    }
    Bounds::around(places).grown(1500.0)
}
