//! What the window and the command line both do: open, check, run and write, compare, import and report.

pub mod airports;
pub mod anp;
pub mod captions;
pub mod check;
pub mod compare;
pub mod drawings;
pub mod event;
pub mod fetch;
pub mod grow;
pub mod impact;
pub mod import;
pub mod listing;
pub mod log;
pub mod new_airport;
pub mod open;
pub mod report;
pub mod run;
mod run_report;
pub mod sancte_export;
pub mod scene;
pub mod search;
pub mod solid;
pub mod tables;
pub mod tiles;
