import dataclasses
import errno
import gzip
import http.server
import io
import pickle
import threading
from pathlib import Path

import pytest
from conftest import ROOT, WORKSHOP, command, text_of

import sdai


class Trickle(io.RawIOBase):
    data = b""

    def write(self, data):
        self.data += bytes(data[:100])
        return min(len(data), 100)


def test_paths_and_file_objects(model):
    binary, text, trickle = io.BytesIO(), io.StringIO(), Trickle()
    for target in "out.stp", Path("out.stp.gz"), binary, text, trickle:
        model.write(target)
    written = Path("out.stp").read_bytes()
    assert binary.getvalue() == text.getvalue().encode() == trickle.data == written
    packed = Path("out.stp.gz").read_bytes()
    assert gzip.decompress(packed) == written
    for source in "out.stp.gz", io.BytesIO(packed), io.StringIO(written.decode()):
        assert text_of(sdai.open(source)) == text_of(model)


def test_the_errors_of_files_and_file_objects_come_through(model):
    with pytest.raises(FileNotFoundError, match="missing.stp") as raised:
        sdai.open("missing.stp")
    assert raised.value.errno == errno.ENOENT
    with pytest.raises(FileNotFoundError):
        model.write("missing/out.stp")
    closed = io.BytesIO()
    closed.close()
    for call in sdai.open, model.write:
        with pytest.raises(ValueError, match="closed file"):
            call(closed)
        with pytest.raises(TypeError, match="a path or a file object"):
            call(3)
    for content in b"", b"not a file", gzip.compress(WORKSHOP.read_bytes())[:200]:
        with pytest.raises(sdai.ReadError):
            sdai.open(io.BytesIO(content))


def test_faults_warn_and_losses_raise():
    text = WORKSHOP.read_text()
    with pytest.warns(sdai.DataWarning, match="#99") as caught:
        model = sdai.open(io.StringIO(text.replace("#1,#2,#3", "#1,#2,#99")))
    assert caught[0].filename == __file__
    assert model[5].rear is None and model.diagnostics[0].line == 13

    Path("cut.stp").write_text(text.replace("#30=WHEEL(", "#30=WHEEL(("))
    with pytest.raises(sdai.ReadError, match="recover=True") as raised:
        sdai.open("cut.stp")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.code, error.diagnostics[0].file) == ("VA_NVLD", "cut.stp")
    with pytest.warns(sdai.DataWarning):
        assert len(sdai.open("cut.stp", recover=True)) == 19


def test_unknown_entities_and_surplus_values_are_kept():
    text = WORKSHOP.read_text().replace("#40=", "#60=BELL('ring',#3);#61=CUSTOMER(7,'',(),8);#40=")
    with pytest.warns(sdai.DataWarning):
        model = sdai.open(io.StringIO(text))
    assert model[60].is_a("Bell") and list(model[60]) == ["ring", model[3]]
    assert model[61].get_info()["4"] == 8
    with pytest.raises(sdai.InvalidAttributeError):
        model[60][0] = "other"


def test_encoding_and_strictness():
    data = WORKSHOP.read_text().replace("Spare wheel", "Колесо").encode("windows-1251")
    assert sdai.open(io.BytesIO(data), encoding="windows-1251")[30].name == "Колесо"
    with pytest.raises(sdai.ReadError):
        sdai.open(io.BytesIO(data), strict=1)
    with pytest.raises(ValueError, match="binary mode"):
        sdai.open(io.StringIO(data.decode("windows-1251")), encoding="windows-1251")


def test_limits_can_be_changed():
    text = WORKSHOP.read_text().replace("#40=", f"#60=BELL({'(' * 200}1{')' * 200});#40=")
    with pytest.raises(sdai.ReadError, match="nesting_depth"):
        sdai.open(io.StringIO(text))
    with pytest.warns(sdai.DataWarning):
        model = sdai.open(io.StringIO(text), limits=sdai.Limits(nesting_depth=10**30))
    assert repr(model[60][0]).count("(") == 200
    with pytest.raises(sdai.ReadError, match="token_length"):
        sdai.open(
            io.StringIO(text.replace("Spare", "x" * 10**7)),
            limits=sdai.Limits(token_length=1000, nesting_depth=256),
        )
    with pytest.raises(sdai.InvalidValueError):
        sdai.Limits(instance_shapes=-1)


