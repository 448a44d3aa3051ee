//! Finishing a batch under a limit on memory.
//!
//! Where such a limit refuses an allocation, Rust aborts the whole process. So the command then runs
//! as its own child, and is started again after an abort: the batch's journal names the network that
//! is to blame. Only Linux tells its limits, in `/proc`.

use std::io::{self, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt, parent_id};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

/// The id of the supervising process.
const SUPERVISOR: &str = "KECSS_SUPERVISOR";
const RESTARTED: &str = "KECSS_RESTARTED";
const SIGABRT: i32 = 6;
/// A stack that cannot grow ends in this one.
const SIGSEGV: i32 = 11;

/// Whether this process should leave the work to a child.
pub fn is_needed() -> bool {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let mut of_memory = limits.lines().filter_map(|line| {
        line.strip_prefix("Max address space").or(line.strip_prefix("Max data size"))
    });
    env::var_os(SUPERVISOR).is_none() && of_memory.any(|it| !it.trim().starts_with("unlimited"))
}

pub fn is_restarted() -> bool {
    env::var_os(RESTARTED).is_some()
}

/// Whether a signal has ended the supervisor, and so was meant for this process.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub fn is_orphan() -> bool {
    env::var(SUPERVISOR).is_ok_and(|id| id != parent_id().to_string())
}

/// Runs this command line until it ends by itself, and gives its exit status. `input` is what was
/// read from standard input, if anything was.
pub fn supervise(journal: &Path, input: Option<&[u8]>) -> io::Result<u8> {
    let mut arguments = env::args_os();
    let mut command = Command::new(env::current_exe()?);
    command.arg0(arguments.next().unwrap_or_default()).args(arguments);
    // glibc reserves 64 MB of addresses for each thread's arena, and wastes pages if it cannot.
    command.env("MALLOC_ARENA_MAX", "1").env(SUPERVISOR, std::process::id().to_string());
    command.stdin(if input.is_some() { Stdio::piped() } else { Stdio::inherit() });
    loop {
        let before = fs::read(journal).ok();
        let mut child = command.spawn()?;
        if let Some((mut stdin, input)) = child.stdin.take().zip(input) {
            stdin.write_all(input).ok();
        }
        let status = child.wait()?;
        let Some(signal) = status.signal() else { return Ok(status.code().unwrap_or(3) as u8) };
        // A child that died before it started any network would only do so again.
        if !matches!(signal, SIGABRT | SIGSEGV) || fs::read(journal).ok() == before {
            return Ok(128 + signal as u8);
        }
        command.env(RESTARTED, "1");
    }
}
