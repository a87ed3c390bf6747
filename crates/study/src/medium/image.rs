//! Voxels as a medium. Each rank reads a slab to count its labels, and other windows on demand.

use std::sync::{Arc, Mutex, PoisonError};

use wirebasket_io::Volume;
use wirebasket_solver::{
    Axis, CellField, Problem, ProblemBuilder, Scheme, Side, Tensor, VoxelGrid, Window,
};

use super::palette::Palette;
use super::zones::Zones;
use super::{Groups, Medium, Regions, Survey, hints};
use crate::conductivity::Measurement;
use crate::error::{Error, Result, refuse_if};
use crate::footprint;
use crate::geometry::Geometry;
use crate::labels::{Block, Census, Label, Legend, Notation, Selection};
use crate::loading::{Loading, label_of, side_toward};
use crate::materials::{DEFAULT, Material, Materials};
use crate::pores::{Clusters, PoreSpace, Surroundings, Touch};
use crate::remedy::Remedy;
use crate::session::Session;
use crate::voxels::{Store, Uncropped, no_coefficients};

/// What the solver keeps beside α, even for a voxel that does not conduct.
const LEAST_BYTES_PER_VOXEL: usize = 6;

pub struct Image {
    grid: VoxelGrid,
    store: Store,
    /// The share of the voxels that are not outside.
    filling: f64,
    porosity: Option<f64>,
    meaning: Arc<Meaning>,
    census: Arc<Census>,
    outside: Legend<()>,
    cavities: Vec<Cavity>,
    zones: Option<Zones>,
    groups: Groups,
    slab: Window,
    /// The slab's voxels, until the solver takes them. They save a second reading.
    kept: Mutex<Option<Arc<Block>>>,
}

/// Labels whose faces are a side.
#[derive(Clone)]
struct Cavity {
    name: String,
    labels: Selection,
}

enum Meaning {
    Labels(Palette),
    /// The voxels are α, but for the values that stand for a void.
    Alpha {
        voids: Option<Legend<()>>,
    },
}

impl Image {
    pub fn new(
        session: &Session,
        store: Store,
        grid: VoxelGrid,
        given: &Materials,
        loading: &Loading,
    ) -> Result<Self> {
        let blanked = store.file().and_then(Volume::blanked_label);
        let mut given = Materials { cavities: loading.cavities(), ..given.clone() };
        given.outside.extend(blanked.clone());
        let (materials, comm) = (given.listed()?, &session.ranks.comm);
        let has_labels = has_labels(&store, &given, &materials)?;
        let as_alpha = store.components() * (store.bytes_per_number() + size_of::<f64>());
        let bytes_per_voxel = if has_labels {
            store.bytes_per_voxel_read()
        } else {
            as_alpha + LEAST_BYTES_PER_VOXEL
        };
        session.ranks.check_memory(grid.cells().len() * bytes_per_voxel)?;

        let slab = session.ranks.slab(grid.shape());
        let voxels = session.agree(store.read(&slab))?;
        let names = materials.iter().map(|material| &*material.name).chain(given.voids());
        let mut census = Census::new(store.notation(), names.chain(given.contact_sides()));
        let has_voids = given.voids().next().is_some();
        if has_labels || has_voids || !given.contacts.is_empty() {
            census.add(&voxels);
            census = census.summed_over(comm);
        }
        // A crop may hold none of the voxels that the file marks as invalid.
        if blanked.is_some_and(|label| census.find(&label).is_err()) {
            given.outside.pop();
        }
        let given = &given;
        let outside = legend_of(&census, given.outside.iter().map(String::as_str))?;
        let voids = legend_of(&census, given.voids())?;
        let cavity = |name: &String| Ok(Cavity { name: name.clone(), labels: census.find(name)? });
        let cavities = given.cavities.iter().map(cavity).collect::<Result<_>>()?;
        let zones = Zones::new(&census, &given.contacts)?;
        let groups = match has_labels {
            true => Groups::of_labels(store.clone(), &census, &materials),
            false => Groups::One,
        };
        let meaning = match &voxels {
            Block::Floats(values) if !has_labels => {
                let hint = (store.components() == 1).then(|| hints::labels_as_floats(comm, values));
                hint.flatten().into_iter().for_each(|hint| session.warn(hint));
                Meaning::Alpha { voids: has_voids.then_some(voids) }
            }
            _ => Meaning::Labels(palette(session, materials, given, &census)?),
        };

        let all = grid.cells().len() as f64;
        let inside = all - census.voxels_where(|label| outside.get(label).is_some()) as f64;
        refuse_if(inside == 0.0, "every voxel is outside the sample", "name less as outside")?;
        let porosity = match &meaning {
            Meaning::Labels(palette) if !given.phases.is_empty() => {
                Some(census.voxels_where(|label| palette.conducts(label)) as f64 / inside)
            }
            _ => None,
        };
        let (filling, kept) = (inside / all, Mutex::new(Some(Arc::new(voxels))));
        let (meaning, census) = (Arc::new(meaning), Arc::new(census));
        Ok(Self {
            grid,
            store,
            filling,
            porosity,
            meaning,
            census,
            outside,
            cavities,
            zones,
            groups,
            slab,
            kept,
        })
    }

