"""Our objects beside IfcOpenShell's, on the same files."""

import importlib
import random
from pathlib import Path

import pytest
from conftest import open_quietly

import sdai


@pytest.fixture
def peer():
    return pytest.importorskip("ifcopenshell")


def plain(value):
    """The same for an object of either library. Unlike `==`, it tells 1 from 1.0 and True."""
    if hasattr(value, "is_a"):
        return (value.is_a(), value.id() or plain(list(value)))
    if isinstance(value, dict):
        return {key: plain(member) for key, member in value.items()}
    if isinstance(value, set):
        return set(map(plain, value))
    if isinstance(value, list | tuple):
        return type(value)(map(plain, value))
    return value.tolist() if hasattr(value, "tolist") else repr(value)


@pytest.mark.parametrize(
    "name", ["fzk-haus.ifc", "duplex.ifc", "SampleHouse4.ifc", "4x3/beam-varying-profiles.ifc"]
)
def test_its_utilities_work_on_our_models(peer, corpus, name):
    element, placement, unit = (
        importlib.import_module(f"ifcopenshell.util.{module}")
        for module in ("element", "placement", "unit")
    )
    utilities = [
        element.get_psets,
        element.get_type,
        element.get_container,
        element.get_material,
        element.get_predefined_type,
        element.get_decomposition,
        lambda product: placement.get_local_placement(product.ObjectPlacement),
    ]
    ours, theirs = open_quietly(corpus / "ifc" / name), peer.open(corpus / "ifc" / name)
    assert (ours.schema, ours.schema_identifier) == (theirs.schema, theirs.schema_identifier)
    assert unit.calculate_unit_scale(ours) == unit.calculate_unit_scale(theirs)
    products = theirs.by_type("IfcProduct")
    assert products and plain(set(ours.by_type("IfcProduct"))) == plain(set(products))
    for product in products:
        for utility in utilities:
            assert plain(utility(ours.by_id(product.id()))) == plain(utility(product))


def test_instances_answer_alike(peer, corpus):
    path = corpus / "ifc/fzk-haus.ifc"
    ours, theirs = open_quietly(path), peer.open(path)
    questions = [
        lambda model, it: (it.is_a(), it.is_a(True), it.is_a("ifcroot"), it.is_a("nothing")),
        lambda model, it: (len(it), list(it), it.get_info(), it.get_info(False, ignore=["Name"])),
        lambda model, it: it.get_info(1, 0, list, ("id", "type", "Name")),
        lambda model, it: [it.attribute_name(index) for index in range(len(it))],
        lambda model, it: (it.file == model, it == model[it.id()], it in {model[it.id()]}),
        lambda model, it: [getattr(it, name, None) for name in ("Dim", "VoidsElements", "name")],
        lambda model, it: model.get_inverse(it),
        lambda model, it: sorted(plain(model.get_inverse(it, True, True))),
        lambda model, it: [found for found in model.traverse(it, 1) if found.id()],
        lambda model, it: {found for found in model.traverse(it, breadth_first=True) if found.id()},
    ]
    for entity in sorted({instance.is_a() for instance in ours}):
        found = ours.by_type(entity, include_subtypes=False)
        assert plain(found) == plain(theirs.by_type(entity, include_subtypes=False))
        for question in questions:
            expected = question(theirs, theirs[found[0].id()])
            assert plain(question(ours, found[0])) == plain(expected)
    for options in (), (2, True):
        expected = theirs.traverse(theirs[15042], *options)
        assert plain(ours.traverse(ours[15042], *options)) == plain(expected)
    assert plain(ours[15042].get_info(recursive=True)) == plain(theirs[15042].get_info(True, True))


def test_by_guid(peer, corpus):
    path = corpus / "ifc/open-house.ifc"
    ours, theirs = open_quietly(path), peer.open(path)
    for root in theirs.by_type("IfcRoot"):
        assert ours.by_guid(root.GlobalId).id() == theirs.by_guid(root.GlobalId).id()


