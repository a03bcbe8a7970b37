//! Shapefiles: geometry in `.shp`, attributes in `.dbf`.

use super::code_page::CodePage;
use super::feature::{Feature, Features, Value, closed, opened};
use super::text::excerpt;
use crate::base::{Problem, Result, Xy, ensure, signed_area};
use crate::crs::StatedCrs;
use crate::grid::Polygon;
use shapefile::dbase::{self, FieldValue};
use shapefile::{Point, PolygonRing, Shape, ShapeReader, ShapeWriter};
use std::io::Cursor;

const TEXT_BYTES: u8 = 254;

fn problem(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("the shapefile is damaged or cut short: {error}"))
}

pub fn is_shapefile(bytes: &[u8]) -> bool {
    bytes.starts_with(&9994u32.to_be_bytes())
}

/// The library allocates on a record's word, so each count is first held against the record's size.
fn check_counts(bytes: &[u8]) -> Result<()> {
    let mut rest = bytes.get(100..).unwrap_or_default();
    while let Some((head, after)) = rest.split_first_chunk::<8>() {
        let (record, next) = after
            .split_at_checked(2 * u32::from_be_bytes([head[4], head[5], head[6], head[7]]) as usize)
            .ok_or_else(|| problem("a record runs past its end"))?;
        let word = |n: usize| {
            record
                .as_chunks::<4>()
                .0
                .get(n)
                .map_or(0, |word| u32::from_le_bytes(*word) as usize)
        };
        let (parts, points) = match word(0) % 10 {
            _ if word(0) == 31 => (word(9), word(10)),
            3 | 5 => (word(9), word(10)),
            8 => (0, word(9)),
            _ => (0, 0),
        };
        ensure!(
            4 * parts + 16 * points <= record.len(),
            "the shapefile is damaged: a record counts more points than it holds"
        );
        let starts: Vec<usize> = (0..parts).map(|n| word(11 + n)).chain([points]).collect();
        ensure!(
            starts.is_sorted_by(|a, b| a < b),
            "the shapefile is damaged: a record's parts are empty or out of order"
        );
        rest = next;
    }
    Ok(())
}

fn geometry(shape: Shape) -> Feature {
    let mut feature = Feature::default();
    macro_rules! line {
        ($points:expr) => {
            $points
                .iter()
                .map(|p| Xy::new(p.x, p.y))
                .collect::<Vec<Xy>>()
        };
    }
    macro_rules! kinds {
        ($($point:ident $many:ident $line:ident $polygon:ident),+) => {
            match shape {
                $(
                    Shape::$point(point) => feature.points = line!([point]),
                    Shape::$many(points) => feature.points = line!(points.points()),
                    Shape::$line(line) => feature.lines = line.parts().iter().map(|part| line!(part)).collect(),
                    Shape::$polygon(polygon) => feature.polygons = nested(polygon.rings().iter().map(|ring| opened(line!(ring.points()))).collect()),)+
                Shape::NullShape | Shape::Multipatch(_) => {}
            }
        };
    }
    kinds!(Point Multipoint Polyline Polygon, PointM MultipointM PolylineM PolygonM, PointZ MultipointZ PolylineZ PolygonZ);
    feature
}

/// Rings come in any order. A hole lies in a larger ring, and runs the other way round.
fn nested(mut rings: Vec<Vec<Xy>>) -> Vec<Polygon> {
    rings.sort_by_cached_key(|ring| std::cmp::Reverse(signed_area(ring).abs().to_bits()));
    let mut polygons: Vec<(Polygon, bool)> = Vec::new();
    for ring in rings {
        let is_clockwise = signed_area(&ring) < 0.0;
        // A hole may touch its outer ring at a corner.
        let holds = |polygon: &Polygon| {
            ring.iter()
                .take(3)
                .filter(|p| polygon.contains(**p))
                .count()
                >= 2
        };
        match polygons
            .iter_mut()
            .rfind(|(polygon, runs_clockwise)| *runs_clockwise != is_clockwise && holds(polygon))
        {
            Some((polygon, _)) => polygon.holes.push(ring),
            None => polygons.push((
                Polygon {
                    outer: ring,
                    holes: Vec::new(),
                },
                is_clockwise,
            )),
        }
    }
    polygons.into_iter().map(|(polygon, _)| polygon).collect()
}

