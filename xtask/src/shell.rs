//! Running other programs, with errors that name the command.

use std::env;
use std::ffi::OsStr;
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result, ensure};

pub trait Execute {
    /// The command as a person would type it.
    fn line(&self) -> String;

    /// Shows the command and runs it on our terminal.
    fn run(&mut self) -> Result<()>;

    /// Runs it silently, and returns what it printed and its status.
    fn capture(&mut self) -> Result<Output>;

    /// Runs it silently, and returns its standard output if it succeeds.
    fn read(&mut self) -> Result<String> {
        let output = self.capture()?;
        self.stdout_of(output)
    }

    /// The standard output of a finished run, or its complaint if it failed.
    fn stdout_of(&self, Output { status, stdout, stderr }: Output) -> Result<String> {
        let complaint = String::from_utf8_lossy(&stderr);
        ensure!(status.success(), "`{}` failed ({status})\n{}", self.line(), complaint.trim_end());
        Ok(String::from_utf8_lossy(&stdout).into_owned())
    }

    /// Whether it exists and succeeds.
    fn works(&mut self) -> bool {
        self.read().is_ok()
    }
}

impl Execute for Command {
    fn line(&self) -> String {
        let words = [self.get_program()].into_iter().chain(self.get_args());
        words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
    }

    fn run(&mut self) -> Result<()> {
        eprintln!("$ {}", self.line());
        let status = self.status().with_context(|| format!("cannot start `{}`", self.line()))?;
        ensure!(status.success(), "`{}` failed ({status})", self.line());
        Ok(())
    }

    fn capture(&mut self) -> Result<Output> {
        let output = self.stdin(Stdio::null()).output();
        output.with_context(|| format!("cannot start `{}`", self.line()))
    }
}

/// A program and its arguments, from words that hold no spaces themselves.
pub fn command(words: &str) -> Command {
    let mut words = words.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words);
    command
}

/// The cargo that started us, with these words as arguments.
pub fn cargo(words: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(words.split_whitespace());
    forget_own_package(&mut cargo);
    cargo
}

/// `cargo run` describes xtask in variables. Some build scripts watch them, and would rerun whenever
/// a build by hand follows one from here.
pub fn forget_own_package(build: &mut Command) {
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            build.env_remove(&name);
        }
    }
}

/// `program` and its arguments on several ranks, which talk within this machine only.
pub fn mpirun(ranks: usize, program: &Command) -> Command {
    let mut mpirun = command("mpirun --oversubscribe --mca btl self,vader");
    if cfg!(target_os = "linux") {
        mpirun.args(["--mca", "oob_tcp_if_include", "lo"]);
    }
    if is_root() {
        mpirun.arg("--allow-run-as-root");
    }
    mpirun.args(["-n", &ranks.to_string()]).arg(program.get_program()).args(program.get_args());
    mpirun
}

/// What [`with_time_limit`] exits with when the time is up.
pub const TIMED_OUT: i32 = 124;

/// `program` and its arguments, ended by a signal that mpirun passes on to its ranks.
pub fn with_time_limit(seconds: u32, program: &Command) -> Command {
    let mut timeout = command(&format!("timeout --foreground {seconds}"));
    timeout.arg(program.get_program()).args(program.get_args());
    timeout
}

pub fn is_root() -> bool {
    command("id -u").read().is_ok_and(|id| id.trim() == "0")
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_os = "linux")]
    fn only_a_run_that_outlasts_its_limit_is_stopped() {
        let status =
            |limit, words| with_time_limit(limit, &command(words)).capture().unwrap().status;
        assert_eq!(status(1, "sleep 600").code(), Some(TIMED_OUT));
        assert!(status(600, "true").success());
    }

    #[test]
    fn a_failure_names_the_command_and_repeats_its_complaint() {
        let error = command("sh -c").arg("echo $((6 * 7)) >&2; exit 3").read().unwrap_err();
        let message = error.to_string();
        assert!(message.starts_with("`sh -c echo") && message.ends_with("42"), "{message}");
    }
}
