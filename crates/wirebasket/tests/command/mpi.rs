//! Several ranks under Open MPI's `mpirun`, against one process.

use std::fs;

use serde_json::Value;
use wirebasket::Window;

use crate::support::{
    Folder, Mesh, Outcome, PROGRAM, UNIT_DROP, VtkFile, assert_contains, assert_fields_match,
    assert_near, rough,
};

/// All traffic stays on this machine, and a run that hangs is ended.
const MPIRUN: &str = "--oversubscribe --allow-run-as-root --bind-to none --timeout 240 \
    --mca btl self,vader --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 \
    --mca odls_base_sigkill_timeout 0";
const SHAPE: [usize; 3] = [21, 18, 17];

impl Folder {
    fn on_ranks(&self, ranks: usize, arguments: &str) -> Outcome {
        self.mpirun(ranks, &format!("'{PROGRAM}' {arguments}"))
    }

    fn mpirun(&self, ranks: usize, program: &str) -> Outcome {
        let line = format!("{MPIRUN} -n {ranks} {program}");
        // Two launchers that start together race for a shared session folder.
        let session = tempfile::tempdir().unwrap();
        Outcome::of(self.command("mpirun", &line).env("OMPI_MCA_orte_tmpdir_base", session.path()))
    }

    #[track_caller]
    fn json_on_ranks(&self, ranks: usize, arguments: &str) -> Value {
        self.on_ranks(ranks, &format!("{arguments} --json")).exits_with(0).json()
    }

    #[track_caller]
    fn check_ranks_agree(&self, counts: &[usize], arguments: &str) {
        let alone = self.json(arguments);
        for &ranks in counts {
            assert_same_solve(&self.json_on_ranks(ranks, arguments), &alone, ranks);
        }
    }

    /// Checks that all ranks end with one message, and that they leave no file behind.
    #[track_caller]
    fn refuses_on_ranks(&self, ranks: usize, arguments: &str, phrases: &[&str]) {
        let before = self.files();
        let run = self.on_ranks(ranks, arguments).exits_with(2).says(phrases);
        assert_eq!(run.stderr.matches("error:").count(), 1, "{}", run.stderr);
        assert_eq!(self.files(), before);
    }
}

#[track_caller]
fn assert_same_solve(run: &Value, alone: &Value, ranks: usize) {
    assert_eq!(run["ranks"], ranks);
    assert_eq!(run.get("traffic").is_some(), ranks > 1);
    for key in ["unknowns", "left_out", "subdomains", "coarse_dimension", "porosity"] {
        assert_eq!(run[key], alone[key], "{key} on {ranks} ranks");
    }
    assert_near(&run["energy"], alone["energy"].as_f64().unwrap(), 1e-9);
    let [here, there] = [run, alone].map(|run| run["iterations"].as_u64().unwrap());
    assert!(here.abs_diff(there) <= 1, "{here} iterations on {ranks} ranks, and {there} alone");
}

fn samples() -> Folder {
    let folder = Folder::new();
    folder.values("field.npy", SHAPE, |cell| 1e5_f64.powf(rough(cell)));
    folder.labels("pores.npy", SHAPE, |cell| u8::from(rough(cell) > 0.45));
    folder.write("part.msh", Mesh::two_layers(12, "hot").text());
    folder
}

#[test]
fn voxels_give_one_result_on_one_to_four_ranks() {
    samples().check_ranks_agree(&[1, 2, 3, 4], &format!("solve field.npy {UNIT_DROP}"));
}

#[test]
fn pores_give_one_result_on_any_ranks() {
    let (folder, line) = (samples(), "conductivity pores.npy --phase 0 --axis z --scheme both");
    let alone = &folder.json(line)["axes"]["z"];
    assert!(alone["left_out"].as_u64() > Some(0));
    for ranks in [2, 3, 4] {
        let run = &folder.json_on_ranks(ranks, line)["axes"]["z"];
        assert_same_solve(run, alone, ranks);
        assert_near(&run["upper_bound"], alone["upper_bound"].as_f64().unwrap(), 1e-9);
    }
}

#[test]
fn contacts_shares_and_an_answer_from_labels_are_the_same_on_any_ranks() {
    let (folder, materials) = (samples(), "--material 1=1 --material default=30");
    for (input, contact) in [("pores.npy --tensor", "0,1"), ("part.msh --axis x", "2,1")] {
        let line = format!("conductivity {input} {materials} --contact {contact}=0.3 --shares");
        let (alone, run) = (folder.json(&line), folder.json_on_ranks(3, &line));
        for figure in [
            "conductivity",
            "shares/1",
            &format!("shares/{contact}"),
            &format!("contacts/{contact}/area"),
        ] {
            let [found, expected] =
                [&run, &alone].map(|it| it.pointer(&format!("/axes/x/{figure}")).unwrap());
            assert_near(found, expected.as_f64().unwrap(), 1e-5);
        }
    }
    folder.labels("cut.npy", SHAPE, |cell| u8::from(cell[2] == 9 || rough(cell) > 0.6));
    let line = "conductivity cut.npy --phase 0 --axis z --scheme both --crop 1:,:,2:";
    let (alone, run) = (folder.json(line), folder.json_on_ranks(3, line));
    assert!(
        ["unknowns", "sides", "porosity"]
            .iter()
            .all(|key| run["axes"]["z"][key] == alone["axes"]["z"][key])
    );
}

