//! Makes a grid of NMGF's sections.

use super::{SYSTEM_ATTRIBUTE, Section};
use crate::base::{METRES_PER_FOOT, Problem, Result, Xy, bail, ensure};
use crate::crs::{Crs, Placement};
use crate::formats::text::{excerpt, named_number, number, whole};
use crate::grid::{Grid, GridInfo, Lattice, from_points};

const NO_DATA: [f64; 3] = [-999.0, -9999.0, -99999.0];

fn metres_per(unit: &str) -> Result<f64> {
    match unit.to_ascii_uppercase().as_str() {
        "METR" => Ok(1.0),
        "FEET" => Ok(METRES_PER_FOOT),
        _ => bail!("the unit should be METR or FEET, but is {}", excerpt(unit)),
    }
}

fn numbers<const N: usize>(section: &Section, places: [(usize, &str); N]) -> Result<[f64; N]> {
    let read = places.iter().map(|(n, name)| {
        named_number(section.fields.get(*n).map_or("", String::as_str), &format!("{}'s {name}", section.keyword))
    });
    Ok(read.collect::<Result<Vec<f64>>>()?.try_into().expect("one number per place"))
}

#[derive(Default)]
struct Header {
    info: GridInfo,
    /// Metres per unit of the coordinates; None for longitude and latitude.
    scale: Option<f64>,
    valid: Option<[f64; 2]>,
    exact: Option<Placement>,
}

impl Header {
    fn take(&mut self, section: &Section) -> Result<()> {
        let (info, fields) = (&mut self.info, &section.fields);
        let field = |n: usize| fields.get(n).map_or("", |field| field.trim());
        let joined = |separator: &str| {
            fields
                .iter()
                .map(|field| field.trim())
                .filter(|field| !field.is_empty())
                .collect::<Vec<_>>()
                .join(separator)
        };
        match section.keyword.as_str() {
            "TITL" => info.note(
                "format",
                format!("NMGF {}.{}, {}", field(2), field(3), if section.line.is_some() { "ASCII" } else { "binary" }),
            ),
            "CART" => {
                let [lon_deg, lat_deg, x, y, rotation_deg] =
                    numbers(section, [(0, "longitude"), (1, "latitude"), (2, "x"), (3, "y"), (5, "rotation")])?;
                let scale = *self.scale.insert(metres_per(field(4))?);
                if scale != 1.0 {
                    info.note("unit in the file", "feet, converted to metres");
                }
                let origin = (Xy::new(x, y) * -scale).rotated(rotation_deg);
                let is_placed = (lon_deg, lat_deg) != (0.0, 0.0) && lon_deg.abs() <= 180.0 && lat_deg.abs() < 90.0;
                info.placement =
                    is_placed.then_some(Placement { crs: Crs::Local { lon_deg, lat_deg }, origin, rotation_deg });
            }
            "MTRC" => (info.metric, info.unit) = (field(0).to_owned(), field(1).to_owned()),
            "GTSH" => self.valid = Some(numbers(section, [(0, "lower limit"), (1, "upper limit")])?),
            "SORC" => info.note("source", joined(" ")),
            "DESS" => info.note("title", joined(" ")),
            "DESL" => info.note("description", joined(" ")),
            "DATE" => info.note("date", format!("{}-{:0>2}-{:0>2}", field(2), field(1), field(0))),
            "TIME" => info.note("time", format!("{:0>2}:{:0>2}:{:0>2}", field(0), field(1), field(2))),
            "PROG" => info.note("program", joined(" ")),
            "PERS" => info.note("contact", joined(", ")),
            "ATRS" if field(0) == SYSTEM_ATTRIBUTE => self.exact = exact_system(field(1)),
            "ATRS" | "ATRI" | "ATRF" | "ATRC" => info.note(field(0), fields.get(1..).unwrap_or_default().join(" ")),
            "ATRT" => attribute_table(fields, info),
            "SUBG" => info.warnings.push(
                "the file has sub-grids (SUBG): the main grid was read, and their refinements were left out".to_owned(),
            ),
            "GRID" | "DPAL" | "ENDF" => {}
            _ if section.refines => {}
            unknown => info.warnings.push(format!("the section {} is unknown, and was skipped", excerpt(unknown))),
        }
        Ok(())
    }

    fn value(&self, value: f64) -> f32 {
        let is_valid = self.valid.is_none_or(|[low, high]| (low..=high).contains(&value))
            && !NO_DATA.contains(&value)
            && value.abs() < 1e30;
        let is_silence = self.valid.is_some() && value == f64::from(super::SILENCE);
        if is_valid {
            value as f32
        } else if is_silence {
            f32::NEG_INFINITY
        } else {
            f32::NAN
        }
    }

