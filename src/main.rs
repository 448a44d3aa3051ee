//! The `kecss-batch` command.

fn main() -> std::process::ExitCode {
    kecss_batch::cli::main(std::env::args_os().skip(1).collect()).into()
}
