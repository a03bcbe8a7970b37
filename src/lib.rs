//! Isophon computes and maps aircraft noise. This library opens and edits studies, computes their levels, and reads
//! and writes grids.
//!
//! ```
//! use isophon::{Edit, Engine, Request, Study};
//!
//! let mut study = Study::demo();
//! let engine = Engine::new();
//! let scenario = Request::new("XP000S01");
//! let farm = [[-6000.0, 0.0]];
//! let before_db = engine.levels(&study, &scenario, &farm)?[0];
//!
//! // Twice the flights bring twice the energy.
//! for (combination, count) in study.flights("XP000S01")? {
//!     study.edit(Edit::set_flights("XP000S01", &combination, 2.0 * count))?;
//! }
//! let after_db = engine.levels(&study, &scenario, &farm)?[0];
//! assert!((after_db - before_db - 3.01).abs() < 0.01);
//! # Ok::<(), isophon::Error>(())
//! ```
//!
//! Coordinates are metres east and north of the airport's reference point, unless a grid's file says otherwise.
//!
//! The features `gui` and `cli` are on by default, and build the window and the commands. A program that only
//! computes needs neither.
#![deny(unsafe_code)]
// Much of the inside serves only the window or only the commands.
#![cfg_attr(
    not(all(feature = "gui", feature = "cli")),
    allow(dead_code, unused_imports)
)]

// Each module uses only those declared above it.

mod base;

mod crs;

mod grid;

mod study;

mod flight;

mod noise;

mod engine;

mod impact;

mod formats;

mod net;

mod demo;

mod map;

mod workflow;

mod workspace;

mod api;

#[cfg(feature = "gui")]
mod app;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "bench")]
#[doc(hidden)]
#[path = "../benches/speed/mod.rs"]
pub mod speed;

pub use api::{Edit, Engine, Error, ErrorKind, Grid, Request, Study};

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// Runs the program on a command line, whose first word is the program's name.
///
/// Without the feature `cli`, all other words are paths to open in the window.
///
/// ```
/// # #[cfg(feature = "cli")]
/// assert_eq!(isophon::run(["isophon", "--version"]), std::process::ExitCode::SUCCESS);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    run_words(arguments.into_iter().map(Into::into).collect())
}

#[cfg(feature = "cli")]
fn run_words(words: Vec<OsString>) -> ExitCode {
    cli::main(words, window)
}

#[cfg(not(feature = "cli"))]
fn run_words(words: Vec<OsString>) -> ExitCode {
    let Err(problem) = window(words.into_iter().skip(1).map(PathBuf::from).collect()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {problem}");
    ExitCode::FAILURE
}

#[cfg(feature = "gui")]
fn window(paths: Vec<PathBuf>) -> base::Result<()> {
    app::run(paths)
}

#[cfg(not(feature = "gui"))]
fn window(_: Vec<PathBuf>) -> base::Result<()> {
    base::bail!("this Isophon was built without its window: build it with the feature `gui`")
}
