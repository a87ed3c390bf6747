"""Meshes a unit cube with 27 spheres and 4 rods, using Gmsh.

Volumes: 1 "matrix", 2 "filler". Surfaces: 11 "inlet" (x = 0), 12 "outlet" (x = 1).
"""
import argparse
import itertools
import math

import gmsh

occ = gmsh.model.occ


def add_sphere(number, cell):
    centre = ((c + 0.5) / 3 + 0.02 * math.sin(7 * number + 3 * axis) for axis, c in enumerate(cell))
    return occ.addSphere(*centre, 0.11 + 0.02 * math.cos(5 * number))


def add_group(dimension, entities, tag, name):
    # In two steps, since Debian's Gmsh 4.8 takes no name in the first.
    gmsh.model.addPhysicalGroup(dimension, entities, tag)
    gmsh.model.setPhysicalName(dimension, tag, name)


def build_geometry():
    cube = occ.addBox(0, 0, 0, 1, 1, 1)
    spheres = [add_sphere(n, cell) for n, cell in enumerate(itertools.product(range(3), repeat=3))]
    rods = [occ.addCylinder(0.05, y, z, 0.9, 0, 0, 0.025) for y in (1 / 3, 2 / 3) for z in (1 / 3, 2 / 3)]
    _, pieces = occ.fragment([(3, cube)], [(3, tag) for tag in spheres + rods])
    occ.synchronize()

    filler = {tag for piece in pieces[1:] for _, tag in piece}
    add_group(3, [tag for _, tag in pieces[0] if tag not in filler], 1, "matrix")
    add_group(3, sorted(filler), 2, "filler")
    for tag, name, x in ((11, "inlet", 0), (12, "outlet", 1)):
        found = gmsh.model.getEntitiesInBoundingBox(x - 1e-4, -1, -1, x + 1e-4, 2, 2, 2)
        add_group(2, [surface for _, surface in found], tag, name)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=float, help="0.02 gives about 100,000 nodes, 0.01 about 750,000")
    parser.add_argument("out", help="the .msh file to write")
    args = parser.parse_args()

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    build_geometry()
    for option, value in {"MeshSizeMin": args.size, "MeshSizeMax": args.size, "Binary": 1}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(3)
    gmsh.write(args.out)


if __name__ == "__main__":
    main()
