//! The program as its users call it.

mod airports;
mod caps;
mod datasets;
mod desk;
mod doc29;
mod doc29_reference;
mod downloads;
mod faults;
mod flights;
mod gdal;
mod grids;
mod ground;
mod impact;
mod levels;
mod logs;
mod nmgf;
mod rasters;
mod real_files;
mod residents;
mod routes;
mod rules;
mod runs;
mod searches;
mod stated;
mod structure;
mod studies;
mod tables;
#[path = "../../src/net/test_server.rs"]
mod test_server;
