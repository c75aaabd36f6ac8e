#!/usr/bin/python3
"""Draws the last mesh of a 2D run, coloured by degree, with closer views of the origin.

Needs Debian's python3-vtk9 and python3-matplotlib.
"""

import argparse
from pathlib import Path
from xml.etree import ElementTree

import vtk  # type: ignore
from matplotlib import collections, colors, pyplot  # type: ignore

Outline = list[tuple[float, float]]


def read_cells(folder: Path) -> tuple[list[Outline], list[int]]:
    entry = ElementTree.parse(folder / "solution.pvd").findall(".//DataSet")[-1]
    reader = vtk.vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(folder / entry.attrib["file"]))
    reader.Update()
    grid = reader.GetOutput()
    outlines, degrees = [], []
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        n = cell.GetOrder(0)
        rim = ([(i, 0) for i in range(n)] + [(n, i) for i in range(n)]
               + [(n - i, n) for i in range(n)] + [(0, n - i) for i in range(n)])
        outlines.append([cell.GetPoints().GetPoint(cell.PointIndexFromIJK(i, j, 0))[:2]
                         for i, j in rim])
        degrees.append(grid.GetCellData().GetArray("degree").GetValue(index))
    return outlines, degrees


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the run's output folder")
    parser.add_argument("picture", type=Path)
    parser.add_argument("--zoom", type=float, nargs="*", default=[], metavar="HALF_WIDTH")
    arguments = parser.parse_args()

    outlines, degrees = read_cells(arguments.folder)
    levels = range(min(degrees), max(degrees) + 1)
    views = [None, *arguments.zoom]
    figure, axes = pyplot.subplots(1, len(views), figsize=(3.6 * len(views) + 0.8, 3.6),
                                   squeeze=False, constrained_layout=True)
    for axis, half_width in zip(axes[0], views):
        cells = collections.PolyCollection(
            outlines, array=degrees, edgecolors="black", linewidths=0.4,
            cmap=pyplot.get_cmap("YlGnBu", len(levels)),
            norm=colors.Normalize(levels[0] - 0.5, levels[-1] + 0.5))
        axis.add_collection(cells)
        axis.set_aspect("equal")
        axis.autoscale(tight=True)
        if half_width is not None:
            axis.set(xlim=(-half_width, half_width), ylim=(-half_width, half_width))
        axis.ticklabel_format(scilimits=(-1, 4))
        axis.locator_params(nbins=4)
    figure.colorbar(cells, ax=axes[0], ticks=levels, label="degree")
    figure.savefig(arguments.picture, dpi=90)


if __name__ == "__main__":
    main()