type Record = Vec<(String, Value)>;

/// A shapefile's table of attributes.
pub struct Attributes<'a> {
    pub dbf: &'a [u8],
    /// The text of the `.cpg` file.
    pub code_page: Option<&'a str>,
}

impl Attributes<'_> {
    /// A number of two bytes in the header.
    fn header_word(&self, at: usize) -> usize {
        self.dbf
            .get(at..)
            .and_then(<[u8]>::first_chunk)
            .map_or(0, |bytes| u16::from_le_bytes(*bytes).into())
    }

    fn code_page(&self) -> Result<CodePage> {
        if let Some(name) = self
            .code_page
            .map(str::trim)
            .filter(|name| name.contains(|c: char| c.is_ascii_digit() || c == '-'))
        {
            return CodePage::named(name).ok_or_else(|| {
                Problem::error(format!(
                    "its .cpg file names a code page that is unknown, {}: save it in UTF-8",
                    excerpt(name)
                ))
            });
        }
        // Headers are often wrong, and other code pages hardly ever happen to be sound UTF-8.
        if std::str::from_utf8(self.dbf.get(self.header_word(8)..).unwrap_or_default()).is_ok() {
            return Ok(CodePage::Usual(encoding_rs::UTF_8));
        }
        let stated = self
            .dbf
            .get(29)
            .and_then(|driver| CodePage::of_driver(*driver));
        Ok(stated.unwrap_or(CodePage::Usual(encoding_rs::WINDOWS_1252)))
    }

    /// Each record's attributes, or None for one that is deleted.
    fn records(&self) -> Result<Vec<Option<Record>>> {
        let code_page = self.code_page()?;
        // The library passes over deleted records, which would give the later shapes the wrong ones.
        let mut table = self.dbf.to_vec();
        let mut deleted = Vec::new();
        for mark in table
            .iter_mut()
            .skip(self.header_word(8))
            .step_by(self.header_word(10).max(1))
        {
            deleted.push(*mark == b'*');
            *mark = b' ';
        }
        // This encoding keeps each byte as the low byte of a character.
        let bytewise = dbase::encoding::EncodingRs::from(encoding_rs::X_USER_DEFINED);
        let decode =
            |text: String| code_page.decode(&text.chars().map(|c| c as u8).collect::<Vec<u8>>());
        let mut reader = dbase::ReaderBuilder::new()
            .with_encoding(bytewise)
            .build(Cursor::new(table))
            .map_err(problem)?;
        let mut records = Vec::new();
        for (record, is_deleted) in reader.iter_records().zip(deleted) {
            let fields = record.map_err(problem)?.into_iter();
            let mut attributes: Vec<_> = fields
                .filter_map(|(key, field)| Some((decode(key), value(field, decode)?)))
                .collect();
            attributes.sort_by(|a, b| a.0.cmp(&b.0));
            records.push((!is_deleted).then_some(attributes));
        }
        Ok(records)
    }
}

fn value(field: FieldValue, decode: impl Fn(String) -> String) -> Option<Value> {
    Some(match field {
        FieldValue::Character(text) => Value::Text(decode(text?)),
        FieldValue::Numeric(number) => Value::Number(number?),
        FieldValue::Float(number) => Value::Number(number?.into()),
        FieldValue::Integer(number) => Value::Number(number.into()),
        FieldValue::Double(number) | FieldValue::Currency(number) => Value::Number(number),
        _ => return None,
    })
}

