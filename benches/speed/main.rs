//! `cargo run --release --features bench --bin speed [year] [TERRAIN]`, where TERRAIN is a height grid in LV95 around
//! Zurich. With `year`, it runs the rows of a year of recorded flights, in the folder that follows if one does.

use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let path = |n: usize| words.get(n).map(PathBuf::from);
    match words.first().and_then(|word| word.to_str()) {
        Some(isophon::speed::AS_COMMAND) => return isophon::run(words),
        Some("year") => isophon::speed::year::main(path(1), path(2)),
        _ => isophon::speed::main(path(0)),
    }
    ExitCode::SUCCESS
}
