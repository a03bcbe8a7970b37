//! A study of a real airport: placed on earth, with its runways, straight routes, lattice, time zone and rules.

use super::import::waypoints::add_straight_routes;
use crate::base::{Bounds, Problem, Result, Xy, ensure, grouped};
use crate::crs::{Crs, Placement, Transform};
use crate::formats::airports::{AirportRecord, EndRecord, RunwayRecord};
use crate::grid::Lattice;
use crate::study::{
    Draft, Locale, Project, RuleSet, Runway, Strip, Study, Surface, Terrain, Weather,
};

const USUAL_WIDTH_M: f64 = 45.0;
/// A runway that lies farther from its airport is a fault of the table.
const FARTHEST_M: f64 = 15_000.0;

/// All that a new airport is made of.
#[derive(Clone, Debug, PartialEq)]
pub struct NewAirport {
    pub record: AirportRecord,
    pub runways: Vec<RunwayRecord>,
}

/// The Swiss grid in its own land, and elsewhere the zone of UTM, or a local system where that is not true enough.
fn placement_of(record: &AirportRecord) -> Result<Placement> {
    let lon_lat = record.lon_lat;
    ensure!(
        lon_lat.x.abs() <= 180.0 && lon_lat.y.abs() < 90.0,
        "{}, {} is no longitude and latitude",
        lon_lat.x,
        lon_lat.y
    );
    let crs = match record.country.as_str() {
        "CH" | "LI" => Crs::Lv95,
        _ => Crs::Utm {
            zone: (((lon_lat.x + 180.0) / 6.0) as u8).min(59) + 1,
            south: lon_lat.y < 0.0,
        },
    };
    let at = Transform::new(Placement::LON_LAT, Placement::of(crs))?.apply(lon_lat);
    Placement::about(crs, Xy::new(at.x.round(), at.y.round()))
}

pub(super) fn time_zone_at(lon_lat: Xy) -> Option<String> {
    let name = tzf_rs::EmbeddedFinder::new()
        .get_tz_name(lon_lat.x, lon_lat.y)
        .to_owned();
    jiff::tz::TimeZone::get(&name).is_ok().then_some(name)
}

/// The standard atmosphere at an elevation.
fn weather_at(elevation_m: f64) -> Weather {
    let tenths = |value: f64| (10.0 * value).round() / 10.0;
    Weather {
        temperature_c: tenths(15.0 - 0.0065 * elevation_m),
        pressure_hpa: tenths(
            Weather::STANDARD.pressure_hpa * (1.0 - 2.255_77e-5 * elevation_m).powf(5.255_88),
        ),
        ..Weather::STANDARD
    }
}

/// Longer runways bring larger aircraft, which are heard farther away.
fn lattice_around(runways: &[Runway]) -> Result<Lattice> {
    let (reach_m, mesh_m) = match runways
        .iter()
        .map(|own| own.strip.length_m)
        .fold(0.0, f64::max)
    {
        2400.0.. => (18_000.0, 150.0),
        1300.0.. => (10_000.0, 100.0),
        _ => (5000.0, 50.0),
    };
    let Bounds { min, max } =
        Bounds::around(runways.iter().flat_map(|own| own.strip.ends())).grown(reach_m);
    let on_mesh = |at: Xy| Xy::new((at.x / mesh_m).round(), (at.y / mesh_m).round()) * mesh_m;
    Lattice::covering(
        Bounds {
            min: on_mesh(min),
            max: on_mesh(max),
        },
        mesh_m,
    )
}

/// None if the table tells neither where it lies nor how. The flag says whether its place was guessed.
fn strip_of(record: &RunwayRecord, placement: Placement) -> Result<Option<(Strip, bool)>> {
    let to_map = Transform::new(Placement::LON_LAT, placement)?;
    let blank = Strip {
        width_m: record
            .width_m
            .filter(|own| (1.0..1000.0).contains(own))
            .unwrap_or(USUAL_WIDTH_M),
        ..Strip::PLACEHOLDER
    };
    let [first, second] = &record.ends;
    if let Some((start, end)) = first.lon_lat.zip(second.lon_lat) {
        let strip = blank.with_ends([start, end].map(|at| to_map.apply(at)));
        return Ok((strip.centre.length() < FARTHEST_M
            && (100.0..10_000.0).contains(&strip.length_m))
        .then_some((strip, false)));
    }
    let by_name = first
        .name
        .trim_end_matches(char::is_alphabetic)
        .parse::<f64>()
        .ok()
        .map(|tens| 10.0 * tens);
    let Some((heading_deg, length_m)) = first.true_heading_deg.or(by_name).zip(
        record
            .length_m
            .filter(|own| (100.0..10_000.0).contains(own)),
    ) else {
        return Ok(None);
    };
    let heading_deg = (heading_deg + placement.north_deg(Xy::ZERO)).rem_euclid(360.0);
    Ok(Some((
        Strip {
            length_m,
            heading_deg,
            ..blank
        },
        true,
    )))
}

