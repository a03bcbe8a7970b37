//! The tiles that maps and heights come in: squares of Web Mercator, which halve with each zoom.

use super::{Crs, Placement, Transform};
use crate::base::{Bounds, Result, Xy, ensure};
use std::f64::consts::PI;
use std::ops::Range;

/// From the world's middle to its edge, in Web Mercator.
const HALF_WORLD_M: f64 = PI * 6_378_137.0;
/// Of a tile.
pub const SIDE_PIXELS: u32 = 256;

/// One tile. Rows count from the north.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tile {
    pub zoom: u8,
    /// Past the date line, it counts on.
    pub column: i64,
    pub row: i64,
}

/// A rectangle of tiles.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TileRange {
    pub zoom: u8,
    pub columns: Range<i64>,
    pub rows: Range<i64>,
}

/// Web Mercator, in its own coordinates.
pub const MERCATOR: Placement = Placement::of(Crs::Epsg(3857));

/// The side of a pixel on the ground.
pub fn pixel_m(zoom: u8, lat_deg: f64) -> f64 {
    2.0 * HALF_WORLD_M * lat_deg.to_radians().cos()
        / f64::from(SIDE_PIXELS)
        / 2_f64.powi(zoom.into())
}

/// Points along the edges, which bend on the way to another system, in degrees. Longitudes run on past the date line.
pub fn rim_in_degrees(map: Placement, area: Bounds) -> Result<Bounds> {
    let to_degrees = Transform::new(map, Placement::LON_LAT)?;
    let middle_deg = to_degrees.apply(area.centre()).x;
    let corners = area.corners();
    let rim =
        (0..4).flat_map(|n| [0.0, 0.5].map(|share| corners[n].lerp(corners[(n + 1) % 4], share)));
    let places: Vec<Xy> = rim.map(|at| to_degrees.apply(at)).collect();
    ensure!(
        places.iter().all(|at| at.is_finite()),
        "this area lies beyond its coordinate system"
    );
    Ok(Bounds::around(places.iter().map(|at| {
        Xy::new(at.x + 360.0 * ((middle_deg - at.x) / 360.0).round(), at.y)
    })))
}

impl Tile {
    /// The one that holds a longitude and latitude.
    pub fn at(place: Xy, zoom: u8) -> Self {
        let count = 2_f64.powi(zoom.into());
        let from_north = (1.0 - place.y.clamp(-85.05, 85.05).to_radians().tan().asinh() / PI) / 2.0;
        Self {
            zoom,
            column: (count * (place.x + 180.0) / 360.0).floor() as i64,
            row: (count * from_north).floor() as i64,
        }
    }

    /// Its column within the world.
    pub fn wrapped_column(self) -> i64 {
        self.column.rem_euclid(1 << self.zoom)
    }

    /// Its row as MBTiles counts them.
    pub fn row_from_south(self) -> i64 {
        (1 << self.zoom) - 1 - self.row
    }

    /// An address with its numbers filled in.
    pub fn address(self, pattern: &str) -> String {
        pattern
            .replace("{z}", &self.zoom.to_string())
            .replace("{x}", &self.wrapped_column().to_string())
            .replace("{y}", &self.row.to_string())
            .replace("{-y}", &self.row_from_south().to_string())
    }
}

impl TileRange {
    /// The tiles over an area of a map, at the lowest zoom whose pixels are no larger than `most_pixel_m`, as far as
    /// `zooms` and `most_tiles` allow.
    pub fn covering(
        map: Placement,
        area: Bounds,
        most_pixel_m: f64,
        zooms: Range<u8>,
        most_tiles: usize,
    ) -> Result<Self> {
        let degrees = rim_in_degrees(map, area)?;
        let at_zoom = |zoom: u8| {
            let [south_west, north_east] =
                [degrees.min, degrees.max].map(|place| Tile::at(place, zoom));
            Self {
                zoom,
                columns: south_west.column..north_east.column + 1,
                rows: north_east.row..south_west.row + 1,
            }
        };
        let mut range = at_zoom(zooms.start);
        ensure!(
            range.count() <= most_tiles,
            "this area takes more than {most_tiles} tiles"
        );
        while range.zoom + 1 < zooms.end && pixel_m(range.zoom, degrees.centre().y) > most_pixel_m {
            let finer = at_zoom(range.zoom + 1);
            if finer.count() > most_tiles {
                break;
            }
            range = finer;
        }
        Ok(range)
    }

