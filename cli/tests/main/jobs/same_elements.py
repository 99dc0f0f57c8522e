"""same_elements.py FILE [N]: extracts N walls, doors and slabs, and checks each one."""

import random
import subprocess
import sys

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element as elements


def facts(element: ifcopenshell.entity_instance) -> dict[str, object]:
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, element)
    numbers = [round(number, 6) for number in shape.geometry.verts]
    assert numbers
    sets = elements.get_psets(element)
    return {
        "vertices": sorted(zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True)),
        "colours": sorted(
            (style.diffuse.r(), style.diffuse.g(), style.diffuse.b())
            for style in shape.geometry.materials
        ),
        "container": elements.get_container(element).GlobalId,
        "properties": {name: without_numbers(values) for name, values in sets.items()},
        "materials": [material.Name for material in elements.get_materials(element)],
        "layers": sorted(layer.Name for layer in elements.get_layers(element.file, element)),
    }


def without_numbers(values: object) -> object:
    if not isinstance(values, dict):
        return values
    return {name: without_numbers(value) for name, value in values.items() if name != "id"}


def main(path: str, count: str = "2") -> None:
    source, chance = ifcopenshell.open(path), random.Random(20)
    for entity in ["IfcWall", "IfcDoor", "IfcSlab"]:
        extent = source.by_type(entity)
        for element in chance.sample(extent, min(int(count), len(extent))):
            out, key = f"{element.id()}.ifc", element.GlobalId
            command = ["sdai", "extract", path, "--key", key, "--context", "--out", out]
            subprocess.run(command, check=True)
            extracted = ifcopenshell.open(out)
            found = facts(extracted.by_guid(key))
            for name, fact in facts(element).items():
                assert found[name] == fact, (element, name, found[name], fact)
            assert len(extracted.by_type(entity)) == 1, element
            print("checked", out)


if __name__ == "__main__":
    main(*sys.argv[1:])
