#!/usr/bin/env python3
"""Runs the shipped cases, and writes doc/gallery.md with the pictures of their reports.

It needs chromium and python3-pil. With names, such as euler/sod, it renews only those pictures.
"""

import importlib
import os
import subprocess
import sys
import tempfile
from itertools import groupby
from pathlib import Path

from measuring import ROOT, Run

# Pillow has type hints only where its stubs are installed.
Image, ImageOps = (importlib.import_module("PIL." + name) for name in ("Image", "ImageOps"))

CASES = ROOT / "parameter_files"
PICTURES = ROOT / "doc/pictures/gallery"
# At their own ends, the vortex has left the box, and the shaft has little to show.
SETTINGS = {"euler/vortex": ("Time/End time=2",), "heat/quenched_shaft": ("Time/End time=30",)}


def draw(name: str) -> None:
    run = Run(name + ".prm", "Output/Fields=true", *SETTINGS.get(name, ()))
    total = run["seconds/total"]
    print(f"{name}: {total:.2f} s;", *(f"{part} {run['seconds/' + part] / total:.1%}" for part in
                                       ("output", "report", "checkpoint")), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        page, shot = Path(folder) / "report.html", Path(folder) / "shot.png"
        page.write_text(run.report)
        subprocess.run(["chromium", "--headless", "--disable-gpu", "--hide-scrollbars",
                        "--disable-background-networking", "--disable-component-update",
                        *(["--no-sandbox"] if os.geteuid() == 0 else []),
                        f"--user-data-dir={folder}/browser", "--window-size=1200,1400",
                        f"--screenshot={shot}", page.as_uri() + "#only-pictures"],
                       check=True, capture_output=True)
        image = Image.open(shot).convert("RGB")
        image = image.crop(ImageOps.invert(image).getbbox())
        image = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        image.save(picture_of(name), optimize=True)


def picture_of(name: str) -> Path:
    return PICTURES / (name.replace("/", "-") + ".png")


def entry(name: str) -> str:
    header = (CASES / f"{name}.prm").read_text().split("\n\n")[0]
    what = " ".join(line[2:] for line in header.split("\n#\n")[0].splitlines()).split(". Expect")[0]
    picture = picture_of(name).relative_to(ROOT / "doc")
    return f"[{name}.prm](../parameter_files/{name}.prm): {what}\n\n![{name}]({picture})\n"


def main() -> None:
    names = sorted(str(path.relative_to(CASES).with_suffix("")) for path in CASES.glob("*/*.prm"))
    PICTURES.mkdir(exist_ok=True)
    for name in sys.argv[1:] or names:
        draw(name)
    parts = ["# Gallery\n\nEach case runs as `residua FOLDER/NAME.prm`, and its file says what to "
             "expect. The pictures show the end\nof the run (t = 2 for the vortex, 30 for the "
             "shaft) as its report does;\n`contrib/benchmarks/gallery.py` writes this page.\n"]
    for folder, group in groupby(names, lambda name: name.split("/")[0]):
        parts += [f"## {folder}\n", *map(entry, group)]
    (ROOT / "doc/gallery.md").write_text("\n".join(parts))


if __name__ == "__main__":
    main()
