//! `cargo run --release --features bench --bin speed [TERRAIN]`, where TERRAIN is a height grid in LV95 around Zurich.

fn main() {
    isophon::speed::main(std::env::args_os().nth(1).map(Into::into));
}