    fn lattice_grid(&mut self, section: &Section) -> Result<Grid> {
        let Some((&[nx, ny, dx, dy, x, y, rotation_deg], values)) = section.numbers.split_first_chunk() else {
            bail!(
                "GRID ends before its values: it needs a name, two counts, two spacings, a unit, a corner and a rotation"
            )
        };
        let spacing = Xy::new(dx, dy) * metres_per(section.fields.last().map_or("", String::as_str))?;
        let origin = match self.scale {
            Some(scale) => Xy::new(x, y) * scale,
            None if x.abs() <= 180.0 && y.abs() < 90.0 => {
                self.info.placement = Some(Placement::about(Crs::LonLat, Xy::new(x, y))?);
                Xy::ZERO
            }
            None => bail!("there is no CART, so the corner should be a longitude and a latitude, but is ({x}, {y})"),
        };
        let lattice = Lattice {
            nx: whole(nx, "the count in x")?,
            ny: whole(ny, "the count in y")?,
            origin,
            spacing,
            rotation_deg,
        };
        lattice.check()?;
        let (nx, ny) = (lattice.nx, lattice.ny);
        ensure!(
            values.len() == lattice.len(),
            "GRID announces {nx} × {ny} = {} values, but has {}",
            lattice.len(),
            values.len()
        );
        // In the file y runs fastest.
        Ok(Grid {
            lattice,
            values: (0..ny).flat_map(|j| (0..nx).map(move |i| i * ny + j)).map(|n| self.value(values[n])).collect(),
            info: GridInfo::default(),
        })
    }

    fn points(&mut self, section: &Section, points: &mut Vec<(Xy, f32)>) -> Result<()> {
        let Some((&count, rest)) = section.numbers.split_first() else { bail!("DPAL has no count") };
        let (triples, left) = rest.as_chunks();
        ensure!(
            triples.len() as f64 == count && left.is_empty(),
            "DPAL announces {count} points, but has {}",
            triples.len()
        );
        if self.scale.is_none() {
            ensure!(
                triples.iter().all(|[x, y, _]| x.abs() <= 360.0 && y.abs() <= 90.0),
                "there is no CART, so the points should be longitudes and latitudes, but are not"
            );
            self.info.placement = Some(Placement::LON_LAT);
        }
        points.extend(
            triples.iter().map(|&[x, y, value]| (Xy::new(x, y) * self.scale.unwrap_or(1.0), self.value(value))),
        );
        Ok(())
    }
}

fn exact_system(text: &str) -> Option<Placement> {
    let [crs, x, y, rotation] = text.split(';').collect::<Vec<_>>()[..] else { return None };
    Some(Placement { crs: crs.parse().ok()?, origin: Xy::new(number(x)?, number(y)?), rotation_deg: number(rotation)? })
}

/// Name, column count, a title and a type per column, row count, and the rows.
fn attribute_table(fields: &[String], info: &mut GridInfo) {
    let columns = fields
        .get(1)
        .and_then(|count| count.parse::<usize>().ok())
        .filter(|count| (1..1000).contains(count))
        .unwrap_or(1);
    for row in fields.get(3 + 2 * columns..).unwrap_or_default().chunks(columns) {
        let cells: Vec<&str> = row.iter().map(|cell| cell.trim().trim_end_matches(':').trim_end()).collect();
        match cells[..] {
            ["warning", text] => info.warnings.push(text.to_owned()),
            [key, value] => info.note(key, value),
            _ => info.note(&fields[0], cells.join(" ")),
        }
    }
}

pub fn grid(sections: Vec<Section>) -> Result<Grid> {
    let at = |section: &Section| {
        let line = section.line;
        move |problem: Problem| Problem { line, ..problem }
    };
    let mut header = Header::default();
    sections.iter().try_for_each(|section| header.take(section).map_err(at(section)))?;
    let of =
        |keyword: &'static str| sections.iter().filter(move |section| section.keyword == keyword && !section.refines);
    let mut grid = match (of("GRID").next(), of("DPAL").next()) {
        (Some(section), _) => {
            if of("GRID").chain(of("DPAL")).count() > 1 {
                header
                    .info
                    .warnings
                    .push("the file has further grids or points: only its first GRID was read".to_owned());
            }
            header.lattice_grid(section).map_err(at(section))?
        }
        (None, Some(first)) => {
            let mut points = Vec::new();
            of("DPAL").try_for_each(|section| header.points(section, &mut points).map_err(at(section)))?;
            from_points(&points).map_err(at(first))?
        }
        (None, None) => bail!("the file has neither a GRID nor a DPAL section"),
    };
    let mut info = header.info;
    info.placement = header.exact.or(info.placement);
    info.provenance.append(&mut grid.info.provenance);
    let mut seen = std::collections::HashSet::new();
    info.warnings.retain(|warning| seen.insert(warning.clone()));
    Ok(grid.with_info(info))
}
