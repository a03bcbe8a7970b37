//! Base maps that come in tiles, from a service or from an MBTiles file, warped to the site.

use super::scene::{Drawing, LayerKind};
use crate::base::{Bounds, Problem, Progress, Result, Xy};
use crate::crs::tiles::{MERCATOR, SIDE_PIXELS, Tile, TileRange};
use crate::crs::{Placement, Transform};
use crate::formats::mbtiles::MbTiles;
use crate::formats::picture::Picture;
use crate::formats::world_file::PixelFrame;
use crate::map::{Raster, View};
use crate::net::{Network, Reach, Wanted};
use crate::study::{Airport, LinkKind, TileService};
use image::{RgbaImage, imageops};
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

/// A view never asks for more.
const MOST_TILES: usize = 120;
/// Every known service has these.
const ZOOMS: Range<u8> = 0..19;
const MOST_TILE_BYTES: u64 = 4 << 20;
/// As OpenStreetMap's terms ask.
const TILES_KEEP_FOR: Duration = Duration::from_secs(7 * 86_400);
/// A tile's pixels are drawn up to this many times their size, before the next zoom is taken.
const MOST_STRETCH: f64 = 1.45;
/// For want of a tile, one of this many zooms above it stands in.
const MOST_ZOOMS_UP: u8 = 4;

/// Where a base map's tiles are.
#[derive(Clone, Debug, PartialEq)]
pub enum TileSet {
    Service(TileService),
    File(PathBuf),
}

/// What a map shows, and how finely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InView {
    pub area: Bounds,
    pub metres_per_pixel: f64,
}

impl InView {
    /// All that a picture of this many pixels could show about `extent`. `scale_m` fixes the metres a pixel.
    pub fn of_figure(extent: Bounds, pixels: Xy, scale_m: Option<f64>) -> Self {
        // The title, the key and the caption take their part of the picture.
        let fitting = View::fitting(extent, Xy::new(0.85 * pixels.x, 0.6 * pixels.y));
        let metres_per_pixel = scale_m.unwrap_or(fitting.metres_per_point);
        let size = pixels * metres_per_pixel;
        Self {
            area: Bounds::at(extent.centre() - size * 0.5, size),
            metres_per_pixel,
        }
    }

    /// The tiles that it takes of a service.
    pub fn range(self, map: Placement) -> Result<TileRange> {
        TileRange::covering(
            map,
            self.area,
            MOST_STRETCH * self.metres_per_pixel,
            ZOOMS,
            MOST_TILES,
        )
    }
}

/// A tile's pixels, at the usual size.
pub fn decode(bytes: &[u8]) -> Result<RgbaImage> {
    let mut reader = image::ImageReader::new(std::io::Cursor::new(bytes))
        .with_guessed_format()
        .map_err(Problem::error)?;
    let mut limits = image::Limits::default();
    limits.max_image_width = Some(8 * SIDE_PIXELS);
    limits.max_image_height = Some(8 * SIDE_PIXELS);
    reader.limits(limits);
    let pixels = reader
        .decode()
        .map_err(|error| Problem::error(format!("it is no tile in PNG or JPEG ({error})")))?
        .into_rgba8();
    if pixels.dimensions() == (SIDE_PIXELS, SIDE_PIXELS) {
        return Ok(pixels);
    }
    Ok(imageops::resize(
        &pixels,
        SIDE_PIXELS,
        SIDE_PIXELS,
        imageops::Triangle,
    ))
}

/// The tile itself, or else its part of a coarser one that is at hand.
fn tile_or_part(
    tile: Tile,
    mut get: impl FnMut(Tile) -> Result<Option<RgbaImage>>,
) -> Result<Option<RgbaImage>> {
    for up in 0..=MOST_ZOOMS_UP.min(tile.zoom) {
        let coarse = Tile {
            zoom: tile.zoom - up,
            column: tile.column >> up,
            row: tile.row >> up,
        };
        let Some(pixels) = get(coarse)? else { continue };
        if up == 0 {
            return Ok(Some(pixels));
        }
        let side = SIDE_PIXELS >> up;
        let [x, y] = [tile.column, tile.row].map(|n| n.rem_euclid(1 << up) as u32 * side);
        let part = imageops::crop_imm(&pixels, x, y, side, side).to_image();
        return Ok(Some(imageops::resize(
            &part,
            SIDE_PIXELS,
            SIDE_PIXELS,
            imageops::Triangle,
        )));
    }
    Ok(None)
}