    /// The same area at the nearest of these zooms, unless that takes more than `most_tiles`.
    pub fn within_zooms(&self, zooms: &Range<u8>, most_tiles: usize) -> Option<Self> {
        let zoom = self.zoom.clamp(zooms.start, zooms.end - 1);
        let factor = 2_f64.powi(i32::from(zoom) - i32::from(self.zoom));
        let scaled = |span: &Range<i64>| {
            (span.start as f64 * factor).floor() as i64..(span.end as f64 * factor).ceil() as i64
        };
        let range = Self {
            zoom,
            columns: scaled(&self.columns),
            rows: scaled(&self.rows),
        };
        (self.count() as f64 * factor * factor <= most_tiles as f64).then_some(range)
    }

    /// How many tiles it has.
    pub fn count(&self) -> usize {
        ((self.columns.end - self.columns.start) * (self.rows.end - self.rows.start)) as usize
    }

    /// Row by row, from the north-west.
    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        let row = move |row| {
            self.columns.clone().map(move |column| Tile {
                zoom: self.zoom,
                column,
                row,
            })
        };
        self.rows.clone().flat_map(row)
    }

    /// The width and the height of all its tiles side by side.
    pub fn size_pixels(&self) -> [u32; 2] {
        [&self.columns, &self.rows].map(|span| (span.end - span.start) as u32 * SIDE_PIXELS)
    }

    /// Where a tile begins among them.
    pub fn offset_pixels(&self, tile: Tile) -> [i64; 2] {
        [tile.column - self.columns.start, tile.row - self.rows.start]
            .map(|count| count * i64::from(SIDE_PIXELS))
    }

    /// The side of a pixel in Web Mercator.
    pub fn pixel_size(&self) -> f64 {
        pixel_m(self.zoom, 0.0)
    }

    /// The middle of its north-western pixel, in Web Mercator.
    pub fn first_pixel(&self) -> Xy {
        let pixels = |tiles: i64| (tiles * i64::from(SIDE_PIXELS)) as f64 + 0.5;
        Xy::new(
            pixels(self.columns.start) * self.pixel_size() - HALF_WORLD_M,
            HALF_WORLD_M - pixels(self.rows.start) * self.pixel_size(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::assert_close;

    #[test]
    fn zurich_lies_in_its_tile() {
        let tile = Tile::at(Xy::new(8.55, 47.45), 12);
        assert_eq!(tile.address("{z}/{x}/{y}/{-y}"), "12/2145/1433/2662");
        assert_close(pixel_m(12, 47.45), 25.8, 0.05);
        let map = Placement::about(Crs::LonLat, Xy::new(8.55, 47.45)).unwrap();
        let range =
            TileRange::covering(map, Bounds::at(Xy::ZERO, Xy::new(1.0, 1.0)), 30.0, 0..16, 9)
                .unwrap();
        assert_eq!(range.tiles().collect::<Vec<_>>(), [tile]);
    }

    #[test]
    fn an_area_across_the_date_line_takes_tiles_of_both_ends_of_the_world() {
        let map = Placement::about(Crs::LonLat, Xy::new(179.99, -16.7)).unwrap();
        let range = TileRange::covering(
            map,
            Bounds::at(Xy::ZERO, Xy::new(9000.0, 1.0)),
            150.0,
            0..16,
            9,
        )
        .unwrap();
        assert_eq!(
            range.tiles().map(Tile::wrapped_column).collect::<Vec<_>>(),
            [1023, 0]
        );
    }
}