    fn coefficients(&self, cells: &Window, scheme: Scheme) -> Result<CellField> {
        let kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner).take();
        let voxels = kept.filter(|_| *cells == self.slab).map(Arc::unwrap_or_clone);
        let voxels = voxels.map_or_else(|| self.store.read(cells), Ok)?;
        let alpha = match (&*self.meaning, voxels) {
            (Meaning::Labels(palette), labels) => palette.paint(&labels),
            (Meaning::Alpha { voids: Some(voids) }, values) => {
                values.map(|value| voids.get(value).map_or(value.as_float(), |()| 0.0)).into()
            }
            (_, Block::Floats(values)) => {
                CellField::from_flat(values, self.store.components()).ok_or_else(no_coefficients)?
            }
            _ => return Err(no_coefficients()),
        };
        refuse_if(
            scheme == Scheme::Cell && !alpha.is_diagonal(),
            "α is a full tensor, which the cell scheme cannot take",
            self.zones.as_ref().map_or(Remedy::UseP1, |_| {
                "contacts need that scheme: use a diagonal α, or a mesh".into()
            }),
        )?;
        Ok(alpha)
    }

    /// Checks that some voxel has each label that is named.
    fn legend(&self, session: &Session, values: &[(String, f64)]) -> Result<Legend<f64>> {
        let mut census = Census::new(self.store.notation(), values.iter().map(|(name, _)| &**name));
        census.add(&*session.agree(self.voxels(&self.slab))?);
        let census = census.summed_over(&session.ranks.comm);
        values.iter().map(|(name, value)| Ok((census.find(name)?, *value))).collect()
    }

    /// The value of each voxel's label.
    fn map<T: Copy + Send + Sync>(
        &self,
        cells: &Window,
        value_of: impl Fn(Label) -> T + Sync,
    ) -> Result<Vec<T>> {
        Ok(self.voxels(cells)?.map(value_of))
    }

    fn voxels(&self, cells: &Window) -> Result<Arc<Block>> {
        let kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner).clone();
        kept.filter(|_| *cells == self.slab)
            .map_or_else(|| self.store.read(cells).map(Arc::new), Ok)
    }

    /// Whether the solver has no reason to refuse any label's α, which it must get the chance to do.
    fn is_solvable(&self, palette: &Palette, scheme: Scheme) -> bool {
        let fits = |alpha: Tensor| {
            alpha.check().is_ok() && (scheme == Scheme::P1 || alpha.component_count() < 6)
        };
        let voxel = VoxelGrid::new([1; 3], self.grid.spacing());
        voxel.is_ok_and(|voxel| Problem::on(voxel).build().is_ok())
            && self.census.entries().all(|(label, _)| palette.alpha(label).is_some_and(fits))
    }
}

impl Medium for Image {
    fn geometry(&self) -> Arc<dyn Geometry> {
        Arc::new(self.grid)
    }

