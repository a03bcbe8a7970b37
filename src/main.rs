//! The program: the window without arguments, and else a command.

/// The Parquet crate panics on some damaged files. The reader makes an error of that, which says all there is to say.
fn hush_parquet() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |location| location.file());
        if !file.contains("parquet-") {
            usual(panic);
        }
    }));
}

fn main() -> std::process::ExitCode {
    hush_parquet();
    isophon::run(std::env::args_os())
}
