//! The program as its users call it.

mod caps;
mod datasets;
mod desk;
mod doc29;
mod doc29_reference;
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
mod stated;
mod structure;
mod studies;
mod tables;
