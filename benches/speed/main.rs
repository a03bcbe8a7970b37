//! `cargo run --release --features bench --bin speed [TERRAIN]`, where TERRAIN is a height grid in LV95 around Zurich.

use std::process::ExitCode;

fn main() -> ExitCode {
    let first = std::env::args_os().nth(1);
    if first
        .as_ref()
        .is_some_and(|word| word == isophon::speed::AS_COMMAND)
    {
        return isophon::run(std::env::args_os().skip(1));
    }
    isophon::speed::main(first.map(Into::into));
    ExitCode::SUCCESS
}
