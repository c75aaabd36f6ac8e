"""Prints the cells of .vtu files as meshio reads them, and how far their u is from x + 2y + 3z."""

import importlib
import sys

# It has no type hints.
meshio = importlib.import_module("meshio")

meshes = [meshio.read(path) for path in sys.argv[1:]]
print(sum(len(block.data) for mesh in meshes for block in mesh.cells),
      max(abs(mesh.point_data["u"].ravel() - mesh.points @ [1, 2, 3]).max() for mesh in meshes),
      *{block.type for mesh in meshes for block in mesh.cells})