    fn unloaded(
        &self,
        session: &Session,
        scheme: Scheme,
        loading: &Loading,
    ) -> Result<ProblemBuilder<'_>> {
        if self.regions().is_some() {
            check_sides(loading)?;
        }
        let session = session.clone();
        let mut problem = Problem::on(self.grid)
            .read_coefficients(move |cells| session.worded(self.coefficients(cells, scheme)));
        if let Some(zones) = &self.zones {
            problem =
                zones.add_contacts(problem).read_labels(|cells| self.map(cells, |it| zones.of(it)));
        }
        for Cavity { name, labels } in &self.cavities {
            let read = |cells: &Window| self.map(cells, |label| labels.contains(&label));
            problem = problem.read_cavity(side_toward(name), read);
        }
        Ok(problem)
    }

    fn regions(&self) -> Option<&dyn Regions> {
        matches!(*self.meaning, Meaning::Labels(_)).then_some(self)
    }

    fn groups(&self) -> Groups {
        self.groups.clone()
    }

    fn filling(&self) -> f64 {
        self.filling
    }

    fn survey(&self, session: &Session, measurement: &Measurement) -> Result<Survey> {
        let Meaning::Labels(palette) = &*self.meaning else { return Ok(Survey::default()) };
        let (shape, around) = (self.grid.shape(), measurement.surroundings);
        let voxels = session.agree(self.voxels(&self.slab))?;
        let classes = voxels.classes(|label| palette.conducts(label).into());
        let clusters = |touch| Clusters::of_voxels(&session.ranks, shape, &classes, touch);
        let by_faces = clusters(Touch::Faces);
        let reaches = Axis::ALL.map(|axis| by_faces.reach(axis, around));

        let mut is_cut = reaches.map(|reach| reach.through == 0.0);
        if measurement.uses_p1() && measurement.axes.iter().any(|axis| is_cut[axis.index()]) {
            // Which corners touch across periodic sides is left to the solver.
            let by_corners = (around == Surroundings::Insulated).then(|| clusters(Touch::Corners));
            let is_cut_along =
                |axis| by_corners.as_ref().map(|it| it.reach(axis, around).through) == Some(0.0);
            is_cut = Axis::ALL.map(is_cut_along);
        }
        let is_solvable = self.is_solvable(palette, measurement.scheme(self.grid.kind()));
        let dead_ends = |axis: usize| {
            let face = self.grid.spacing().iter().product::<f64>() / self.grid.spacing()[axis];
            let areas = [0, 1].map(|end| face * by_faces.faces[2 * axis + end] as f64);
            (is_cut[axis] && is_solvable).then_some(areas)
        };
        let inside = (self.filling * self.grid.cells().len() as f64).round();
        let connected = reaches.map(|reach| reach.through / inside);
        Ok(Survey {
            pore_space: self.porosity.map(|porosity| PoreSpace { porosity, connected }),
            dead_ends: [0, 1, 2].map(dead_ends),
            bytes: reaches.map(|reach| footprint::of_conductivity(&self.store, [reach])),
            bytes_held: self.grid.cells().len() * self.store.bytes_per_number(),
        })
    }

    fn detached(&self) -> Result<Option<Box<dyn Medium + Send + Sync>>> {
        let slab = self.grid.cells();
        let kept = (self.slab == slab).then(|| self.voxels(&slab)).transpose()?;
        Ok(Some(Box::new(Self {
            store: self.store.clone(),
            meaning: Arc::clone(&self.meaning),
            census: Arc::clone(&self.census),
            outside: self.outside.clone(),
            cavities: self.cavities.clone(),
            zones: self.zones.clone(),
            groups: self.groups.clone(),
            kept: Mutex::new(kept),
            slab,
            ..*self
        })))
    }

    fn uncropped(&self) -> Option<Uncropped> {
        Some(self.store.uncropped())
    }

    fn check_cross_sections(&self, session: &Session, axes: &[Axis]) -> Result<()> {
        if self.filling == 1.0 {
            return Ok(());
        }
        let (voxels, comm) = (session.agree(self.voxels(&self.slab))?, &session.ranks.comm);
        let is_inside = voxels.classes(|label| self.outside.get(label).is_none().into());
        for &axis in axes {
            let layers = self.grid.shape()[axis.index()];
            let hint = hints::uneven_cross_section(comm, layers, self.slab, &is_inside, axis);
            hint.into_iter().for_each(|hint| session.warn(hint));
        }
        Ok(())
    }
}

