"""Prints, as JSON, the cells of each .vtu or .pvtu file named, as meshio reads them."""
import json
import pathlib
import sys
from xml.etree import ElementTree

import meshio


def cells_of(path):
    if path.suffix == ".pvtu":
        index = ElementTree.parse(path)
        declared = {array.get("Name") for array in index.find("*/PCellData")}
        cells = [cell for piece in index.iter("Piece") for cell in cells_of(path.parent / piece.get("Source"))]
        assert declared == set(cells[0]) - {"centre", "type"}
        return cells
    mesh = meshio.read(path)
    (block,) = mesh.cells
    return [
        {"type": block.type, "centre": mesh.points[nodes].mean(axis=0).tolist()}
        | {name: values[0][i].tolist() for name, values in mesh.cell_data.items()}
        for i, nodes in enumerate(block.data)
    ]


json.dump([cells_of(pathlib.Path(name)) for name in sys.argv[1:]], sys.stdout)
