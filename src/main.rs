#![forbid(unsafe_code)]

fn main() -> std::process::ExitCode {
    lamdiff::command_line()
}
