//! Well-known binary, in which a GeoPackage holds its shapes.

use super::feature::{Feature, closed, opened};
use crate::base::{Problem, Result, Xy, bail, ensure};
use crate::grid::Polygon;

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POLYGON: u32 = 6;
const COLLECTION: u32 = 7;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const MULTI_CURVE: u32 = 11;
const MULTI_SURFACE: u32 = 12;
const MAX_DEPTH: usize = 16;
const LITTLE_ENDIAN: u8 = 1;

struct Reader<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    /// How many numbers follow x and y.
    further_ordinates: usize,
}

impl Reader<'_> {
    /// With the least byte first.
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self
            .rest
            .split_first_chunk()
            .ok_or_else(|| Problem::error("a shape is cut short"))?;
        self.rest = rest;
        let mut bytes = *bytes;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn count(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn point(&mut self) -> Result<Xy> {
        let x = f64::from_le_bytes(self.bytes()?);
        let y = f64::from_le_bytes(self.bytes()?);
        for _ in 0..self.further_ordinates {
            self.bytes::<8>()?;
        }
        Ok(Xy::new(x, y))
    }

    fn line(&mut self) -> Result<Vec<Xy>> {
        (0..self.count()?).map(|_| self.point()).collect()
    }

    /// The lines of the shapes that a shape consists of.
    fn parts(&mut self, depth: usize) -> Result<Vec<Vec<Xy>>> {
        let mut parts = Feature::default();
        for _ in 0..self.count()? {
            self.shape(&mut parts, depth + 1)?;
        }
        Ok(parts.lines)
    }

    fn shape(&mut self, feature: &mut Feature, depth: usize) -> Result<()> {
        ensure!(depth < MAX_DEPTH, "a shape is nested too deeply");
        self.is_little_endian = self.bytes()? == [LITTLE_ENDIAN];
        let code = self.count()?;
        // Heights and measures show in the thousands, or in the two highest bits.
        let plain = code & 0x0fff_ffff;
        self.further_ordinates =
            (plain / 1000).div_ceil(2).min(2) as usize + (code >> 30).count_ones() as usize;
        match plain % 1000 {
            // An empty point has no numbers for coordinates.
            POINT => feature
                .points
                .extend(Some(self.point()?).filter(|at| !at.x.is_nan())),
            LINE => feature.lines.push(self.line()?),
            COMPOUND_CURVE => feature.lines.push(self.parts(depth)?.concat()),
            POLYGON => {
                let rings = (0..self.count()?)
                    .map(|_| self.line())
                    .collect::<Result<_>>()?;
                feature.polygons.extend(polygon(rings));
            }
            CURVE_POLYGON => feature.polygons.extend(polygon(self.parts(depth)?)),
            4..=COLLECTION | MULTI_CURVE | MULTI_SURFACE => {
                for _ in 0..self.count()? {
                    self.shape(feature, depth + 1)?;
                }
            }
            _ => bail!(
                "a shape has arcs or is a solid: convert it to straight lines, for example with ogr2ogr -nlt CONVERT_TO_LINEAR"
            ),
        }
        Ok(())
    }
}

fn polygon(rings: Vec<Vec<Xy>>) -> Option<Polygon> {
    let mut rings = rings.into_iter().map(opened);
    Some(Polygon {
        outer: rings.next()?,
        holes: rings.collect(),
    })
}

/// A feature with no attributes yet.
pub fn read(bytes: &[u8]) -> Result<Feature> {
    let mut feature = Feature::default();
    Reader {
        rest: bytes,
        is_little_endian: true,
        further_ordinates: 0,
    }
    .shape(&mut feature, 0)?;
    Ok(feature)
}

/// As one multipolygon.
pub fn write(polygons: &[Polygon]) -> Vec<u8> {
    let head = |kind: u32, count: usize| {
        [
            &[LITTLE_ENDIAN][..],
            &kind.to_le_bytes(),
            &(count as u32).to_le_bytes(),
        ]
        .concat()
    };
    let mut bytes = head(MULTI_POLYGON, polygons.len());
    for polygon in polygons {
        bytes.extend(head(POLYGON, 1 + polygon.holes.len()));
        for ring in polygon.rings() {
            bytes.extend((closed(ring).count() as u32).to_le_bytes());
            bytes.extend(
                closed(ring)
                    .flat_map(|p| [p.x, p.y])
                    .flat_map(f64::to_le_bytes),
            );
        }
    }
    bytes
}
