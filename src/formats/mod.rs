//! One module per file format, between bytes and studies or grids. No module above this one touches a file.

pub mod airports;
pub mod anp;
pub mod choices;
mod code_page;
mod coordinates;
pub mod delimited;
pub mod designators;
mod dxf;
mod esri;
mod feature;
pub mod features;
pub mod file;
pub mod flights;
mod geojson;
mod geopackage;
pub mod geotiff;
pub mod grid_file;
mod hgt;
pub mod hourly;
mod kml;
pub mod mbtiles;
pub mod measured_events;
pub mod memory;
pub mod nmgf;
pub mod packed;
pub mod palette;
pub mod parquet;
pub mod picture;
pub mod points;
pub mod population;
pub mod protection;
pub mod raster;
pub mod ratings;
pub mod source;
mod spreadsheet;
mod title;
pub mod traffic_table;
pub mod unit;
pub mod waypoints;
mod wkb;
pub mod world_file;
mod xml;

pub mod recovery_folder;
pub mod sancte;
mod shape;
pub mod simul_path;
pub mod sonair;
pub mod source_table;
pub mod study_file;
mod surfer;
pub mod table;
pub mod text;
pub mod xyz;

#[cfg(test)]
mod fuzz_tests;