impl Regions for Image {
    fn add_sources<'a>(
        &'a self,
        session: &Session,
        problem: ProblemBuilder<'a>,
        named: &[(String, f64)],
    ) -> Result<ProblemBuilder<'a>> {
        let legend = self.legend(session, named)?;
        let f = self.map(&self.grid.cells(), |label| legend.get(label).unwrap_or(0.0))?;
        Ok(problem.cell_sources(f))
    }

    fn add_reactions<'a>(
        &'a self,
        session: &Session,
        problem: ProblemBuilder<'a>,
        named: &[(String, f64)],
        elsewhere: f64,
    ) -> Result<ProblemBuilder<'a>> {
        let legend = self.legend(session, named)?;
        Ok(problem.read_reactions(move |cells| {
            self.map(cells, |label| legend.get(label).unwrap_or(elsewhere))
        }))
    }
}

/// The solver knows no labels, so its own refusal would not offer them.
fn check_sides(loading: &Loading) -> Result<()> {
    let is_unknown =
        |name: &&str| matches!((*name).into(), Side::Named(_)) && label_of(name).is_none();
    match loading.conditions.iter().map(|condition| &*condition.name).find(is_unknown) {
        Some(name) => Err(Error::new(
            format!("the side {name:?} is unknown"),
            "use one of: xmin, xmax, ymin, ymax, zmin, zmax, all, \
             or label:N for the faces toward label N",
        )),
        None => Ok(()),
    }
}

/// Floating-point numbers are labels once a material or a phase names one.
fn has_labels(store: &Store, given: &Materials, materials: &[Material]) -> Result<bool> {
    refuse_if(
        given.by_cell.is_some(),
        "α for each cell is for a mesh",
        "give α as the voxels themselves",
    )?;
    let components = store.components();
    let cause = format!("a voxel has {components} numbers, so they are α itself, not a label");
    refuse_if(components > 1 && !materials.is_empty(), &cause, Remedy::LeaveOutMaterials)?;
    let names_any = given.voids().count() > 0 || !given.contacts.is_empty();
    refuse_if(components > 1 && names_any, cause, "name no label")?;
    let names_a_label = materials.iter().any(|material| material.name != DEFAULT);
    let is_integer = store.notation() == Notation::Integer;
    let has_labels =
        is_integer || names_a_label || !materials.is_empty() && given.voids().count() > 0;
    refuse_if(
        !has_labels && !materials.is_empty(),
        format!(
            "the voxels are {}, so they are α itself unless a label is named",
            store.data_type()
        ),
        Remedy::LeaveOutMaterials,
    )?;
    Ok(has_labels)
}

fn legend_of<'a>(census: &Census, names: impl Iterator<Item = &'a str>) -> Result<Legend<()>> {
    names.map(|name| Ok((census.find(name)?, ()))).collect()
}

fn palette(
    session: &Session,
    mut materials: Vec<Material>,
    given: &Materials,
    census: &Census,
) -> Result<Palette> {
    refuse_if(
        materials.is_empty(),
        format!("the voxels are labels ({}), which have no coefficient yet", census.listed()),
        if census.has_many_labels() { Remedy::UseRange } else { Remedy::AddPhaseOrMaterials },
    )?;
    for name in given.voids() {
        if materials.iter().any(|named| named.name == name && named.alpha != Tensor::default()) {
            session.warn(format!("label {name} is outside or a side, so α is 0 there after all"));
        }
        materials.push(Material { name: name.into(), alpha: Tensor::default() });
    }
    let palette = Palette::new(session, &materials, census)?;
    let among_many = hints::one_label_among_many(census, &materials, &palette);
    let missing = hints::missing_values(census, &materials);
    among_many.into_iter().chain(missing).for_each(|hint| session.warn(hint));
    Ok(palette)
}
