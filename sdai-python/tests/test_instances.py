import gc
import itertools
import keyword
import math
import pickle
import weakref

import pytest
from conftest import WORKSHOP, text_of

import sdai

NAMES = """SCHEMA names;
ENTITY product; id, file, class, id_ : STRING; END_ENTITY;
ENTITY left; name : STRING; END_ENTITY;
ENTITY right; name : INTEGER; END_ENTITY;
ENTITY both SUBTYPE OF (left, right); END_ENTITY;
ENTITY point; x : REAL; DERIVE twin : point := point(-x); INVERSE mark : label FOR at; END_ENTITY;
ENTITY label; at : point; also : OPTIONAL SET [1:?] OF point; END_ENTITY;
ENTITY nothing; END_ENTITY;
END_SCHEMA;"""


@pytest.fixture
def names():
    return sdai.Model(sdai.Schema.parse(NAMES))


def test_each_kind_of_value_is_read(model):
    frame, wheel = model[1], model[2]
    assert (frame.name, frame.description, frame.price) == ("Touring frame", None, 650.0)
    assert frame.made_of == "STEEL"
    assert frame.outline[1] == (440.0, -70.0)
    assert frame.theft_tag == f"{0xC0FFEE42:b}"
    assert (wheel.spokes, wheel.crashed, model[20].crashed) == (36, False, "UNKNOWN")
    assert wheel.tubeless is False
    assert model[14].pressures == (3.5, None)
    assert model[41].name == "Café delivery"


def test_each_value_can_be_written_back(model):
    before = text_of(model)
    for instance in model:
        for index, value in enumerate(instance):
            instance[index] = value
    assert text_of(model) == before


def test_derived_inverse_and_renamed_attributes(model):
    assert model[5].mass == 4820.0
    assert model[5].owners == (model[40],)
    assert model[14].drive == model[14].rear == model[12]
    assert (model[23].price, model[23][2], model[23].get_info()["price"]) == (0.0, None, None)
    model[1].mass = 2000
    assert model[5].mass == 4420.0


def test_typed_values(model):
    label, length, teeth, wheel = model[50].notes
    assert (label.is_a(), label.id(), label.wrappedValue) == ("label", 0, "Chain skips")
    assert label.is_a(True) == "WORKSHOP.label"
    assert length == sdai.TypedValue("MILLIMETRES", 0.75) != sdai.TypedValue("grams", 0.75)
    assert teeth.get_info() == {"id": 0, "type": "teeth", "wrappedValue": (11, 13)}
    assert pickle.loads(pickle.dumps(teeth)) == teeth
    assert wheel == model[3]
    with pytest.raises(AttributeError):
        label.wrappedValue = "other"
    model[50].notes = [model.create_entity("GRAMS", 5), model.createteeth([1, 2])]
    assert repr(model[50].notes) == "(grams(5.0), teeth((1, 2)))"


def test_complex_instances(model):
    assert model[2].is_a() == "second_hand+wheel"
    assert model[2].is_a("Part") and model[2].is_a("wheel+item") and not model[2].is_a("frame")
    assert model.by_type("wheel+second_hand") == (model[2],)
    assert model[2] not in model.by_type("wheel", include_subtypes=False)
    assert model.by_type("Wheel+second_hand", include_subtypes=False) == (model[2],)
    new = model.create_entity("cassette+second_hand", name="Old", crashed="UNKNOWN")
    assert (new.is_a(), new.name, new.crashed) == ("cassette+second_hand", "Old", "UNKNOWN")


def test_names_that_python_has_taken_get_an_underscore(names):
    product = names.create_entity("product", id="P-1", file_="a", class_="b", id__="c")
    assert (product.id(), product.file) == (1, names)
    assert (product.id_, product["id"], product.class_, product.id__) == ("P-1", "P-1", "b", "c")
    assert list(product.get_info()) == ["id", "type", "id_", "file_", "class_", "id__"]
    for member in filter(lambda name: name[0] != "_", dir(sdai.Instance)):
        schema = f"SCHEMA s; ENTITY e; {member} : INTEGER; END_ENTITY; END_SCHEMA;"
        instance = sdai.Model(sdai.Schema.parse(schema)).create_entity("e", 7)
        assert getattr(instance, member + "_") == 7 != getattr(instance, member)
    assert not any(map(keyword.iskeyword, dir(product)))


