import dataclasses
import io
import os
import subprocess

import pytest
from conftest import ROOT, WORKSHOP, text_of

import sdai


@pytest.fixture(params=["sqlite", "postgres"])
def location(request):
    if request.param == "sqlite":
        yield "shop.sdai"
        return
    script = ["bash", ROOT / "tests/support/postgres.sh", "--md5"]
    with subprocess.Popen(script, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as cluster:
        yield cluster.stdout.readline().decode().strip() or pytest.skip("needs PostgreSQL")


def edit_and_fail(model):
    with pytest.raises(KeyError), model.transaction():
        model.remove(model[3])
        model.create_entity("customer", 3, "School", [model[5]])
        model[1].name = "Other"
        model.header = dataclasses.replace(model.header, name="other.stp")
        raise KeyError


def test_an_exception_undoes_a_transaction(model):
    before, header, wheel = text_of(model), model.header, model[3]
    edit_and_fail(model)
    assert (text_of(model), model.header, wheel.spokes) == (before, header, 36)


def test_an_undone_transaction_keeps_a_signature():
    signed = WORKSHOP.read_text() + "SIGNATURE;\nMIIX\nENDSEC;\n"
    model = sdai.open(io.StringIO(signed))
    for outcome in "kept", "dropped":
        edit_and_fail(model)
        with pytest.warns(sdai.DataWarning, match=f"signature is {outcome}"):
            model.write(io.BytesIO())
        model[1].name = "Edited"


def test_transactions_nest(model):
    with model.transaction():
        model[1].name = "Kept"
        edit_and_fail(model)
    with pytest.raises(KeyError), model.transaction():
        with model.transaction():
            model[1].name = "Undone"
        raise KeyError
    assert (model[1].name, len(model)) == ("Kept", 20)


def suspended(model):
    with model.transaction():
        model[1].name = "Unfinished"
        yield


def test_a_transaction_that_outlives_the_one_around_it_is_undone(model):
    generator = suspended(model)
    with model.transaction():
        model[3].name = "Kept"
        next(generator)
    assert (model[1].name, model[3].name) == ("Touring frame", "Kept")
    with pytest.raises(sdai.Error, match="was undone"):
        next(generator)


def test_a_transaction_that_cannot_end_does_not_stay_open(model):
    generator = suspended(model)
    next(generator)
    with pytest.raises(sdai.Error, match="in use"):
        model.validate(progress=lambda *_: generator.close())
    model[3].name = "Kept"
    assert (model[1].name, model[3].name) == ("Touring frame", "Kept")


def test_a_repository(model, location):
    with pytest.raises(sdai.NotFoundError):
        sdai.Repository(location)
    repository = sdai.Repository(location, create=True)
    repository.add("stock", model)
    with pytest.raises(sdai.Error) as raised:
        repository.add("stock", model)
    assert raised.value.code == "MO_DUP" and list(sdai.Repository(location)) == ["stock"]

    first, second = repository.open("stock"), repository.open("stock")
    assert text_of(first) == text_of(model) and first.validate().valid
    with pytest.raises(sdai.Error, match="model.transaction"):
        first[3].spokes = 32
    edit_and_fail(first)
    assert text_of(first) == text_of(model)

    wheel = second[3]
    with pytest.raises(sdai.ConflictError), second.transaction():
        wheel.spokes = 24
        with first.transaction():
            first[3].spokes = 32
    assert wheel.spokes == 32
    with second.transaction():
        wheel.spokes += 2
        edit_and_fail(second)
    with first.transaction():
        assert first[3].spokes == 34
    assert repository.open("stock")[3].spokes == 34

    repository.remove("stock")
    with pytest.raises(sdai.NotFoundError):
        repository.open("stock")
    with pytest.raises(sdai.NotFoundError), first.transaction():
        first[3].spokes = 1


def test_a_forked_process_leaves_the_connection_alone(model, location):
    repository = sdai.Repository(location, create=True)
    repository.add("stock", model)
    stored = repository.open("stock")
    if (child := os.fork()) == 0:
        try:
            with pytest.raises(sdai.Error, match="forked"), stored.transaction():
                pass
            spokes = stored[3].spokes
            del stored
            os._exit(spokes)
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 36
    with stored.transaction():
        stored[3].spokes = 32
    assert repository.open("stock")[3].spokes == 32