#[test]
fn sides_toward_labels_reactions_and_points_give_one_result_on_any_ranks() {
    let line =
        "solve pores.npy --material 0=2 --robin label:1=0.1,5 --robin zmax=3,0 --reaction 0=0.2";
    let folder = Folder::new();
    folder.labels("pores.npy", SHAPE, |cell| u8::from(cell[0] % 7 == 3 && rough(cell) > 0.3));
    let line = format!("{line} --point-source 1.5,2,15=4 --probe 20,17,1 --tol 1e-10");
    let (alone, run) = (folder.json(&line), folder.json_on_ranks(3, &line));
    for figure in ["/energy", "/probes/0", "/absorbed", "/sides/label:1/min", "/sides/zmax/mean"] {
        assert_near(
            run.pointer(figure).unwrap(),
            alone.pointer(figure).unwrap().as_f64().unwrap(),
            1e-8,
        );
    }
}

#[test]
fn a_tensor_is_the_same_on_any_ranks() {
    let (folder, line) = (samples(), "conductivity pores.npy --phase 0 --tensor");
    let (alone, run) = (folder.json(line), folder.json_on_ranks(3, &format!("{line} --out u.npy")));
    for figure in ["/tensor/0/0", "/tensor/1/2", "/axes/z/connected_porosity"] {
        assert_near(
            run.pointer(figure).unwrap(),
            alone.pointer(figure).unwrap().as_f64().unwrap(),
            1e-7,
        );
    }
}

#[test]
fn a_mesh_gives_one_result_on_any_ranks() {
    let line = "solve part.msh --material 1=1e4 --material 2=1 --dirichlet hot=0 --source 1";
    samples().check_ranks_agree(&[2, 3, 4], &format!("{line} --subdomains 10"));
}

#[test]
fn every_coarse_space_and_combination_runs_on_ranks() {
    for coarse in ["energy", "wire-basket", "vertex"] {
        for (ranks, combine) in [(2, "additive"), (3, "multiplicative")] {
            let method = format!("--coarse {coarse} --combine {combine} --subdomains 2x2x2");
            Folder::new().check_ranks_agree(&[ranks], &format!("demo --cells 16 {method}"));
        }
    }
}

#[test]
fn a_comparison_has_the_same_rows_on_any_ranks() {
    let (folder, line) = (Folder::new(), "compare a.npy --scheme cell --subdomains 2x2x2");
    folder.values("a.npy", [10; 3], |cell| 1e3_f64.powf(rough(cell)));
    let (alone, run) = (folder.json(line), folder.json_on_ranks(2, line));
    for place in 0..5 {
        for key in ["reason", "coarse_dimension", "largest_eigenproblem"] {
            assert_eq!(
                run["spaces"][place][key], alone["spaces"][place][key],
                "{key} in row {place}"
            );
        }
    }
}

#[test]
fn there_may_be_more_ranks_than_subdomains_and_layers() {
    let folder = Folder::new();
    folder.labels("thin.npy", [9, 8, 2], |_| 0);
    let line = "solve thin.npy --material 0=1,2,3 --source 1 --dirichlet xmin=0 --subdomains 2";
    folder.check_ranks_agree(&[4], &format!("{line} --out u.pvtu --report a.html"));
    assert_eq!(folder.files(), ["a.html", "thin.npy", "u.pvtu", "u_0.vtu", "u_1.vtu"]);
}

/// The cells of a `.vti` piece.
fn window_of(piece: &VtkFile) -> Window {
    let extent = VtkFile::attribute(&piece.header, "Extent").split(' ');
    let ends: Vec<usize> = extent.map(|end| end.parse().unwrap()).collect();
    Window::new([ends[0], ends[2], ends[4]], [ends[1], ends[3], ends[5]])
}