def test_attributes_that_share_a_name(names):
    both = names.create_entity("both", "text", 3)
    assert (both["left.name"], both["right.name"]) == ("text", 3)
    both["right.name"] = 4
    assert both.get_info(False) == {"type": "both", "left.name": "text", "right.name": 4}


def test_a_derivation_can_construct_an_entity(names):
    twin = names.create_entity("point", 2.0).twin
    assert isinstance(twin, sdai.EntityValue)
    assert (twin.x, twin[0], twin.id(), twin.is_a(), len(names)) == (-2.0, -2.0, 0, "point", 1)
    assert pickle.loads(pickle.dumps(twin)) == twin
    with pytest.raises(sdai.InvalidTypeError):
        names.create_entity("label", twin)


def test_a_single_inverse_is_a_tuple_too(names):
    point = names.create_entity("point")
    assert point.mark == ()
    labels = tuple(names.create_entity("label", point) for _ in range(2))
    assert point.mark == labels


def test_removing_the_last_member_unsets_an_optional_aggregate(names):
    points = [names.create_entity("point") for _ in range(2)]
    label = names.create_entity("label", also=points)
    names.remove(points[0])
    assert label.also == (points[1],)
    names.remove(points[1])
    assert label.also is None


def test_an_instance_with_no_attributes_is_true(names):
    assert names and len(names) == 0
    nothing = names.create_entity("nothing")
    assert nothing and len(nothing) == 0


def test_repr_dir_and_indexing(model):
    customer = model[40]
    assert repr(customer) == "#40=customer(1, 'Touring club', (#5))"
    assert {"id_", "name", "bicycles", "jobs", "is_a"} <= set(dir(customer))
    assert (customer[-1], customer.attribute_name(1)) == ((model[5],), "name")
    assert repr(model).endswith("workshop.stp': 20 instances of WORKSHOP>")
    for index in 3, -4:
        with pytest.raises(IndexError):
            customer[index]


@pytest.mark.parametrize(("wrong", "right"), [("spoks", "spokes"), ("Name", "name")])
def test_a_wrong_name_suggests_the_right_one(model, wrong, right):
    with pytest.raises(AttributeError, match=f"did you mean `{right}`") as raised:
        getattr(model[3], wrong)
    assert raised.value.code == "AT_NDEF"
    assert not hasattr(model[3], "\ud800") and not hasattr(model, "create_nothing")
    with pytest.raises(sdai.NotFoundError, match="did you mean `wheel`"):
        model.by_type("whel")


def cycle():
    members = []
    members.append(members)
    return members


def failing():
    yield (1.0, 2.0)
    raise ZeroDivisionError


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("name", 3, sdai.InvalidTypeError),
        ("name", b"bytes", sdai.InvalidTypeError),
        ("name", object(), sdai.InvalidTypeError),
        ("name", "\ud800", UnicodeEncodeError),
        ("price", True, sdai.InvalidTypeError),
        ("price", "1", sdai.InvalidTypeError),
        ("price", 1j, sdai.InvalidTypeError),
        ("price", math.nan, sdai.InvalidValueError),
        ("price", math.inf, sdai.InvalidValueError),
        pytest.param("price", 10**5000, sdai.InvalidValueError, id="huge"),
        ("price", sdai.TypedValue("nothing", 1.0), sdai.InvalidTypeError),
        ("made_of", "WOOD", sdai.InvalidTypeError),
        ("theft_tag", "012", sdai.InvalidTypeError),
        ("outline", [(1.0, 2.0), None], sdai.InvalidValueError),
        ("outline", [(1.0, 2.0), ("a", "b")], sdai.InvalidTypeError),
        ("outline", {1: 2}, sdai.InvalidTypeError),
        ("outline", cycle(), sdai.InvalidValueError),
        ("outline", range(10**15), sdai.InvalidValueError),
        ("outline", failing, ZeroDivisionError),
        ("built_into", (), sdai.InvalidAttributeError),
        ("colour", "red", sdai.InvalidAttributeError),
    ],
)
def test_a_wrong_value_raises_and_changes_nothing(model, name, value, error):
    before = text_of(model)
    with pytest.raises(error):
        setattr(model[1], name, value() if value is failing else value)
    with pytest.raises(error):
        model.create_entity("frame", **{name: value() if value is failing else value})
    assert text_of(model) == before


