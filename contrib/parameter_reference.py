#!/usr/bin/env python3
"""Writes doc/parameters.md from what the program says of its keys."""

import argparse
import json
import re
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
FLOW = ("Equation/Name=navier-stokes", "Equation/Mach number=0.5", "Equation/Reynolds number=1")
BOUNDARIES = {"Scalar equations, species and formulas": ((), ("robin", "contact")),
              "Flows": (FLOW, ("inflow", "outflow", "isothermal-wall", "heated-wall"))}
SEVERAL_USERS = {"Velocity": "no-slip walls", "Mass flow": "inflow and outflow",
                 "Profile": "inflow and outflow"}
NEEDED = {"contact": ("Boundary default/Conductance=1",),
          "heated-wall": ("Boundary default/Heat flux=1",)}

Key = tuple[str, str, str]


def table(keys: list[Key]) -> str:
    rows = [(f"`{key}`", f"`{default}`" if default else "", meaning)
            for key, default, meaning in keys]
    return "".join("| " + " | ".join(field.replace("|", "\\|") for field in row) + " |\n"
                   for row in [("key", "default", "meaning"), ("---",) * 3, *rows]) if keys else ""


def keys_in(section: dict[str, Any]) -> list[Key]:
    return [(key, entry["default_value"],
             f"{entry['documentation']} ({entry['pattern_description']})")
            for key, entry in section.items() if "value" in entry]


def reference(program: Path) -> str:
    def ask(*arguments: str) -> str:
        return subprocess.check_output([program, *arguments], text=True)

    def case(*settings: str) -> Any:
        return json.loads(ask("--print-parameters=json", *(f"--set={one}" for one in settings)))

    listed = [line.split(maxsplit=1) for line in ask("--list-plugins").splitlines()]
    _, *pieces = re.split(r"(?m)^(\S+ \([a-z-]+\))$",
                          ask(*(f"--describe={row[0]}" for row in listed if len(row) > 1)))
    described = dict(zip(pieces[::2], pieces[1::2], strict=True))

    plugins, of_plugins, kind = [], set(), ""
    for name, *description in listed:
        if not description:
            kind = name
            plugins.append(f"## Plugins: {kind}\n")
        elif name not in ("cgns", "exodus", "vtk"):  # Not every build has them; they have no keys.
            keys = [(key, default.strip(), " ".join(meaning.split()))
                    for key, default, meaning in re.findall(
                        r"(?m)^  (\S.*?) =(.*)\n((?:      .*\n)+)", described[f"{name} ({kind})"])]
            plugins += [f"**`{name}`**: {description[0]}\n", table(keys)]
            of_plugins.update(keys)

    parts = ["# Parameters\n\nEvery key, with its default in 2D. A plugin's keys go into the "
             "section that selects it.\n`contrib/parameter_reference.py` writes this page from the "
             "program.\n", "## Top level\n", table(keys_in(case()))]
    for name, section in case().items():
        if "value" not in section and name != "Boundary default":
            own = [key for key in keys_in(section) if key not in of_plugins]
            parts += [f"## {name}\n", table(own)]
    parts.append("## Boundary NAMES\n")
    for title, (settings, types) in BOUNDARIES.items():
        found: dict[str, Key] = {}
        for kind in types:
            boundary = case(*settings, f"Boundary default/Type={kind}",
                            *NEEDED.get(kind, ()))["Boundary default"]
            for key in keys_in(boundary):
                users = SEVERAL_USERS.get(key[0], kind)
                only = "" if key[0] in ("Type", "Value", "Where") else f"For {users}. "
                found.setdefault(key[0], (key[0], key[1], only + key[2]))
        parts += [f"{title}:\n", table(list(found.values()))]
    parts.append("## Quantity NAME\n")
    two = case("Quantity a/Type=integral", "Quantity b/Type=point", "Quantity b/Point=0, 0")
    general = {key[0]: key for key in keys_in(two["Quantity a"]) + keys_in(two["Quantity b"])
               if key not in of_plugins}
    parts.append(table(list(general.values())))
    return "\n".join(part for part in parts + plugins if part)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, nargs="?", default=ROOT / "build/residua")
    parser.add_argument("--check", action="store_true", help="only fail if the page is outdated")
    arguments = parser.parse_args()
    page, text = ROOT / "doc/parameters.md", reference(arguments.program)
    if not arguments.check:
        page.write_text(text)
    elif page.read_text() != text:
        raise SystemExit("doc/parameters.md is outdated. Run contrib/parameter_reference.py.")


if __name__ == "__main__":
    main()