#[test]
fn the_pieces_of_a_result_make_up_that_of_one_process() {
    let (folder, whole) = (samples(), Window::whole(SHAPE));
    for (scheme, shape) in [("p1", "(18, 19, 22)"), ("cell", "(17, 18, 21)")] {
        let line = format!("solve pores.npy --phase 0 {UNIT_DROP} --scheme {scheme} --tol 1e-11");
        folder.json(&format!("{line} --out one.npy --out one.vti"));
        let run = folder.on_ranks(3, &format!("{line} --out u.npy --out u.vti --out u.vtu"));
        assert_contains(&run.exits_with(0).stdout, &["open u.pvti", "open u.pvtu"]);
        let [found, expected] = ["u.npy", "one.npy"].map(|name| folder.read_npy(name, shape));
        assert_fields_match(&found, &expected, 1e-8);

        let flux: Vec<[f64; 3]> = folder.read_vtk("one.vti").array("flux");
        let mut covered = Vec::new();
        for number in 0..3 {
            let [image, voxels] = ["vti", "vtu"].map(|kind| {
                let name = format!("u_{number}.{kind}");
                assert_contains(&folder.text(&format!("u.p{kind}")), &[&name]);
                folder.read_vtk(&name)
            });
            let cells = window_of(&image).places().map(|cell| whole.index_of(cell));
            let expected: Vec<_> = cells.clone().flat_map(|cell| flux[cell]).collect();
            assert_fields_match(&image.array("flux"), &expected, 1e-8);
            assert_fields_match(&voxels.array("flux"), &expected, 1e-8);
            covered.extend(cells);
        }
        covered.sort_unstable();
        assert!(covered.into_iter().eq(0..whole.len()));
    }
}

#[test]
fn what_every_rank_holds_is_written_once() {
    let folder = samples();
    for input in ["part.msh", "field.npy --partitioner metis"] {
        let line = format!("solve {input} {UNIT_DROP} --subdomains 6 --tol 1e-11");
        folder.json(&format!("{line} --out one.vtu"));
        folder.json_on_ranks(2, &format!("{line} --out u.vtu"));
        let [found, expected] = ["u.vtu", "one.vtu"].map(|name| folder.read_vtk(name));
        assert_fields_match(&found.array("u"), &expected.array("u"), 1e-8);
    }
    assert_eq!(folder.files(), ["field.npy", "one.vtu", "part.msh", "pores.npy", "u.vtu"]);
}

#[test]
fn the_reports_slices_of_alpha_do_not_depend_on_the_ranks() {
    let (folder, line) = (samples(), format!("solve field.npy {UNIT_DROP} --report a.html"));
    let pictures = || {
        let page = folder.text("a.html");
        let starts = page.split("data:image/png").skip(1).take(3);
        starts.map(|rest| rest.split('"').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    folder.json(&line);
    let alone = pictures();
    folder.json_on_ranks(3, &line);
    assert!(alone.len() == 3 && pictures() == alone);
}

#[test]
fn only_the_first_rank_prints() {
    let folder = samples();
    for arguments in ["--help", "info pores.npy", "info field.npy"] {
        assert_eq!(
            folder.on_ranks(2, arguments).exits_with(0).stdout,
            folder.run(arguments).stdout
        );
    }
    folder.refuses_on_ranks(2, "demo --no-such-option", &["--no-such-option"]);
    folder.refuses_on_ranks(2, "matrix A.mtx", &["one process"]);
    folder.refuses_on_ranks(2, "demo --export-system a", &["without mpirun"]);
}

#[test]
fn a_launcher_that_gives_no_size_still_starts_mpi() {
    let line = format!("env -u OMPI_COMM_WORLD_SIZE '{PROGRAM}' demo --cells 8 --json");
    assert_eq!(Folder::new().mpirun(2, &line).exits_with(0).json()["ranks"], 2);
}

#[test]
fn a_bad_value_in_one_ranks_part_ends_all() {
    let folder = Folder::new();
    folder.values("a.npy", SHAPE, |cell| if cell == [20, 17, 16] { -1.0 } else { 1.0 });
    let line = format!("solve a.npy {UNIT_DROP} --out u.npy");
    folder.refuses_on_ranks(3, &line, &["error: a.npy: α", "x = 20, y = 17, z = 16"]);
}

#[test]
fn a_piece_that_cannot_be_created_ends_all() {
    let folder = Folder::new();
    fs::create_dir(folder.path("u_1.vti")).unwrap();
    folder.refuses_on_ranks(2, "demo --cells 16 --out u.vti", &["u_1.vti: cannot be written"]);
}

#[test]
fn a_write_that_fails_on_one_rank_leaves_no_file_of_any() {
    let folder = Folder::new();
    // This limit on a file's size has room for MPI's shared memory, but not for a piece.
    let script = r#"trap "" XFSZ; [ $OMPI_COMM_WORLD_RANK = 1 ] && ulimit -f 9000; exec "$0" "$@""#;
    let line = format!("sh -c '{script}' '{PROGRAM}' demo --cells 48 --out u.npy --out u.vtu");
    folder.mpirun(2, &line).exits_with(2).says(&["u_1.vtu: cannot be written"]);
    assert!(folder.files().is_empty());
}
