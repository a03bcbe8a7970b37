//! The program as its users call it.

mod caps;
mod datasets;
mod desk;
mod flights;
mod gdal;
mod grids;
mod ground;
mod impact;
mod levels;
mod nmgf;
mod rasters;
mod real_files;
mod residents;
mod routes;
mod runs;
mod structure;
mod studies;
mod tables;