def test_equality_and_adding_are_alike(peer, corpus):
    def observe(first, second):
        point, twin = (first.createIfcCartesianPoint((1.0, 2.0)) for _ in range(2))
        line = first.createIfcPolyline([point, twin])
        copy = second.add(line)
        seen = [point == twin, copy == line, len({copy, line}), second.add(line) == copy]
        seen += [second.add(point) == copy.Points[0], first.add(line) == line, len(list(second))]
        twin.Coordinates = (3.0, 2.0)
        label = first.createIfcLabel("a")
        return [*seen, copy == line, label == "a", label == first.createIfcText("a"), line == 3]

    expected = observe(peer.file(schema="IFC4"), peer.file(schema="IFC4"))
    assert observe(sdai.Model("ifc4"), sdai.Model("ifc4")) == expected


def test_typed_values_are_alike(peer, corpus):
    def observe(model):
        one, two = model.createIfcReal(1), model.createIfcLengthMeasure(2.0)
        with pytest.raises(RuntimeError):
            model.createIfcLabel(1)
        with pytest.raises(ValueError):
            model.createIfcCartesianPoint((0.0,), 2)
        indices = model.createIfcLineIndex(index for index in (1, 2))
        hashable = indices.get_info(return_type=frozenset)
        return plain([one, indices, sorted([two, one]), one < 2, one >= two]), hashable

    assert observe(sdai.Model("ifc4")) == observe(peer.file(schema="IFC4"))


def random_edit(model, rng):
    def pick(entity):
        return model[rng.choice(sorted(found.id() for found in model.by_type(entity)))]

    def text():
        return "".join(rng.choices("ab '\\é€😀", k=rng.randint(0, 6)))

    def value():
        name, content = rng.choice(
            [
                ("IfcLabel", text()),
                ("IfcInteger", rng.randint(-1000, 1000)),
                ("IfcLengthMeasure", rng.uniform(-1, 1) * 10 ** rng.randint(-9, 9)),
                ("IfcLogical", rng.choice([True, False, "UNKNOWN"])),
                ("IfcComplexNumber", (rng.random(), rng.random())),
            ]
        )
        return model.create_entity(name, content)

    match rng.randrange(9):
        case 0:
            pick("IfcRoot").Name = rng.choice([None, text()])
        case 1:
            pick("IfcCartesianPoint")[0] = [rng.random(), rng.randint(0, 9) / 1, -0.5]
        case 2:
            model.create_entity("IfcPropertySingleValue", text(), NominalValue=value())
        case 3:
            model.createIfcPolyline([pick("IfcCartesianPoint") for _ in range(rng.randint(1, 4))])
        case 4:
            pick("IfcWall").PredefinedType = rng.choice([None, "SHEAR", "PARAPET"])
        case 5:
            pick("IfcRelContainedInSpatialStructure").RelatedElements += (pick("IfcElement"),)
        case 6:
            model.createIfcSIUnit(None, "AREAUNIT", rng.choice([None, "KILO"]), "SQUARE_METRE")
        case 7:
            model.createIfcOrganization(Name=text(), Roles=[model.createIfcActorRole("OWNER")])
        case 8:
            kinds = ["IfcCartesianPoint", "IfcActorRole", "IfcRepresentationItem", "IfcPlacement"]
            model.remove(pick(rng.choice([kind for kind in kinds if model.by_type(kind)])))


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_give_the_same_file(peer, corpus, seed):
    path = corpus / "ifc/open-house.ifc"
    for name, model in ("ours.ifc", open_quietly(path)), ("theirs.ifc", peer.open(path)):
        rng = random.Random(seed)
        for _ in range(400):
            random_edit(model, rng)
        model.write(Path(name))

    def contents(model):
        return {instance.id(): plain(instance.get_info()) for instance in model}

    for read in peer.open, open_quietly:
        assert contents(read("ours.ifc")) == contents(read("theirs.ifc")) != contents(read(path))