/// From the bytes of the `.shp`, and its table if there is one.
pub fn read(shapes: &[u8], table: Option<Attributes>, crs: StatedCrs) -> Result<Features> {
    check_counts(shapes)?;
    let shapes = ShapeReader::new(Cursor::new(shapes))
        .and_then(ShapeReader::read)
        .map_err(problem)?;
    let count = shapes.len();
    let records = table.map_or_else(
        || Ok(vec![Some(Vec::new()); count]),
        |table| table.records(),
    )?;
    ensure!(
        records.len() >= count,
        "the shapefile has {count} shapes, but its .dbf file has only {} records",
        records.len()
    );
    let feature = |(shape, record): (Shape, Option<_>)| {
        Some(Feature {
            attributes: record?,
            ..geometry(shape)
        })
    };
    let mut read = Features::new(
        shapes
            .into_iter()
            .zip(records)
            .filter_map(feature)
            .collect(),
        crs,
    );
    if read.features.len() < count {
        read.remarks.push(format!(
            "deleted records were left out: {}",
            count - read.features.len()
        ));
    }
    Ok(read)
}

/// The files by their extension. All features must have the same attributes.
pub fn write(features: &[Feature]) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let [mut shp, mut shx, mut dbf] = [(); 3].map(|()| Cursor::new(Vec::new()));
    let mut fields = dbase::TableWriterBuilder::new();
    let default = [("name".to_owned(), Value::Text(String::new()))];
    for (key, value) in features
        .first()
        .map_or(&default[..], |feature| &feature.attributes)
    {
        let name = key.as_str().try_into().map_err(Problem::error)?;
        fields = if matches!(value, Value::Text(_)) {
            fields.add_character_field(name, TEXT_BYTES)
        } else {
            fields.add_numeric_field(name, 19, 6)
        };
    }
    let mut writer = shapefile::Writer::new(
        ShapeWriter::with_shx(&mut shp, &mut shx),
        fields.build_with_dest(&mut dbf),
    );
    for feature in features
        .iter()
        .filter(|feature| !feature.polygons.is_empty())
    {
        let points = |ring: &Vec<Xy>| closed(ring).map(|p| Point::new(p.x, p.y)).collect();
        let rings = feature.polygons.iter().flat_map(|polygon| {
            std::iter::once(PolygonRing::Outer(points(&polygon.outer))).chain(
                polygon
                    .holes
                    .iter()
                    .map(|hole| PolygonRing::Inner(points(hole))),
            )
        });
        let mut record = dbase::Record::default();
        for (key, value) in &feature.attributes {
            record.insert(
                key.clone(),
                match value {
                    Value::Text(text) => FieldValue::Character(Some(
                        text[..text.floor_char_boundary(TEXT_BYTES.into())].to_owned(),
                    )),
                    Value::Number(number) => FieldValue::Numeric(Some(*number)),
                },
            );
        }
        writer
            .write_shape_and_record(&shapefile::Polygon::with_rings(rings.collect()), &record)
            .map_err(Problem::error)?;
    }
    drop(writer);
    Ok(vec![
        ("shp", shp.into_inner()),
        ("shx", shx.into_inner()),
        ("dbf", dbf.into_inner()),
        ("cpg", b"UTF-8".to_vec()),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::demo::fixture::rectangle;

    #[test]
    fn rings_nest_alike_in_any_order() {
        let reversed = |ring: Vec<Xy>| ring.into_iter().rev().collect::<Vec<Xy>>();
        let outer = rectangle([0.0, 0.0], [90.0, 90.0]);
        let hole = reversed(rectangle([20.0, 20.0], [70.0, 70.0]));
        let island = rectangle([40.0, 40.0], [50.0, 50.0]);
        let expected = [
            Polygon {
                outer: outer.clone(),
                holes: vec![hole.clone()],
            },
            Polygon {
                outer: island.clone(),
                holes: Vec::new(),
            },
        ];
        assert_eq!(
            nested(vec![hole.clone(), island.clone(), outer.clone()]),
            expected
        );
        assert_eq!(nested(vec![island, outer, hole]), expected);
    }
}
