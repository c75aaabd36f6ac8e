#!/usr/bin/env pvbatch
"""Renders the last output of a 2D flow: the density above, and the mesh by degree below.

Run it with ParaView's pvbatch; without a display, put xvfb-run before that.
"""

import argparse
from pathlib import Path
from typing import Any

from paraview import simple  # type: ignore

WIDTH = 1800


def colour(shown: Any, view: Any, field: tuple[str, str], height: float) -> Any:
    """Colours by a field, with a bar at that height of the picture."""
    simple.ColorBy(shown, field)
    colours = simple.GetColorTransferFunction(field[1])
    colours.ApplyPreset("Viridis (matplotlib)", True)
    shown.RescaleTransferFunctionToDataRange(False, True)
    shown.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle = field[1], ""
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.TitleFontSize = bar.LabelFontSize = 24
    bar.RangeLabelFormat = "%.2g"
    bar.WindowLocation = "Any Location"
    bar.Position, bar.ScalarBarLength = [0.915, height], 0.38
    return colours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the run's output folder")
    parser.add_argument("picture", type=Path)
    arguments = parser.parse_args()

    series = simple.PVDReader(FileName=str(arguments.folder / "solution.pvd"))
    view = simple.CreateRenderView(OrientationAxesVisibility=0, CameraParallelProjection=1,
                                   UseColorPaletteForBackground=0, Background=[1, 1, 1],
                                   UseLight=0)
    view.ViewTime = max(list(series.TimestepValues), default=0.0)
    series.UpdatePipeline(view.ViewTime)
    left, right, bottom, top, _, _ = series.GetDataInformation().GetBounds()
    drop = 1.05 * (top - bottom)

    colour(simple.Show(series, view, NonlinearSubdivisionLevel=2), view, ("POINTS", "density"),
           0.56)
    lowered = simple.Transform(Input=series)
    lowered.Transform.Translate = [0, -drop, 0]
    mesh = simple.Show(lowered, view, Representation="Surface With Edges",
                       NonlinearSubdivisionLevel=0, EdgeColor=[0.1, 0.1, 0.1])
    degrees = colour(mesh, view, ("CELLS", "degree"), 0.06)
    lowest, highest = (int(end) for end in lowered.CellData["degree"].GetRange())
    degrees.InterpretValuesAsCategories = 1
    degrees.Annotations = [str(p) for p in range(lowest, highest + 1) for _ in range(2)]
    degrees.ApplyPreset("Brewer Qualitative Set2", True)

    width, height = 1.13 * (right - left), 1.04 * (top - bottom + drop)
    middle = [left + 0.49 * width, (bottom - drop + top) / 2]
    size = [WIDTH, int(WIDTH * height / width)]
    view.ViewSize = size
    simple.Render(view)
    view.CameraFocalPoint, view.CameraPosition = [*middle, 0], [*middle, width]
    view.CameraParallelScale = height / 2
    simple.SaveScreenshot(str(arguments.picture), view, ImageResolution=size)


if __name__ == "__main__":
    main()
