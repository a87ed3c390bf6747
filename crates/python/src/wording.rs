//! Remedies, in terms of Python's keywords.

use wirebasket_study::Remedy;

/// A reader's note, which names the command's flags.
pub fn flags_as_keywords(text: &str) -> String {
    const KEYWORDS: [(&str, &str); 4] = [
        ("--alpha-array", "read(path, alpha_array=)"),
        ("--outside", "outside="),
        ("--regions", "read(path, regions=)"),
        ("--spacing", "spacing="),
    ];
    KEYWORDS.iter().fold(text.to_owned(), |text, (flag, keyword)| text.replace(flag, keyword))
}

pub fn as_keywords(remedy: &Remedy) -> Option<String> {
    let text = match remedy {
        Remedy::AddMaterial(key) => {
            let key = if key.parse::<i64>().is_ok() { key.clone() } else { format!("{key:?}") };
            &format!("add {key}: VALUE to materials=, or \"default\": VALUE")
        }
        Remedy::AddDefaultMaterial => "add \"default\": VALUE to materials=",
        Remedy::AddPhaseOrMaterials => {
            "give phase=LABEL for the one that conducts, or materials={LABEL: VALUE} for each"
        }
        Remedy::LeaveOutMaterials => "leave out materials= and phase=",
        Remedy::NameRegionArray => {
            "use materials={\"default\": VALUE}, or name the array with read(path, regions=NAME)"
        }
        Remedy::UseRange => "give a range of grey values, as in phase=range(0, 120) or \"..119\"",
        Remedy::NameFloatLabels => "if they are labels, give phase= or materials=",
        Remedy::GiveSpacing => "give spacing= in numbers",
        Remedy::LeaveOutSpacing => "leave out spacing=",
        Remedy::LeaveOutScheme => "leave out scheme=",
        Remedy::UseP1 => "use scheme=\"p1\"",
        Remedy::UseP1OrEnergySpace => "use scheme=\"p1\", or coarse=\"energy\"",
        Remedy::SourceWithoutLabels => "give one number, or an array of the image's shape",
        Remedy::SourceByRegion => "give {REGION: VALUE} on a mesh",
        Remedy::FixASide => {
            "add dirichlet={SIDE: U} or robin={SIDE: (H, U)} on a side that conducts"
        }
        Remedy::BalanceLoads => {
            "add dirichlet={SIDE: U} or robin={SIDE: (H, U)} on that piece, \
             or make its sources and flux= sum to zero"
        }
        Remedy::UseLessMemory => "use a smaller problem, or the command on more machines with MPI",
        Remedy::MorePrecision => {
            "rounding stopped the iteration: try precision=\"double\", or a larger tol="
        }
        Remedy::UseDefaultMethod => {
            "raise max_iterations=, or leave out coarse=, threshold= and levels="
        }
        Remedy::TrySchwarz => "raise max_iterations=, or try method=\"schwarz\"",
        Remedy::StrengthenCoarseSpace => {
            "raise max_iterations=, or strengthen the coarse space with threshold=0.1, levels=2"
        }
        Remedy::ListLabels => "which numpy.unique lists",
        Remedy::UseStatedMaterials => "to use them, give materials=\"file\"",
        _ => return None,
    };
    Some(text.to_owned())
}
