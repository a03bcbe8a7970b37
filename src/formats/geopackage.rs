//! GeoPackage: layers of features in an SQLite database.

use super::feature::{Feature, Features, Geometry, Value};
use super::{text, wkb};
use crate::base::{Bounds, Problem, Result, bail, ensure};
use crate::crs::{Crs, StatedCrs};
use rusqlite::types::{Value as Stored, ValueRef};
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};

/// The number of a system that has no code.
const OWN_SYSTEM: i64 = 100_000;
/// The standard's numbers for plane coordinates and for degrees that lie nowhere.
const UNDEFINED_SYSTEMS: [i64; 2] = [-1, 0];

const TABLES: &str = "
    PRAGMA application_id = 0x47504B47;
    PRAGMA user_version = 10200;
    CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY,
        organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
        description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
    CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
        column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
        srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
        PRIMARY KEY (table_name, column_name));
    INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);";

struct Layer {
    table: String,
    column: String,
    /// Such as `MULTIPOLYGON`.
    kind: String,
    system: i64,
}

impl Layer {
    fn may_hold(&self, geometry: Geometry) -> bool {
        let words: &[&str] = match geometry {
            Geometry::Points => &["POINT"],
            Geometry::Lines => &["LINESTRING", "CURVE"],
            Geometry::Polygons => &["POLYGON", "SURFACE"],
        };
        let kind = self.kind.to_ascii_uppercase();
        kind.starts_with("GEOM") || words.iter().any(|word| kind.ends_with(word))
    }
}

fn damaged(error: rusqlite::Error) -> Problem {
    Problem::error(format!(
        "the GeoPackage is damaged, or holds no features: {error}"
    ))
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub fn is_geopackage(bytes: &[u8]) -> bool {
    bytes.starts_with(b"SQLite format 3\0")
}

/// A copy in memory, so that the file itself is neither locked nor changed.
fn open(bytes: &[u8]) -> rusqlite::Result<Connection> {
    let mut bytes = bytes.to_vec();
    // These two bytes ask for a write-ahead log, which a database in memory cannot have.
    if let Some(versions) = bytes.get_mut(18..20) {
        versions.fill(1);
    }
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true)?;
    Ok(database)
}

/// Only tables count. A view is a program, which need not end.
fn layers(database: &Connection) -> rusqlite::Result<Vec<Layer>> {
    let mut listing = database.prepare(
        "SELECT table_name, column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns
         WHERE lower(table_name) IN (SELECT lower(name) FROM sqlite_master WHERE type = 'table')",
    )?;
    let layer = |row: &rusqlite::Row| {
        Ok(Layer {
            table: row.get(0)?,
            column: row.get(1)?,
            kind: row.get(2)?,
            system: row.get(3)?,
        })
    };
    listing.query_map([], layer)?.collect()
}

