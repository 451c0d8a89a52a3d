//! The `ruincheck` command.

fn main() -> std::process::ExitCode {
    ruincheck::run_command()
}
