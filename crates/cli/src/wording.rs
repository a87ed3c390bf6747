//! Remedies, in terms of the command's options.

use wirebasket_study::Remedy;

pub fn as_options(remedy: &Remedy) -> Option<String> {
    let text = match remedy {
        Remedy::AddMaterial(key) => {
            &format!("add --material {}=VALUE, or --material default=VALUE", shell_word(key))
        }
        Remedy::AddDefaultMaterial => "add --material default=VALUE",
        Remedy::AddPhaseOrMaterials => {
            "add --phase LABEL for the one that conducts, or --material LABEL=VALUE for each"
        }
        Remedy::LeaveOutMaterials => "leave out --material and --phase",
        Remedy::UseRange => {
            "if the image is not segmented, give a range of grey values, as in --phase ..119"
        }
        Remedy::NameFloatLabels => {
            "if they are, add --phase LABEL for the one that conducts, or --material LABEL=VALUE"
        }
        Remedy::NameRegionArray => {
            "use --material default=VALUE, or name a VTK file's array with --regions"
        }
        Remedy::LeaveOutSpacing => "leave out --spacing",
        Remedy::GiveSpacing => "give it as --spacing DX,DY,DZ",
        Remedy::LeaveOutScheme => "leave out --scheme",
        Remedy::UseP1 => "use --scheme p1",
        Remedy::UseP1OrEnergySpace => "use --scheme p1, or --coarse energy",
        Remedy::SourceWithoutLabels => "use --source F, or --source-file FILE",
        Remedy::SourceByRegion => "use --source REGION=F on a mesh",
        Remedy::FixASide => "add --dirichlet SIDE=U or --robin SIDE=H,U on a side that conducts",
        Remedy::BalanceLoads => {
            "add --dirichlet SIDE=U or --robin SIDE=H,U on that piece, \
             or make its sources and --flux sum to zero"
        }
        Remedy::UseLessMemory => "use a smaller problem, or more machines with mpirun",
        Remedy::ExportAlone => "use --export-system without mpirun",
        Remedy::UseExtension(known) => &format!("end the name after --out with {known}"),
        Remedy::MorePrecision => {
            "rounding stopped the iteration: try --precision double, or a larger --tol"
        }
        Remedy::UseDefaultMethod => {
            "raise --max-iterations, or use the default coarse space, modes and combination"
        }
        Remedy::StrengthenCoarseSpace => {
            "raise --max-iterations, or strengthen the coarse space with --threshold 0.1 --levels 2"
        }
        Remedy::TrySchwarz => "raise --max-iterations, or try --method schwarz",
        Remedy::ListLabels => "which --json lists",
        Remedy::UseStatedMaterials => "to use them, add --material file",
        _ => return None,
    };
    Some(text.to_owned())
}

/// `word` as it has to be typed in a shell.
fn shell_word(word: &str) -> String {
    if word.chars().all(|letter| letter.is_alphanumeric() || "-_.".contains(letter)) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''").replace(char::is_control, "?"))
}
