fn main() -> std::process::ExitCode {
    phaseplane::run(std::env::args_os())
}
