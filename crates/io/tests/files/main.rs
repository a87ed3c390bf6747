//! Tests of the readers and writers, through the public interface.

mod abaqus;
mod abaqus_keywords;
mod abaqus_materials;
mod blanking;
mod cell_values;
mod damage;
mod folders;
mod gmsh;
mod headers;
mod images;
mod matrices;
mod mesh_traps;
mod meshes;
mod npy;
mod other_cells;
mod public_data;
mod support;
mod tiff_stacks;
mod tiff_tags;
mod vtk;
mod vtk_images;
mod writers;
