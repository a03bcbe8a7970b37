//! Isophon, a desktop GIS for aircraft noise.
//!
//! The product is the program: its commands, flags and columns are what it promises to keep. This library is
//! only its entry point. Each module uses only those declared above it.
#![deny(unsafe_code)]

mod base;

mod crs;

mod grid;

mod study;

mod flight;

mod acoustics;

mod engine;

mod impact;

mod formats;

mod demo;

mod map;

mod workflow;

mod app;

mod cli;

#[cfg(feature = "bench")]
#[doc(hidden)]
#[path = "../benches/speed/mod.rs"]
pub mod speed;

/// Runs the program on a command line, whose first word is the program's name.
///
/// ```
/// assert_eq!(isophon::run(["isophon", "--version"]), std::process::ExitCode::SUCCESS);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<std::ffi::OsString>>) -> std::process::ExitCode {
    cli::main(arguments.into_iter().map(Into::into).collect(), app::run)
}
