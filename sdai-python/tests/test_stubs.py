"""What `sdai compile --language python` writes."""

import ast
import importlib
import sys
from pathlib import Path

import pytest
from conftest import ROOT, command, python

AP242 = """
import sys

import ap242_managed_model_based_3d_engineering_mim_lf as ap242
import sdai

model = sdai.open(sys.argv[1])
for definition in model.by_type(ap242.product_definition):
    product = definition.formation.of_product
    product.name = product.id_.upper()
    print(definition.id() > 0, len(product.frame_of_reference))

radii: list[float] = []
for face in model.by_type(ap242.advanced_face):
    if isinstance(face.face_geometry, ap242.cylindrical_surface):
        radii.append(face.face_geometry.radius)
point = model.create_entity(ap242.cartesian_point, "origin")
point.coordinates = [0.0, 0.0]
print(len(radii) > 0, point.dim)
"""

AWKWARD = r'''SCHEMA lambda;
TYPE str = STRING; END_TYPE;
TYPE class = ENUMERATION OF (a, b); END_TYPE;
TYPE tuple = LIST OF choice; END_TYPE;
TYPE choice = SELECT (str, class, tuple, property); END_TYPE;
(* A remark with """, \N{nothing} and a backslash at its end \*)
ENTITY property; property : property; str : str; int : INTEGER; None : LIST OF choice; END_ENTITY;
ENTITY a; name : STRING; END_ENTITY;
ENTITY b; name : INTEGER; END_ENTITY;
ENTITY ab SUBTYPE OF (a, b); END_ENTITY;
ENTITY ba SUBTYPE OF (b, a); END_ENTITY;
ENTITY both SUBTYPE OF (a, ab, ba); END_ENTITY;
END_SCHEMA;'''


def generate(*schemas):
    done = command("compile", *schemas, "--language", "python", "--out", ".")
    assert done.returncode == 0, done.stderr


def mypy(*arguments):
    pytest.importorskip("mypy")
    return python("-m", "mypy", "--strict", *arguments)


def test_a_script_for_ap242(corpus):
    generate(corpus / "schemas/ap242.exp")
    Path("right.py").write_text(AP242)
    assert python("right.py", corpus / "step/nist_ctc_01_ap242.stp").stdout == "True 1\nTrue 2\n"
    checked = mypy("right.py")
    assert checked.returncode == 0, checked.stdout

    wrong = AP242.replace(".radius", ".radios").replace("product.name =", "product.nane =")
    Path("wrong.py").write_text(wrong.replace("[0.0, 0.0]", '["0"]'))
    errors = [line for line in mypy("wrong.py").stdout.splitlines() if ": error: " in line]
    assert len(errors) == 3
    assert '"nane"' in errors[0] and '"radios"' in errors[1] and '"str"' in errors[2]


def test_awkward_schemas_give_clean_stubs():
    Path("awkward.exp").write_text(AWKWARD)
    generate("awkward.exp")
    for schema in ROOT / "schemas/workshop.exp", ROOT / "tests/schemas":
        generate(schema)
    stubs = sorted(Path().glob("*.pyi"))
    checked = mypy(*stubs)
    assert len(stubs) > 5 and checked.returncode == 0, checked.stdout
    assert python("-c", f"import {', '.join(stub.stem for stub in stubs)}").returncode == 0
    tree = ast.parse(Path("lambda_.pyi").read_text())
    docs = [ast.get_docstring(node) for node in tree.body if isinstance(node, ast.ClassDef)]
    assert any('""", \\N{nothing} and a backslash at its end \\\n' in text for text in docs)


def test_the_stubs_list_what_instances_have(model, monkeypatch):
    generate("workshop")
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.delitem(sys.modules, "workshop", raising=False)
    workshop = importlib.import_module("workshop")
    lines = ["import workshop"]
    for instance in model:
        if "+" not in instance.is_a():
            assert instance in model.by_type(getattr(workshop, instance.is_a()))
            uses = ", ".join(f"it.{name}" for name in dir(instance))
            lines.append(f"def f{instance.id()}(it: workshop.{instance.is_a()}) -> object:")
            lines.append(f"    return {uses}")
    Path("uses.py").write_text("\n".join(lines))
    checked = mypy("uses.py")
    assert checked.returncode == 0, checked.stdout

    assert isinstance(model[2], workshop.part) and not isinstance(model[2], workshop.frame)
    model[50].notes = [workshop.grams(3.0)]
    assert isinstance(model[50].notes[0], workshop.grams)
    assert not isinstance(model[50].notes[0], workshop.bar)
    with pytest.raises(TypeError, match="create_entity"):
        workshop.wheel()


RELEASED = """
import harbour
import sdai

model = sdai.Model(sdai.Schema(sys.argv[2]))
ferry = model.create_entity(harbour.ferry, details=[[harbour.label("big")]])
print(isinstance(ferry, harbour.boat), isinstance(ferry.details[0][0], harbour.label))
"""


def test_a_module_that_was_released_still_works():
    script = "import sys; sys.path.append(sys.argv[1])" + RELEASED
    folder, schema = ROOT / "tests/released-0.1.1", ROOT / "tests/released/harbour.exp"
    done = python("-B", "-c", script, folder, schema)
    assert done.stdout == "True True\n", done.stderr
