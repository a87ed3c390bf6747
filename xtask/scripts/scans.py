"""Writes an input for the benchmarks on voxels. Its file's name says which."""

import argparse
import zipfile
from pathlib import Path

import numpy as np
import tifffile

# Labels 0, 85 and 170 of the electrode are its pores, active material and binder.
ELECTRODE_ALPHA = {0: 1.0, 85: 30.0, 170: 5.0}


def berea(data: Path) -> np.ndarray:
    with zipfile.ZipFile(data / "images" / "berea.zip") as archive:
        with archive.open(archive.namelist()[0]) as stack:
            return np.asarray(tifffile.imread(stack), dtype=np.uint8)


def mirrored(image: np.ndarray, copies: tuple[int, int, int]) -> np.ndarray:
    """So many copies along z, y and x, each the mirror image of the last."""
    more = [(0, (count - 1) * length) for count, length in zip(copies, image.shape, strict=True)]
    return np.pad(image, more, mode="symmetric")


def electrode_alpha(data: Path) -> np.ndarray:
    table = np.zeros(256)
    table[list(ELECTRODE_ALPHA)] = list(ELECTRODE_ALPHA.values())
    return table[tifffile.imread(data / "images" / "electrode.tiff")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("--data", type=Path, default=Path())
    args = parser.parse_args()

    match args.path.name:
        case "uniform.npy":
            np.save(args.path, np.zeros((128, 128, 128), np.uint8))
        case "uniform.raw":
            np.ones((128, 128, 128)).tofile(args.path)
        case "electrode.raw":
            electrode_alpha(args.data).tofile(args.path)
        case "berea-400.npy":
            np.save(args.path, berea(args.data))
        case "berea-mirrored.npy":
            np.save(args.path, mirrored(berea(args.data), (2, 2, 4)))
        case name:
            parser.error(f"there is no input called {name}")


if __name__ == "__main__":
    main()
