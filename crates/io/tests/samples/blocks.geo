// Two unit cubes side by side. Every mesh in this folder comes from this file: by Gmsh 4.8 for
// .msh and .mesh, and from there through VTK 9 for .vtk and .vtu.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Box(2) = {1, 0, 0, 1, 1, 1};
Coherence;
Transfinite Curve{:} = 2;
Transfinite Surface{:};
Transfinite Volume{:};
Physical Volume("left block", 1) = {1};
Physical Volume("foam", 2) = {2};
Physical Surface("inlet", 1) = {1};