impl NewAirport {
    /// One that no table lists, with one runway through its reference point.
    pub fn at(lon_lat: Xy, elevation_m: f64, true_heading_deg: f64, length_m: f64) -> Self {
        let strip = Strip {
            heading_deg: true_heading_deg.rem_euclid(360.0),
            ..Strip::PLACEHOLDER
        };
        let end = |name: String| EndRecord {
            name,
            lon_lat: None,
            elevation_m: None,
            displaced_m: 0.0,
            true_heading_deg: Some(true_heading_deg),
        };
        let runway = RunwayRecord {
            airport: String::new(),
            length_m: Some(length_m),
            width_m: None,
            ends: Runway::new(strip).end_names.map(end),
        };
        let record = AirportRecord {
            name: "New airport".to_owned(),
            lon_lat,
            elevation_m: Some(elevation_m),
            ..AirportRecord::default()
        };
        Self {
            record,
            runways: vec![runway],
        }
    }

    fn runways(&self, placement: Placement, notes: &mut Vec<Problem>) -> Result<Vec<Runway>> {
        let mut runways = Vec::new();
        for record in &self.runways {
            let names = record.ends.each_ref().map(|end| end.name.clone());
            let Some((strip, is_guessed)) = strip_of(record, placement)? else {
                notes.push(Problem::warning(format!(
                    "runway {} is left out, since the table gives it no possible place or length",
                    names.join("/")
                )));
                continue;
            };
            let mut runway = Runway::new(strip);
            if names.iter().all(|name| !name.is_empty()) {
                runway.end_names = names;
            }
            runway.displaced_m = record.ends.each_ref().map(|end| {
                if (0.0..0.8 * strip.length_m).contains(&end.displaced_m) {
                    end.displaced_m.round()
                } else {
                    0.0
                }
            });
            runway.elevations_m = record
                .ends
                .each_ref()
                .map(|end| Some((10.0 * end.elevation_m?).round() / 10.0));
            if is_guessed && !record.airport.is_empty() {
                notes.push(Problem::warning(format!("the table lacks the ends of runway {}, so it was laid through the airport's position: correct it", runway.name())));
            }
            runways.push(runway);
        }
        ensure!(
            !runways.is_empty(),
            "{} has no usable runway: start from its coordinates, and give the runway yourself",
            self.record.name
        );
        Ok(runways)
    }

    /// The study, and what there is to know about it.
    pub fn study(&self) -> Result<(Study, Vec<Problem>)> {
        let record = &self.record;
        let placement = placement_of(record)?;
        let mut notes = Vec::new();
        let runways = self.runways(placement, &mut notes)?;
        let of_runways = runways
            .iter()
            .flat_map(|own| own.elevations_m)
            .flatten()
            .next();
        let elevation_m = record.elevation_m.or(of_runways).unwrap_or_else(|| {
            notes.push(Problem::warning(
                "the table gives no elevation, so the airport lies at 0 m until it has a terrain",
            ));
            0.0
        });
        let lattice = lattice_around(&runways)?;
        let locale = Locale {
            time_zone: time_zone_at(record.lon_lat),
            rules: RuleSet::of_country(&record.country),
            base_map: None,
        };
        notes.insert(
            0,
            Problem::note(format!(
                "{}: runway{} {}; {} m above the sea; in {}; time zone {}; a grid of {lattice}",
                record.name,
                if runways.len() == 1 { "" } else { "s" },
                runways
                    .iter()
                    .map(Runway::name)
                    .collect::<Vec<_>>()
                    .join(", "),
                grouped(elevation_m, 0),
                placement.crs,
                locale.time_zone.as_deref().unwrap_or("unknown")
            )),
        );
        if !record.ident.is_empty() {
            notes.push(Problem::note(format!(
                "from {}: check the runways against the airport's publication",
                crate::net::Source::Airports.credit()
            )));
        }

        let mut study = Study {
            title: record.name.clone(),
            ..Study::blank()
        };
        let airport = &mut study.airports[0];
        airport.title.clone_from(&record.name);
        airport.placement = Some(placement);
        airport.runways = runways;
        airport.locale = locale;
        airport.terrains[0] = Terrain {
            id: airport.terrains[0].id,
            lattice,
            surface: Surface::flat(lattice).stored(),
            ..Terrain::blank()
        };
        let project = &mut airport.projects[0];
        *project = Project {
            arp_height_m: (10.0 * elevation_m).round() / 10.0,
            weather: weather_at(elevation_m),
            ..project.clone()
        };
        project.check()?;
        let setup = airport
            .first_setup()
            .expect("a blank airport has a terrain and a project");
        let mut draft = Draft::new(&study, setup);
        add_straight_routes(&mut draft)?;
        Ok((study.edited(draft.edit())?, notes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::assert_close;

    #[test]
    fn a_runway_has_the_length_and_true_heading_of_its_geodesic() {
        let mut zurich = NewAirport::at(Xy::new(8.5481, 47.4581), 432.0, 0.0, 1000.0);
        zurich.record.country = "CH".to_owned();
        zurich.runways[0].ends[0].lon_lat = Some(Xy::new(8.53595, 47.4756));
        zurich.runways[0].ends[1].lon_lat = Some(Xy::new(8.55673, 47.4454));
        let (study, _) = zurich.study().unwrap();
        let airport = &study.airports[0];
        let strip = airport.runways[0].strip;
        assert_close(strip.length_m, 3705.0, 1.0);
        let north_deg = airport.placement.unwrap().north_deg(strip.centre);
        assert_close(strip.heading_deg - north_deg, 155.0, 0.05);
    }
}
