#![forbid(unsafe_code)]

fn main() -> std::process::ExitCode {
    lamdiff::internal::command_line()
}
