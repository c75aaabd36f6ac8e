#!/usr/bin/env pvpython
"""Shows a run's solution beside its mesh, coloured by degree; in 3D, a slice of both.

With neither --picture nor --animation it opens a window. For ParaView's own window, use
RESIDUA_RUN=FOLDER paraview --script=show_run.py. Without a display, put
xvfb-run -s "-screen 0 2000x1600x24 -noreset" before the command.
"""

import argparse
import csv
import os
from pathlib import Path
from typing import Any

from paraview import simple  # type: ignore

WIDTH = 1800


def add_bar(shown: Any, view: Any, field: tuple[str, str]) -> Any:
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
    bar.Position, bar.ScalarBarLength = [0.915, 0.06 if field[0] == "CELLS" else 0.56], 0.38
    return colours


def flat(series: Any, field: str, time: float) -> tuple[Any, Any]:
    """The solution and the mesh in the plane: a graph in 1D, the cells at the middle z in 3D."""
    left, right, bottom, top, back, front = series.GetDataInformation().GetBounds()
    if front > back:
        middle = back + 0.4999 * (front - back)
        solution = simple.Slice(Input=series)
        mesh = simple.Slice(Input=series, Crinkleslice=1)
        for cut in (solution, mesh):
            cut.SliceType.Origin, cut.SliceType.Normal = [0, 0, middle], [0, 0, 1]
    elif top > bottom:
        solution = mesh = series
    else:
        least, greatest = series.PointData[field].GetRange()
        solution = mesh = simple.WarpByScalar(
            Input=simple.Tessellate(Input=series, MergePoints=0, OutputDimension=1),
            Scalars=["POINTS", field], Normal=[0, 1, 0], UseNormal=1,
            ScaleFactor=0.35 * (right - left) / (greatest - least or 1))
    solution.UpdatePipeline(time)
    return solution, mesh


def show(folder: Path, field: str | None) -> Any:
    if not (folder / "solution.pvd").exists():
        raise SystemExit(f"{folder} has no solution.pvd.")
    series = simple.PVDReader(FileName=str(folder / "solution.pvd"))
    view = simple.GetActiveViewOrCreate("RenderView")
    simple.SetProperties(view, OrientationAxesVisibility=0, CameraParallelProjection=1,
                         UseColorPaletteForBackground=0, Background=[1, 1, 1], UseLight=0)
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.GoToLast()
    series.UpdatePipeline(scene.AnimationTime)
    is_curve = series.GetDataInformation().GetBounds()[2:4] == (0, 0)
    names = series.PointData.keys()
    field = field or names[0]
    if field not in names:
        raise SystemExit(f"There is no field '{field}'. The run has: {', '.join(names)}.")

    solution, mesh = flat(series, field, scene.AnimationTime)
    left, right, bottom, top, _, front = solution.GetDataInformation().GetBounds()
    is_wide = right - left > 1.8 * (top - bottom)
    dx, dy = (0.0, 1.05 * (top - bottom)) if is_wide else (1.05 * (right - left), 0.0)
    add_bar(simple.Show(solution, view, NonlinearSubdivisionLevel=3, LineWidth=3), view,
            ("POINTS", field))
    moved = simple.Transform(Input=mesh)
    moved.Transform.Translate = [dx, -dy, 0]
    cells = simple.Show(moved, view, Representation="Surface With Edges", EdgeColor=[0.1] * 3,
                        NonlinearSubdivisionLevel=0, LineWidth=5 if is_curve else 1)
    degrees = add_bar(cells, view, ("CELLS", "degree"))
    degrees.InterpretValuesAsCategories = 1
    with (folder / "statistics.csv").open() as rows:
        highest = max((int(row["max_degree"]) for row in csv.DictReader(rows)), default=10)
    degrees.Annotations = [str(p) for p in range(1, max(highest, 2) + 1) for _ in range(2)]
    degrees.ApplyPreset("Brewer Qualitative Set3", True)

    width = 1.13 * (right - left + dx)
    height = max(1.04 * (top - bottom + dy), 0.4 * width)
    centre = [left + 0.49 * width, (bottom - dy + top) / 2]
    view.ViewSize = [WIDTH, 2 * int(WIDTH * height / width / 2)]
    simple.Render(view)
    view.CameraFocalPoint, view.CameraPosition = [*centre, front], [*centre, front + 2 * width]
    view.CameraParallelScale = height / 2
    return view


def main() -> None:
    if "RESIDUA_RUN" in os.environ:
        show(Path(os.environ["RESIDUA_RUN"]), None)
        return
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the run's output folder")
    parser.add_argument("--field", help="default: the first")
    parser.add_argument("--picture", help="save the last output, as in end.png")
    parser.add_argument("--animation", help="save all outputs, as in run.ogv or frames.png")
    arguments = parser.parse_args()
    view = show(arguments.folder, arguments.field)
    size = list(view.ViewSize)
    if arguments.picture:
        simple.SaveScreenshot(arguments.picture, view, ImageResolution=size)
    if arguments.animation:
        simple.SaveAnimation(arguments.animation, view, ImageResolution=size, FrameRate=5)
    if not arguments.picture and not arguments.animation:
        simple.Interact(view)


# ParaView's own window runs a script under the second name.
if __name__ in ("__main__", "__vtkconsole__"):
    main()
