//! MBTiles: a base map's tiles in one SQLite file, of which only those in view are read.

use super::file;
use crate::base::{Problem, Result, ensure};
use crate::crs::tiles::Tile;
use rusqlite::{Connection, OpenFlags, OptionalExtension};
use std::ops::Range;
use std::path::Path;

/// An open file of tiles.
pub struct MbTiles {
    database: Connection,
    pub zooms: Range<u8>,
    /// Its attribution, as plain text.
    pub credit: String,
}

/// By its name.
pub fn is_named_so(path: &Path) -> bool {
    file::extension(path) == "mbtiles"
}

fn broken(error: rusqlite::Error) -> Problem {
    Problem::error(format!("this is no sound MBTiles file: {error}"))
}

/// Attributions are often links.
fn without_markup(html: &str) -> String {
    let outside_tags = html.split('<').enumerate().map(|(n, part)| {
        if n == 0 {
            part
        } else {
            part.split_once('>').map_or("", |(_, text)| text)
        }
    });
    outside_tags
        .collect::<String>()
        .replace("&copy;", "©")
        .replace("&amp;", "&")
}

impl MbTiles {
    /// Fails for tiles that are no pictures.
    pub fn open(path: &Path) -> Result<Self> {
        file::read_start(path, 16)?;
        Self::read(path).map_err(|problem| problem.in_file(path.display()))
    }

    fn read(path: &Path) -> Result<Self> {
        let database =
            Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(broken)?;
        let zoom = |which: &str| {
            database.query_row(
                &format!("SELECT {which}(zoom_level) FROM tiles"),
                [],
                |row| row.get::<_, Option<u8>>(0),
            )
        };
        let Some((lowest, highest)) = zoom("MIN")
            .map_err(broken)?
            .zip(zoom("MAX").map_err(broken)?)
        else {
            return Err(Problem::error("there is no tile in it"));
        };
        ensure!(highest <= 30, "no map has a zoom of {highest}");
        let first: Vec<u8> = database
            .query_row("SELECT tile_data FROM tiles LIMIT 1", [], |row| row.get(0))
            .map_err(broken)?;
        ensure!(
            image::guess_format(&first).is_ok_and(|format| format.reading_enabled()),
            "its tiles are neither PNG nor JPEG: vector tiles and WebP cannot be drawn"
        );
        let stated = database.query_row(
            "SELECT value FROM metadata WHERE name = 'attribution'",
            [],
            |row| row.get::<_, String>(0),
        );
        Ok(Self {
            credit: without_markup(&stated.unwrap_or_default()),
            zooms: lowest..highest + 1,
            database,
        })
    }

    /// Its picture as it is stored, if the file has it.
    pub fn tile(&self, tile: Tile) -> Result<Option<Vec<u8>>> {
        let query = "SELECT tile_data FROM tiles WHERE zoom_level = ?1 AND tile_column = ?2 AND tile_row = ?3";
        let numbers = (tile.zoom, tile.wrapped_column(), tile.row_from_south());
        self.database
            .query_row(query, numbers, |row| row.get(0))
            .optional()
            .map_err(broken)
    }
}
