//! One flight by Doc 29, with no study: its profile, and its levels beside a track.

use crate::base::{M_S_PER_KNOT, METRES_PER_FOOT, Problem, Result, Xy, Xyz, ensure, level_db};
use crate::crs::{StatedCrs, System, looks_like_degrees};
use crate::flight::Path;
use crate::flight::doc29::{self, Aerodrome};
use crate::formats::choices::{Choices, Read};
use crate::formats::source::Source;
use crate::formats::table::{Cell, Table};
use crate::formats::{features, points};
use crate::noise::doc29::{Doc29Case, SegmentLevels, SegmentTerms, Site};
use crate::study::anp::{AnpOrigin, FixedPoint};
use crate::study::{Aircraft, Procedure, Quantity, Route, Shape, Vertex};
use std::sync::Arc;

/// A type, and what it flies.
pub struct Movement {
    pub aircraft: Aircraft,
    pub procedure: Procedure,
    pub origin: AnpOrigin,
}

/// A place to listen at, with its height above the runway.
pub struct Listener {
    pub name: String,
    pub at: Xyz,
}

impl Movement {
    /// The corners of its profile at an aerodrome.
    pub fn points(&self, aerodrome: Aerodrome) -> Result<Vec<FixedPoint>> {
        doc29::fixed_points(
            self.aircraft.anp_data()?,
            self.procedure,
            &self.origin,
            aerodrome,
        )
    }

    /// Flown along a track, which leads from the start of roll or up to touchdown.
    pub fn along(&self, track: &[Xy], site: Site) -> Result<Doc29Case> {
        let mut vertices: Vec<Vertex> = track
            .iter()
            .map(|at| Vertex { at: *at, sd_m: 0.0 })
            .collect();
        vertices.dedup();
        ensure!(vertices.len() >= 2, "a track needs two points or more");
        let route = Route::new(
            String::new(),
            self.procedure,
            Shape::Polyline {
                vertices,
                smoothing: None,
            },
        );
        route.check()?;
        let anp = self.aircraft.anp_data()?;
        let profile = doc29::profile_at(
            &self.aircraft,
            self.procedure,
            self.origin.clone(),
            site.aerodrome,
        )?;
        let flight = doc29::over_flat_ground(anp, &profile, &route, site.aerodrome)?;
        Doc29Case::new(Arc::new(flight), anp, site, Quantity::Exposure)
    }
}

/// The points of a file in plain metres, and what to say of how they were read.
pub fn read_places(
    path: &std::path::Path,
    choices: &Choices,
) -> Result<(Vec<Listener>, Vec<Problem>)> {
    let Read {
        content,
        found,
        mut taken,
    } = points::read_file(path, choices)?;
    if looks_like_degrees(found.samples.iter().copied())
        && found.stated != StatedCrs::Absent
        && choices.system != Some(System::Own)
    {
        let cause = "these are degrees: give metres, or say with --crs local that they are";
        return Err(Problem::error(cause).in_file(path.display()));
    }
    let mut heights_m = Vec::new();
    if !features::has_feature_extension(path) {
        heights_m = Source::read(path)?
            .table(choices, points::read_heights)?
            .content;
    }
    if !heights_m.is_empty() {
        ensure!(
            heights_m.len() == content.len(),
            "{}: not every point has its z",
            path.display()
        );
        taken.remark("z as the height above the runway");
    }
    heights_m.resize(content.len(), 0.0);
    let listeners = content
        .into_iter()
        .zip(heights_m)
        .map(|(point, z)| Listener {
            name: point.name,
            at: point.at.with_z(z),
        });
    Ok((listeners.collect(), taken.problems(path.display())))
}

/// In metres and m/s, with the power in the unit of the noise tables.
pub fn profile_table(points: &[FixedPoint]) -> Table {
    let row = |point: &FixedPoint| {
        [
            point.distance_ft * METRES_PER_FOOT,
            point.height_ft * METRES_PER_FOOT,
            point.true_airspeed_kt * M_S_PER_KNOT,
            point.power,
        ]
        .map(|value| Cell::Number(value, 3))
    };
    Table::new(["s", "z", "v", "power"]).with_rows(points.iter().map(row))
}

/// LAE and LAmax at each place.
pub fn level_table(case: &Doc29Case, listeners: &[Listener]) -> Table {
    let row = |Listener { name, at }: &Listener| {
        let segments = case.segments(&case.flight.paths[0], *at);
        let level =
            |quantity| Cell::Number(level_db(SegmentLevels::path_energy(&segments, quantity)), 3);
        [
            Cell::text(name),
            Cell::metres(at.x),
            Cell::metres(at.y),
            level(Quantity::Exposure),
            level(Quantity::Maximum),
        ]
    };
    Table::new(["point", "x", "y", "lae", "lamax"]).with_rows(listeners.iter().map(row))
}

/// The segments of a flight's first path, at each place.
pub fn segments_at(case: &Doc29Case, listeners: &[Listener]) -> Table {
    let rows =
        |own: &Listener| segment_rows(&Cell::text(&own.name), case, &case.flight.paths[0], own.at);
    segment_table("point").with_rows(listeners.iter().flat_map(rows))
}

/// The segments of each of its paths, at one place.
pub fn flight_segments(case: &Doc29Case, point: Xy) -> Table {
    let rows =
        |(number, path)| segment_rows(&Cell::count(number), case, path, case.site.receiver(point));
    segment_table("subtrack").with_rows((1..).zip(&case.flight.paths).flat_map(rows))
}

/// For the rows of `segment_rows`, after one column that says whose they are.
fn segment_table(owner: &str) -> Table {
    Table::new([
        owner,
        "metric",
        "segment",
        "s",
        "length",
        "place",
        "power",
        "speed",
        "distance",
        "beta",
        "phi",
        "npd",
        "impedance",
        "duration",
        "installation",
        "lateral",
        "fraction",
        "start_of_roll",
        "reverse_thrust",
        "level",
    ])
}

/// The terms of each segment's LAE, and then those of each one's LAmax. The lateral attenuation is subtracted.
fn segment_rows(owner: &Cell, case: &Doc29Case, path: &Path, receiver: Xyz) -> Vec<Vec<Cell>> {
    let segments = case.segments(path, receiver);
    let mut rows = Vec::new();
    for (quantity, metric) in [(Quantity::Exposure, "lae"), (Quantity::Maximum, "lamax")] {
        for (n, (piece, levels)) in path.pieces.iter().zip(&segments).enumerate() {
            let terms: &SegmentTerms = levels.terms(quantity);
            let mut row = vec![owner.clone(), Cell::text(metric), Cell::count(n + 1)];
            row.extend([piece.s_m[0], piece.length_m()].map(|metres| Cell::Number(metres, 1)));
            row.push(Cell::text(levels.place.label()));
            row.extend(
                [levels.power, levels.speed_m_s, terms.distance_m]
                    .map(|value| Cell::Number(value, 2)),
            );
            let values = [
                terms.elevation_deg,
                terms.depression_deg,
                terms.table_db,
                terms.impedance_db,
                terms.duration_db,
                terms.installation_db,
                terms.lateral_db,
                terms.fraction_db,
                terms.start_of_roll_db,
                terms.reverse_thrust_db,
                terms.level_db(),
            ];
            row.extend(values.map(|value| Cell::Number(value, 3)));
            rows.push(row);
        }
    }
    rows
}
