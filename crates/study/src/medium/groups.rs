//! The labels or regions among which a conductivity's energy is shared out.

use std::sync::Arc;

use wirebasket_solver::{Region, TetMesh, Window};

use crate::error::Result;
use crate::labels::{Census, Label, Legend};
use crate::materials::{Contact, DEFAULT, Material};
use crate::voxels::Store;

/// Each cell is in one of them. It outlives its medium, and finds nothing until it is asked.
#[derive(Clone, Default)]
pub enum Groups {
    /// All cells are under the default's name.
    #[default]
    One,
    Labels {
        store: Store,
        names: Vec<String>,
        legend: Legend<u32>,
    },
    Regions {
        mesh: Arc<TetMesh>,
        typed: Vec<String>,
        contacts: Vec<Contact>,
    },
}

/// Gives the group of each cell in a window.
pub type GroupReader<'a> = Box<dyn Fn(&Window) -> Result<Vec<u32>> + 'a>;

impl Groups {
    /// Each label, or among very many each material.
    pub fn of_labels(store: Store, census: &Census, materials: &[Material]) -> Self {
        let mut groups = Vec::new();
        if census.has_many_labels() {
            let named = materials
                .iter()
                .filter_map(|it| Some((it.name.clone(), census.find(&it.name).ok()?)));
            for (name, labels) in named {
                groups.retain(|(earlier, _)| *earlier != name);
                groups.push((name, labels));
            }
            if census.entries().any(|(label, _)| groups.iter().all(|(_, it)| !it.contains(&label)))
            {
                groups.insert(0, (DEFAULT.into(), Label(i64::MIN)..=Label(i64::MAX)));
            }
        } else {
            groups.extend(census.entries().map(|(it, _)| (census.notation.spell(it), it..=it)));
        }
        let (names, labels): (_, Vec<_>) = groups.into_iter().unzip();
        Self::Labels { store, names, legend: labels.into_iter().zip(0..).collect() }
    }

    /// Their names, and a reader of their numbers.
    pub fn resolve(&self) -> (Vec<String>, GroupReader<'_>) {
        match self {
            Self::One => (vec![DEFAULT.into()], Box::new(|cells| Ok(vec![0; cells.len()]))),
            Self::Labels { store, names, legend } => {
                let read =
                    |cells: &Window| Ok(store.read(cells)?.map(|it| legend.get(it).unwrap_or(0)));
                (names.clone(), Box::new(read))
            }
            Self::Regions { mesh, typed, contacts } => {
                let (names, numbers) = of_regions(mesh, typed, contacts);
                (names, Box::new(move |cells| Ok(numbers[cells.range(0)].to_vec())))
            }
        }
    }
}

/// Where regions overlap, a tetrahedron counts in the last that was `typed`, or else in the smallest.
fn of_regions(mesh: &TetMesh, typed: &[String], contacts: &[Contact]) -> (Vec<String>, Vec<u32>) {
    let regions = mesh.regions();
    let place_typed = |region: &Region| {
        let names_it =
            |key: &String| Region::select(regions, key).iter().any(|it| std::ptr::eq(*it, region));
        typed.iter().rposition(names_it)
    };
    let mut order: Vec<usize> = (0..regions.len()).collect();
    order.sort_by_cached_key(|&it| {
        (place_typed(&regions[it]), usize::MAX - regions[it].members().len())
    });
    let mut owners = vec![regions.len(); mesh.tetrahedra().len()];
    for number in order {
        regions[number].members().iter().for_each(|cell| owners[cell.index()] = number);
    }
    let name_of = |region: &Region| {
        let own = || region.name().map_or_else(|| region.tag().to_string(), str::to_owned);
        let name = place_typed(region).map_or_else(own, |place| typed[place].clone());
        // A surface may have the tag of a region.
        if contacts.iter().any(|contact| contact.name == name) {
            format!("region {name}")
        } else {
            name
        }
    };
    let mut is_used = vec![false; regions.len() + 1];
    owners.iter().for_each(|&owner| is_used[owner] = true);
    let (mut names, mut numbers) = (Vec::<String>::new(), vec![0; is_used.len()]);
    for owner in (0..is_used.len()).filter(|&owner| is_used[owner]) {
        let name = regions.get(owner).map_or(DEFAULT.into(), name_of);
        numbers[owner] = names.iter().take_while(|&known| *known != name).count() as u32;
        names.extend((!names.contains(&name)).then_some(name));
    }
    (names, owners.into_iter().map(|owner| numbers[owner]).collect())
}
