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
