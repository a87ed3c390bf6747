//! How the command behaves as a process.

use std::io;

use crate::support::{Folder, Outcome, PROGRAM, assert_contains};

#[test]
fn help_is_a_success_and_no_subcommand_is_not() {
    let folder = Folder::new();
    let help = folder.run("solve --help").exits_with(0);
    assert_contains(&help.stdout, &["--dirichlet <SIDE=U>", "--export-system"]);
    folder.refuses("", &["conductivity"]);
}

#[test]
fn a_reader_that_has_left_is_no_error() {
    for arguments in ["demo --cells 4", "demo --cells 4 --json", "--help"] {
        let (folder, (reader, writer)) = (Folder::new(), io::pipe().unwrap());
        drop(reader);
        let run = Outcome::of(folder.command(PROGRAM, arguments).stdout(writer));
        assert_eq!(run.exits_with(0).stderr, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_result_that_cannot_be_printed_is_an_error() {
    let (folder, full) = (Folder::new(), std::fs::File::create("/dev/full").unwrap());
    let run = Outcome::of(folder.command(PROGRAM, "demo --cells 4 --json").stdout(full));
    run.exits_with(2).says(&["standard output"]);
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_build_without_mpi_refuses_to_be_one_of_several_ranks() {
    let folder = Folder::new();
    for variable in ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"] {
        let run = |size| Outcome::of(folder.command(PROGRAM, "demo --cells 4").env(variable, size));
        run("1").exits_with(0);
        run("2").exits_with(2).says(&["--features mpi"]);
    }
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_launcher_that_gives_no_size_is_noticed_but_help_still_works() {
    let folder = Folder::new();
    for variable in ["PMIX_RANK", "PALS_RANKID", "PMI_RANK", "PMI_ID"] {
        let run = |line| Outcome::of(folder.command(PROGRAM, line).env(variable, "0"));
        run("demo --cells 4").exits_with(2).says(&[variable, "--features mpi"]);
        assert_contains(&run("--help").exits_with(0).stdout, &["Usage"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_memory_ends_in_a_result_or_a_refusal() {
    let limited = |kilobytes: u32, arguments: &str| {
        let script = format!(r#"ulimit -v {kilobytes}; exec timeout 120 "$0" "$@""#);
        let line = format!("-c '{script}' '{PROGRAM}' {arguments}");
        Folder::new().command("sh", &line).output().unwrap()
    };
    assert!(limited(200_000, "--version").status.success());
    let run = limited(400_000, "demo --cells 24 --threads 2 --subdomains 2x1x1 --coarse vertex");
    let is_refused =
        run.status.code() == Some(2) && run.stderr.windows(6).any(|it| it == b"memory");
    assert!(run.status.success() || is_refused, "{run:?}");
}

/// A solve on all that conducts would take 200 MB.
#[test]
#[cfg(target_os = "linux")]
fn pores_that_are_left_out_need_no_memory_for_a_solve() {
    let folder = Folder::new();
    let is_pore = |[x, y, z]: [usize; 3]| x + y == 0 || (x > 1 && y > 1 && (2..98).contains(&z));
    folder.labels("a.npy", [100; 3], |place| u8::from(is_pore(place)));
    let script = r#"ulimit -d 170000; exec timeout 120 "$0" "$@""#;
    let line =
        format!("-c '{script}' '{PROGRAM}' conductivity a.npy --phase 1 --axis z --threads 2");
    Outcome::of(&mut folder.command("sh", &line)).exits_with(0);
}

#[test]
#[cfg(target_os = "linux")]
fn sigterm_during_a_run_ends_the_process_and_leaves_no_file() {
    use std::os::unix::process::ExitStatusExt;
    const SIGTERM: i32 = 15;

    let folder = Folder::new();
    let line = "demo --cells 64 --partitioner metis --subdomains 500 --out u.npy";
    let mut child = folder.command(PROGRAM, line).spawn().unwrap();
    // The command has begun once it blocks the signal, to wait for it.
    let is_awaited = |status: String| {
        let mask = status.lines().find_map(|line| line.strip_prefix("SigBlk:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() >> (SIGTERM - 1) & 1 == 1
    };
    let status = format!("/proc/{}/status", child.id());
    while !is_awaited(std::fs::read_to_string(&status).unwrap()) {
        assert!(child.try_wait().unwrap().is_none(), "the signal was never blocked");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    Outcome::of(&mut folder.command("sh", &format!("-c 'kill -TERM {}'", child.id())))
        .exits_with(0);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
    assert!(folder.files().is_empty());
}