def test_the_schema_is_found_or_given(monkeypatch):
    path = ROOT / "schemas/workshop.exp"
    assert sdai.open(WORKSHOP, schema="Workshop").schema == "WORKSHOP"
    monkeypatch.delenv("SDAI_SCHEMA_PATH")
    with pytest.raises(sdai.SchemaError, match="WORKSHOP was not found"):
        sdai.open(WORKSHOP)
    for schema in path, str(path), sdai.Schema(path):
        assert len(sdai.open(WORKSHOP, schema=schema)) == 20
    with pytest.raises(sdai.SchemaError, match="nothing"):
        sdai.Schema.parse("SCHEMA s; ENTITY e; a : nothing; END_ENTITY; END_SCHEMA;")


def test_a_stand_in_is_announced(corpus):
    with pytest.warns(sdai.DataWarning, match="stands in"):
        model = sdai.Model("IFC4X3_RC2")
    assert (model.schema, model.schema_identifier) == ("IFC4X3", "IFC4X3_ADD2")


def test_each_amendment_has_its_release():
    rows = (ROOT / "sdai-runtime/data/releases.tsv").read_text().splitlines()
    for name, release, _ in (row.split("\t") for row in rows if not row.startswith("#")):
        model = sdai.Model(sdai.Schema.parse(f"SCHEMA {name.lower()}; END_SCHEMA;"))
        assert model.schema == release == name.split("_")[0]


def test_the_schema_as_data(model):
    schema = model.schema_definition
    assert "wheel" in schema.entities and "material" in schema.types and "WHEEL" in schema
    assert schema.rules == ("wheels_are_not_shared",)
    wheel = schema["Wheel"]
    assert (wheel.supertypes, wheel.subtypes) == (("part", "item"), ("motor_wheel",))
    first, *_, last = wheel.attributes
    assert (first.name, first.index, first.entity, first.type) == ("name", 0, "item", "label")
    assert (last.kind, last.index, last.expression) == ("derived", None, "PI * rim")
    assert "wheel.even_spokes" in [rule.name for rule in wheel.rules]
    assert schema["material"].members[0] == "steel"
    assert str(wheel) == command("explain", "--schema", "workshop", "wheel").stdout.rstrip()


def test_the_header(model):
    model.header = dataclasses.replace(model.header, name="new.stp", authors=("Workshop",))
    model.write("out.stp")
    header = sdai.open("out.stp").header
    assert (header.name, header.authors, header.schemas) == (
        "new.stp",
        ("Workshop",),
        ("WORKSHOP",),
    )


def test_fetching_from_a_mirror(corpus, monkeypatch):
    requests = []

    class Mirror(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write((corpus / "schemas/ifc4.exp").read_bytes())

    monkeypatch.delenv("SDAI_SCHEMA_PATH")
    for name in "NO_PROXY", "no_proxy":
        monkeypatch.setenv(name, "*")
    with http.server.HTTPServer(("127.0.0.1", 0), Mirror) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        mirror = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("SDAI_SCHEMA_MIRROR", mirror)
        with pytest.raises(sdai.SchemaError, match="sdai schema fetch ifc4"):
            sdai.Model("ifc4")
        assert not requests
        path = sdai.fetch_schema("ifc4", mirror=mirror)
        assert sdai.fetch_schema("IFC4", mirror=mirror) == path and len(requests) == 1
        with pytest.raises(sdai.SchemaError, match="SHA-256"):
            sdai.fetch_schema("ap203", mirror=mirror)
        with pytest.raises(ValueError):
            sdai.fetch_schema("ap203", mirror=mirror, timeout=float("nan"))
        server.shutdown()
    assert sdai.Model("ifc4").schema == "IFC4"


def test_the_wheel_has_the_command():
    assert command("--version").stdout == f"sdai {sdai.__version__}\n"
    assert command("validate", WORKSHOP).returncode == 0
    mistake = command("validate", WORKSHOP, "--threads", "postgres://user:secret@host/db")
    assert mistake.returncode == 2 and "user:***@host" in mistake.stderr
