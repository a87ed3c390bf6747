//! Abaqus's keywords and parameters: which are used, which do not matter, and which are warned of.
//!
//! Names are in lower case and without blanks.

use super::deck::{Block, Deck};
use crate::Note;
use crate::error::{IoError, Result};
use crate::note::listed;
use crate::text;

/// Each keyword that is read, with its parameters that are used or do not matter.
const USED: [(&str, &str); 19] = [
    ("include", "input"),
    ("part", "name"),
    ("endpart", ""),
    ("assembly", "name"),
    ("endassembly", ""),
    ("instance", "name part"),
    ("endinstance", ""),
    ("node", "nset input system"),
    ("element", "type elset input"),
    ("nset", "nset elset generate instance internal unsorted"),
    ("elset", "elset generate instance internal unsorted"),
    ("surface", "name type internal trim combine crop"),
    ("solidsection", "elset material orientation controls refnode stackdirection"),
    ("material", "name rtol srate strainrateregularization"),
    ("conductivity", "type dependencies porefluid"),
    ("orientation", "name system definition"),
    ("distribution", "name location table input"),
    ("distributiontable", "name"),
    ("system", ""),
];

/// They make or move nodes or elements.
const REFUSED: &str = "ngen nfill ncopy nmap elgen elcopy";

/// They join nodes or surfaces.
const CONSTRAINTS: &str = "tie mpc equation contactpair contact embeddedelement";

/// They do so if they name the temperature's degree of freedom.
const COUPLINGS: &str = "kinematic kinematiccoupling";

/// They heat or cool the body. `*BOUNDARY` may also hold it in place.
const LOADS: &str = "boundary cflux dflux dsflux film sfilm cfilm radiate sradiate cradiate \
    heatgeneration";

/// They have no bearing on steady conduction, or only through a keyword that is warned of.
const HARMLESS: &str = "heading preprint restart physicalconstants unitsystem amplitude timepoints \
    step endstep static dynamic frequency buckle visco modaldynamic steadystatedynamics \
    complexfrequency modaldamping basemotion integratedoutputsection clearance contactdamping \
    heattransfer coupledtemperature-displacement uncoupledtemperature-displacement noanalysis \
    controls solutiontechnique solvercontrols sectioncontrols bulkviscosity fixedmassscaling \
    variablemassscaling initialconditions temperature \
    output nodeoutput elementoutput contactoutput energyoutput integratedoutput radiationoutput \
    nodeprint elprint faceprint contactprint energyprint sectionprint nodefile elfile contactfile \
    energyfile sectionfile fileformat monitor print \
    elastic plastic density specificheat latentheat expansion hyperelastic hyperfoam viscoelastic \
    creep damping damageinitiation damageevolution ratedependent cyclichardening \
    deformationplasticity druckerprager druckerpragerhardening mohrcoulomb mohrcoulombhardening \
    inelasticheatfraction jouleheatfraction depvar \
    cload dload dsload transform normal coupling distributing \
    distributingcoupling mass rotaryinertia nonstructuralmass spring dashpot heatcap \
    hourglassstiffness transverseshearstiffness \
    surfaceinteraction surfacebehavior friction contactinclusions contactexclusions \
    contactpropertyassignment contactcontrols filmproperty";

fn has(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

/// The one of `known` that `word` is, or is short for. Abaqus takes any start that is unambiguous.
pub(super) fn spelt_out<'a>(
    word: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Option<&'a str> {
    let candidates = known.filter(|name| !word.is_empty() && name.starts_with(word));
    let shortest = candidates.clone().min_by_key(|name| name.len())?;
    (shortest == word || { candidates }.all(|name| name.starts_with(shortest))).then_some(shortest)
}

/// A keyword's full name, if it is known.
pub(super) fn keyword(word: &str) -> Option<&'static str> {
    /// Shorter starts are shared with keywords that are not listed here.
    const SHORTEST: usize = 3;
    let others =
        [REFUSED, CONSTRAINTS, COUPLINGS, LOADS, HARMLESS].into_iter().flat_map(|it| it.split(' '));
    spelt_out(word, USED.iter().map(|&(name, _)| name).chain(others))
        .filter(|_| word.len() >= SHORTEST)
}

/// The full name of a parameter, if it is a known one of a keyword that is read.
pub(super) fn parameter(keyword: &str, word: &str) -> Option<&'static str> {
    spelt_out(word, USED.iter().find(|(name, _)| *name == keyword)?.1.split(' '))
}

/// Refuses keywords that make or move nodes and elements, and warns of what is not used.
pub(super) fn check(deck: &Deck) -> Result<Vec<Note>> {
    let (mut constraints, mut loads, mut unread) = (Vec::new(), Vec::new(), Vec::new());
    for block in deck.blocks() {
        let (name, spelling) = (block.name(), block.spelling());
        if has(REFUSED, name) || name == "system" && block.data().len() > 0 {
            return Err(block.line().locate(IoError::unsupported(
                format!("{spelling} makes or moves nodes or elements"),
                "export the mesh with every node and element listed in its place",
            )));
        } else if USED.iter().any(|(used, _)| *used == name) {
            let unknown = block.parameters().filter(|word| parameter(name, word).is_none());
            let spelt = |word: &str| word.to_uppercase().escape_debug().to_string();
            unread.extend(unknown.map(|word| format!("{} of {spelling}", spelt(word))));
        } else if has(CONSTRAINTS, name) {
            constraints.push(format!("*{}", name.to_ascii_uppercase()));
        } else if has(COUPLINGS, name) {
            let first = usize::from(name == "kinematiccoupling");
            constraints.extend((!is_mechanical(block, first)).then_some(spelling));
        } else if has(LOADS, name) {
            loads.extend((name != "boundary" || !is_mechanical(block, 1)).then_some(spelling));
        } else if !has(HARMLESS, name) && !name.is_empty() {
            unread.push(spelling);
        }
    }
    for names in [&mut constraints, &mut loads, &mut unread] {
        names.sort();
        names.dedup();
    }
    let mut notes: Vec<_> = constraints.into_iter().map(Note::IgnoredConstraint).collect();
    notes.extend((!loads.is_empty()).then(|| {
        Note::Ignored(format!(
            "the deck's conditions and loads are ignored ({}): only those given as options apply",
            loads.join(", ")
        ))
    }));
    notes.extend((!unread.is_empty()).then(|| {
        let names = unread.join(", ");
        let names = if names.len() < 1000 { names } else { listed(&unread) };
        Note::Ignored(format!("these keywords or parameters are ignored, but may matter: {names}"))
    }));
    Ok(notes)
}

/// Whether a block names only displacements and rotations, from this field of each line on.
fn is_mechanical(block: Block<'_>, first: usize) -> bool {
    let is_motion =
        |field: &str| text::parse_integer(field.as_bytes()).is_none_or(|it| (1..=6).contains(&it));
    block.get("input").is_none()
        && block.data().all(|line| line.fields().skip(first).take(2).all(is_motion))
}
