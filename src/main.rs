fn main() -> std::process::ExitCode {
    isophon::run(std::env::args_os())
}