def test_wrong_calls_raise(model):
    other = sdai.open(WORKSHOP)
    before = text_of(model)
    for error, call in [
        (sdai.InvalidValueError, lambda: model.create_entity("item")),
        (sdai.InvalidValueError, lambda: model.create_entity("customer", 1, "a", (), 4)),
        (sdai.InvalidTypeError, lambda: model.create_entity("customer", 1, id=2)),
        (sdai.InvalidAttributeError, lambda: model.create_entity("loan_bicycle", price=1.0)),
        (TypeError, lambda: model.create_entity("label")),
        (sdai.InvalidTypeError, lambda: model.create_entity("label", 1)),
        (sdai.InvalidTypeError, lambda: model.create_entity("teeth", [1, 1.5])),
        (sdai.InvalidValueError, lambda: model.create_entity("grams", float("nan"))),
        (sdai.InvalidValueError, lambda: model.validate(threads=-1)),
        (TypeError, lambda: setattr(model, "header", None)),
        (TypeError, lambda: model.by_type(int)),
        (TypeError, lambda: model.remove(5)),
        (TypeError, lambda: sdai.Instance()),
        (TypeError, lambda: pickle.dumps(model[1])),
        (TypeError, lambda: pickle.dumps(model)),
        (AttributeError, lambda: delattr(model[1], "name")),
        (sdai.NotFoundError, lambda: model.by_id(-1)),
        (sdai.NotFoundError, lambda: model.by_id(10**30)),
        (sdai.NotFoundError, lambda: model.remove(other[1])),
        (sdai.NotFoundError, lambda: setattr(model[5], "chassis", other[1])),
    ]:
        with pytest.raises(error):
            call()
    assert text_of(model) == before


def test_any_iterable_and_numpy_are_accepted(model):
    numpy = pytest.importorskip("numpy")
    model[1].outline = numpy.arange(6, dtype=numpy.float32).reshape(3, 2)
    assert model[1].outline == ((0.0, 1.0), (2.0, 3.0), (4.0, 5.0))
    model[3].spokes, model[3].tubeless, model[3].mass = numpy.int8(3), numpy.True_, numpy.array(2.5)
    assert (model[3].spokes, model[3].tubeless, model[3].mass) == (3, True, 2.5)
    model[4].sprockets = itertools.chain([9], range(10, 12))
    assert model[4].sprockets == (9, 10, 11)


def test_an_instance_keeps_its_model_alive():
    model = sdai.open(WORKSHOP)
    wheel, reference = model[3], weakref.ref(model)
    del model
    gc.collect()
    assert wheel.file is reference() and wheel.spokes == 36
    del wheel
    assert reference() is None


def test_a_removed_instance_raises(model):
    wheel = model[3]
    known = {wheel}
    model.remove(wheel)
    for use in len, list, dir, sdai.Instance.id, sdai.Instance.is_a, model.remove, model.traverse:
        with pytest.raises(sdai.NotFoundError) as raised:
            use(wheel)
        assert raised.value.code == "EI_NEXS"
    with pytest.raises(sdai.NotFoundError):
        wheel.name = "gone"
    assert wheel in known and repr(wheel) == "<removed instance>"
    assert model[5].rear is None


def test_cascade(model):
    model.remove(model[5], cascade=True)
    assert {1, 5}.isdisjoint(instance.id() for instance in model) and len(model) == 18


def test_long_chains_and_cycles_need_no_deep_stack():
    schema = sdai.Schema.parse(
        "SCHEMA s; ENTITY link; next : OPTIONAL link; END_ENTITY; END_SCHEMA;"
    )
    model, other = sdai.Model(schema), sdai.Model(schema)
    first = last = model.create_entity("link")
    for _ in range(30_000):
        last = model.create_entity("link", last)
    first.next = last
    assert len(model.traverse(last)) == len(model)
    assert other.add(last) == last
    with pytest.raises(RecursionError):
        last.get_info(recursive=True)


def test_a_misspelt_create_method_gets_a_hint(model):
    with pytest.raises(sdai.InvalidAttributeError, match="did you mean `createwheel`"):
        model.createwhel()
    assert not hasattr(model, "create_entities")


def test_a_model_is_a_collection(model):
    wheel = model[3]
    assert list(reversed(model)) == list(model)[::-1]
    assert wheel in model and wheel not in sdai.open(WORKSHOP) and 3 not in model
    model.remove(wheel)
    assert wheel not in model