/// It is empty if there is no tile at all.
fn warped(
    range: &TileRange,
    map: Placement,
    credit: &str,
    progress: &Progress,
    mut get: impl FnMut(Tile) -> Result<Option<RgbaImage>>,
) -> Result<Drawing> {
    let [width, height] = range.size_pixels();
    let mut pixels = RgbaImage::new(width, height);
    let mut has_any = false;
    progress.expect(range.count());
    for tile in range.tiles() {
        progress.checkpoint()?;
        if let Some(own) = tile_or_part(tile, &mut get)? {
            let [x, y] = range.offset_pixels(tile);
            imageops::replace(&mut pixels, &own, x, y);
            has_any = true;
        }
        progress.advance(1);
    }
    if !has_any {
        return Ok(Drawing::default());
    }
    let size = range.pixel_size();
    let frame = PixelFrame {
        first: range.first_pixel(),
        across: Xy::new(size, 0.0),
        down: Xy::new(0.0, -size),
    };
    let there = Transform::new(map, MERCATOR)?;
    let back = Transform::new(MERCATOR, map)?;
    let shape = Raster::of_picture(&Picture { pixels, frame }, Some((&there, &back)));
    Ok(Drawing {
        credit: credit.to_owned(),
        ..vec![shape].into()
    })
}

impl TileSet {
    /// An airport's, each with its layer.
    pub fn all_of(airport: &Airport) -> Vec<(LayerKind, Self)> {
        let service = airport
            .locale
            .base_map
            .clone()
            .map(|service| (LayerKind::Tiles, Self::Service(service)));
        let files = airport
            .linked
            .iter()
            .filter(|linked| linked.kind == LinkKind::Tiles);
        service
            .into_iter()
            .chain(files.map(|own| {
                (
                    LayerKind::BaseMap(own.path.clone()),
                    Self::File(own.path.clone()),
                )
            }))
            .collect()
    }

    /// The tiles in view. It is empty on a map with no place on earth.
    pub fn draw(
        &self,
        map: Option<Placement>,
        view: InView,
        network: &Network,
        reach: Reach,
        progress: &Progress,
    ) -> Result<Drawing> {
        match map {
            Some(map) => self.draw_range(map, &view.range(map)?, network, reach, progress),
            None => Ok(Drawing::default()),
        }
    }

    /// A service is asked for these tiles and no others, one after the other.
    pub fn draw_range(
        &self,
        map: Placement,
        range: &TileRange,
        network: &Network,
        reach: Reach,
        progress: &Progress,
    ) -> Result<Drawing> {
        match self {
            Self::Service(service) => {
                let drawing = warped(range, map, &service.credit, progress, |tile| {
                    let wanted = Wanted {
                        address: &tile.address(&service.address),
                        most_bytes: MOST_TILE_BYTES,
                        keeps_for: Some(TILES_KEEP_FOR),
                    };
                    network.get(
                        wanted,
                        if tile.zoom == range.zoom {
                            reach
                        } else {
                            Reach::CacheOnly
                        },
                        progress,
                        decode,
                    )
                });
                if reach == Reach::Online {
                    network.trim_cache();
                }
                drawing
            }
            Self::File(path) => {
                let file = MbTiles::open(path)?;
                let range = range.within_zooms(&file.zooms, 4 * MOST_TILES);
                let drawn = range.map(|range| {
                    warped(&range, map, &file.credit, progress, |tile| {
                        file.tile(tile)?.map(|bytes| decode(&bytes)).transpose()
                    })
                });
                drawn
                    .unwrap_or(Ok(Drawing::default()))
                    .map_err(|problem| problem.in_file(path.display()))
            }
        }
    }
}
