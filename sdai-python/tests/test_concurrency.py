import gc
import io
import os
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import WORKSHOP

import sdai

CALLS = {
    "open": lambda model, **options: sdai.open("large.stp", **options),
    "write": lambda model, **options: model.write("out.stp.gz", **options),
    "validate": lambda model, **options: model.validate(**options),
    "query": lambda model, **options: model.query("customer", where="id > 5", **options),
    "extract": lambda model, **options: model.extract(model, **options),
    "diff": lambda model, **options: sdai.diff(model, model, **options),
}


@pytest.mark.parametrize("call", CALLS)
def test_progress_is_reported_on_the_calling_thread(large, call):
    seen = []
    model = sdai.open(large)
    CALLS[call](model, progress=lambda *step: seen.append((threading.get_ident(), *step)))
    threads, done, totals = zip(*seen, strict=True)
    assert set(threads) == {threading.get_ident()}
    assert len(done) > 1 and list(done) == sorted(done) and done[-1] == totals[-1]


@pytest.mark.parametrize("call", CALLS)
def test_a_callback_that_raises_stops_the_call(large, call, capfd):
    model = sdai.open(large)
    Path("out.stp.gz").write_text("old")
    with pytest.raises(ZeroDivisionError):
        CALLS[call](model, progress=lambda done, total: done / 0)
    model[3].spokes = 2
    assert Path("out.stp.gz").read_text() == "old"
    assert sorted(os.listdir()) == ["large.stp", "out.stp.gz"]
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("call", ["validate", "query"])
def test_ctrl_c_stops_a_long_call(call):
    schema = sdai.Schema.parse(
        """SCHEMA slow;
        FUNCTION spin(n : INTEGER) : INTEGER; LOCAL sum : INTEGER := n; END_LOCAL;
          REPEAT i := 1 TO 3000; sum := (sum + i) MOD 7; END_REPEAT; RETURN (sum);
        END_FUNCTION;
        ENTITY e; n : INTEGER; WHERE spin(n) >= 0; END_ENTITY;
        END_SCHEMA;"""
    )
    model = sdai.Model(schema)
    for n in range(50_000):
        model.create_entity("e", n)
    # The timer's thread can run only if the call has released the GIL.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        model.validate() if call == "validate" else model.query("e", select="spin(n)")
    model[1].n = -1
    assert model[1].n == -1


def test_a_callback_can_read_its_model_but_not_change_it(model):
    class Meddler(io.BytesIO):
        def write(self, data):
            assert model[3].spokes == 36 and model.validate().valid
            model[3].spokes = 2

    with pytest.raises(sdai.Error, match="in use") as raised:
        model.write(Meddler())
    assert raised.value.code == "MX_NRW" and model[3].spokes == 36


def test_a_value_can_change_the_model_while_it_is_converted(model):
    class Remover:
        def __index__(self):
            model.remove(model[3])
            return 2

    with pytest.raises(sdai.NotFoundError):
        model[3].spokes = Remover()
    model[40].bicycles = (model.create_entity("bicycle") for _ in range(2))
    assert len(model[40].bicycles) == 2


def test_a_finalizer_can_run_at_any_moment(model):
    outcomes = []

    class Garbage:
        def __del__(self):
            try:
                model[1].outline = [(1.0, 2.0)] * (3 + len(outcomes) % 30)
                outcomes.append("changed")
            except sdai.Error as error:
                outcomes.append(error.code)

    thresholds = gc.get_threshold()
    gc.set_threshold(5)
    try:
        for _ in range(1000):
            garbage = Garbage()
            garbage.cycle = garbage
            del garbage
            assert all(len(point) == 2 for point in model[1].outline)
            assert len(model[50].notes) == 4
    finally:
        gc.set_threshold(*thresholds)
        gc.collect()
    assert len(outcomes) == 1000 and set(outcomes) <= {"changed", "MX_NRW"}


def test_changing_a_model_while_iterating(model):
    for instance in model:
        model.create_entity("customer")
        model.remove(instance)
    assert len(model.by_type("customer")) == len(model) == 20


def test_threads_share_models(model):
    models = [model, sdai.open(WORKSHOP)]

    def work(seed):
        rng = random.Random(seed)
        for _ in range(40):
            ours, theirs = rng.sample(models, 2)
            with ours.transaction():
                count = ours[40].id_
                time.sleep(0)
                ours[40].id_ = count + 1
            ours.remove(ours.create_entity("customer", 0, "Visitor", [ours[5]]))
            assert ours.add(theirs[30]).spokes == 28
            rng.choice([sdai.Model.validate, lambda it: it.write(io.BytesIO()), list])(ours)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert sum(each[40].id_ - 1 for each in models) == 4 * 40


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_does_not_wait_for_a_thread_that_it_lacks(model):
    has_begun, may_end = threading.Event(), threading.Event()
    idle = sdai.open(WORKSHOP)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(model.validate, progress=lambda *_: (has_begun.set(), may_end.wait()))
        has_begun.wait()
        if (child := os.fork()) == 0:
            try:
                with pytest.raises(sdai.Error, match="forked"):
                    model[3].spokes = 2
                idle[3].spokes = 32
                os._exit(0 if idle.validate().valid and model[3].spokes == 36 else 1)
            finally:
                os._exit(1)
        may_end.set()
    assert os.waitpid(child, 0)[1] == 0


def test_a_long_step_repeats_its_progress():
    os.mkfifo("slow.stp")
    calls, has_repeated = [], threading.Event()

    def feed():
        text = WORKSHOP.read_text()
        with open("slow.stp", "w") as pipe:
            pipe.write(text.replace("DATA;", "DATA;" + " " * 10**7).split("#40=")[0])
            pipe.flush()
            has_repeated.wait(30)
            pipe.write("#40=" + text.split("#40=")[1])

    def note(done, total):
        calls.append(done)
        if calls.count(done) > 2:
            has_repeated.set()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(feed)
        assert len(sdai.open("slow.stp", progress=note)) == 20
    assert has_repeated.is_set()


def test_transactions_in_opposite_orders_do_not_deadlock(model):
    other, barrier = sdai.open(WORKSHOP), threading.Barrier(2)

    def work(first, second):
        try:
            with first.transaction():
                first[3].spokes += 1
                barrier.wait()
                with second.transaction():
                    second[3].spokes += 1
        except sdai.ConflictError:
            return "undone"
        return "kept"

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(work, [model, other], [other, model])) == ["kept", "undone"]
    assert model[3].spokes == other[3].spokes == 37


def test_long_calls_that_overlap_let_a_change_in(model):
    is_done = threading.Event()

    def read():
        while not is_done.is_set():
            model.validate(progress=lambda *_: time.sleep(0.02))

    with ThreadPoolExecutor(5) as pool:
        readers = [pool.submit(read) for _ in range(4)]
        try:
            time.sleep(0.1)
            pool.submit(setattr, model[3], "spokes", 32).result(timeout=20)
        finally:
            is_done.set()
    assert model[3].spokes == 32 and not any(reader.exception() for reader in readers)


def test_a_transaction_that_ctrl_c_cuts_short_is_never_seen(model):
    has_begun, may_end = threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(KeyboardInterrupt), model.transaction():
            model[3].spokes = 2
            pool.submit(model.validate, progress=lambda *_: (has_begun.set(), may_end.wait()))
            has_begun.wait()
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        may_end.set()
    assert model[3].spokes == 36