fn choose(mut layers: Vec<Layer>, wanted: Option<Geometry>, name: Option<&str>) -> Result<Layer> {
    ensure!(
        !layers.is_empty(),
        "the GeoPackage has no table of features"
    );
    let names = |layers: &[Layer]| {
        layers
            .iter()
            .map(|layer| layer.table.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    };
    if let Some(name) = name {
        let Some(found) = layers
            .iter()
            .position(|layer| text::name_key(&layer.table) == text::name_key(name))
        else {
            bail!(
                "there is no layer {name:?}: choose with --layer among {}",
                names(&layers)
            )
        };
        return Ok(layers.swap_remove(found));
    }
    if let Some(geometry) =
        wanted.filter(|geometry| layers.iter().any(|layer| layer.may_hold(*geometry)))
    {
        layers.retain(|layer| layer.may_hold(geometry));
    }
    ensure!(
        layers.len() == 1,
        "several layers could be meant: choose with --layer among {}",
        names(&layers)
    );
    Ok(layers.remove(0))
}

fn system(database: &Connection, number: i64) -> rusqlite::Result<StatedCrs> {
    if UNDEFINED_SYSTEMS.contains(&number) {
        return Ok(StatedCrs::Absent);
    }
    let query = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
    database.query_row(query, [number], |row| {
        let code = format!("{}:{}", row.get::<_, String>(0)?, row.get::<_, i64>(1)?);
        let definition: String = row.get(2)?;
        Ok(code
            .parse()
            .map_or_else(|_| StatedCrs::of_prj(&definition), StatedCrs::Known))
    })
}

/// A shape has a header of eight bytes and a box, whose size the header's flags tell.
fn shape(blob: &[u8]) -> Result<Feature> {
    const BOX_BYTES: [usize; 5] = [0, 32, 48, 48, 64];
    let after_header = || {
        let [b'G', b'P', _, flags, ..] = blob else {
            return None;
        };
        blob.get(8 + BOX_BYTES.get(usize::from(flags >> 1 & 7))?..)
    };
    wkb::read(after_header().ok_or_else(|| Problem::error("a shape's header is damaged"))?)
}

fn features(database: &Connection, layer: &Layer) -> Result<Vec<Feature>> {
    let mut query = database
        .prepare(&format!("SELECT * FROM {}", quoted(&layer.table)))
        .map_err(damaged)?;
    let mut naming = database
        .prepare("SELECT CAST(name AS BLOB) FROM pragma_table_xinfo(?)")
        .map_err(damaged)?;
    let names = naming
        .query_map([&layer.table], |row| row.get::<_, Vec<u8>>(0))
        .map_err(damaged)?;
    let names: Vec<String> = names
        .flatten()
        .map(|name| text::decode(&name).into_owned())
        .collect();
    let mut rows = query.query([]).map_err(damaged)?;
    let mut features = Vec::new();
    while let Some(row) = rows.next().map_err(damaged)? {
        let mut feature = Feature::default();
        let mut attributes = Vec::new();
        for (column, name) in names.iter().enumerate() {
            match row.get_ref(column).map_err(damaged)? {
                ValueRef::Blob(blob) if name.eq_ignore_ascii_case(&layer.column) => {
                    feature = shape(blob).map_err(|problem| {
                        problem.about(format!("feature {}", features.len() + 1))
                    })?;
                }
                ValueRef::Integer(number) => {
                    attributes.push((name.clone(), Value::Number(number as f64)))
                }
                ValueRef::Real(number) => attributes.push((name.clone(), Value::Number(number))),
                ValueRef::Text(bytes) => attributes.push((
                    name.clone(),
                    Value::Text(String::from_utf8_lossy(bytes).into_owned()),
                )),
                ValueRef::Blob(_) | ValueRef::Null => {}
            }
        }
        features.push(Feature {
            attributes,
            ..feature
        });
    }
    Ok(features)
}

/// All layers that have the first one's system, as a map shows them.
fn all_layers(database: &Connection, layers: &[Layer]) -> Result<Features> {
    let mut read = Features::new(
        Vec::new(),
        system(database, layers[0].system).map_err(damaged)?,
    );
    for layer in layers {
        if layer.system == layers[0].system {
            read.features.extend(features(database, layer)?);
        } else {
            read.remarks.push(format!(
                "the layer {:?} is in another system, and was left out",
                layer.table
            ));
        }
    }
    Ok(read)
}

/// The layer of this name, or else the only one that can hold what is wanted. With nothing wanted, all layers.
pub fn read(bytes: &[u8], wanted: Option<Geometry>, layer: Option<&str>) -> Result<Features> {
    let database = open(bytes).map_err(damaged)?;
    let layers = layers(&database).map_err(damaged)?;
    if layers.len() > 1 && wanted.is_none() && layer.is_none() {
        return all_layers(&database, &layers);
    }
    let layer = choose(layers, wanted, layer)?;
    Ok(Features {
        features: features(&database, &layer)?,
        crs: system(&database, layer.system).map_err(damaged)?,
        remarks: vec![format!("from the layer {:?}", layer.table)],
    })
}

/// Returns its number.
fn add_system(database: &Connection, crs: Crs) -> rusqlite::Result<i64> {
    let number = crs.epsg().map_or(OWN_SYSTEM, i64::from);
    let authority = if crs.epsg().is_some() { "EPSG" } else { "NONE" };
    let insert = "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)";
    database.execute(
        insert,
        params![crs.to_string(), number, authority, crs.wkt()],
    )?;
    Ok(number)
}

fn fill(
    database: &Connection,
    name: &str,
    features: &[Feature],
    crs: Option<Crs>,
) -> rusqlite::Result<()> {
    database.execute_batch(TABLES)?;
    add_system(database, Crs::LonLat)?;
    let system = crs.map_or(Ok(UNDEFINED_SYSTEMS[0]), |crs| add_system(database, crs))?;
    let Bounds { min, max } = Bounds::around(features.iter().flat_map(Feature::coordinates));
    let extent = [min.x, min.y, max.x, max.y].map(|edge| edge.is_finite().then_some(edge));
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, srs_id)
         VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6)",
        params![name, extent[0], extent[1], extent[2], extent[3], system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'MULTIPOLYGON', ?, 0, 0)",
        params![name, system],
    )?;

    let attributes = features
        .first()
        .map_or(&[][..], |feature| &feature.attributes);
    let column = |(key, value): &(String, Value)| {
        format!(
            ", {} {}",
            quoted(key),
            if matches!(value, Value::Text(_)) {
                "TEXT"
            } else {
                "REAL"
            }
        )
    };
    let columns: String = attributes.iter().map(column).collect();
    let table = quoted(name);
    database.execute(&format!("CREATE TABLE {table} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom MULTIPOLYGON{columns})"), [])?;
    let mut insert = database.prepare(&format!(
        "INSERT INTO {table} VALUES (NULL, ?{})",
        ", ?".repeat(attributes.len())
    ))?;
    for feature in features
        .iter()
        .filter(|feature| !feature.polygons.is_empty())
    {
        let blob = [
            &b"GP\x00\x01"[..],
            &(system as i32).to_le_bytes(),
            &wkb::write(&feature.polygons),
        ]
        .concat();
        let values = feature.attributes.iter().map(|(_, value)| match value {
            Value::Text(text) => Stored::Text(text.clone()),
            Value::Number(number) => Stored::Real(*number),
        });
        insert.execute(params_from_iter(
            std::iter::once(Stored::Blob(blob)).chain(values),
        ))?;
    }
    Ok(())
}

/// One layer of polygons. All features must have the same attributes.
pub fn write(name: &str, features: &[Feature], crs: Option<Crs>) -> Result<Vec<u8>> {
    let is_reserved = ["gpkg", "sqlite_"]
        .iter()
        .any(|start| name.to_ascii_lowercase().starts_with(start));
    let name = if is_reserved {
        format!("layer_{name}")
    } else {
        name.to_owned()
    };
    let bytes = || {
        let mut database = Connection::open_in_memory()?;
        fill(&database, &name, features, crs)?;
        Ok(database.serialize(MAIN_DB)?.to_vec())
    };
    bytes().map_err(|error: rusqlite::Error| {
        Problem::error(format!("the GeoPackage cannot be written: {error}"))
    })
}
