import dataclasses
import json
import pickle
from pathlib import Path

import pytest
from conftest import WORKSHOP, command, open_quietly

import sdai


def test_the_report_is_that_of_the_command(model):
    assert model.validate().valid
    model[30].spokes = 27
    model.write("bent.stp")
    report = pickle.loads(pickle.dumps(sdai.open("bent.stp").validate()))
    assert not report.valid and not report
    assert str(report) == command("validate", "bent.stp").stdout.rstrip()
    (finding,) = report.findings
    assert (finding.kind, finding.rule, finding.instances) == ("where", "wheel.even_spokes", (30,))
    assert finding.evidence == (sdai.Evidence(expression="spokes", value="27"),)
    assert str(finding) == f"#30 wheel: violates wheel.even_spokes (line {finding.line})"
    printed = json.loads(command("validate", "bent.stp", "--format", "json").stdout)
    for ours, theirs in (report, printed), (finding, printed["findings"][0]):
        assert set(dataclasses.asdict(ours)) == set(theirs)


def test_choosing_the_checks(model):
    model[30].spokes, model[30].name = 27, None
    for options, kinds in [
        ({}, ["required", "where"]),
        ({"only_rules": "wheel.even_spokes"}, ["where"]),
        ({"skip_rules": ["wheel"]}, ["required"]),
        ({"kinds": "required", "threads": 1}, ["required"]),
    ]:
        assert [finding.kind for finding in model.validate(**options).findings] == kinds
    with pytest.raises(sdai.NotFoundError):
        model.validate(only_rules="wheel.nothing")
    with pytest.raises(sdai.InvalidValueError):
        model.validate(kinds="nothing")


def test_the_users_rules(model):
    rules = Path("racing.exp")
    rules.write_text(
        "SCHEMA racing; USE FROM workshop; RULE wheels FOR (wheel); WHERE\n"
        "light : SIZEOF(QUERY(w <* wheel | w.mass > 3000)) = 0; -- Too heavy to race.\n"
        "END_RULE; END_SCHEMA;"
    )
    (finding,) = model.validate(rules=rules).findings
    assert (finding.instances, finding.remark) == ((12,), "Too heavy to race.")
    rules.write_text(rules.read_text().replace("w.mass", "w.weight"))
    with pytest.raises(sdai.SchemaError, match="weight"):
        model.validate(rules=[rules])


def test_errata(corpus):
    model = open_quietly(corpus / "step/sg1-c5-214.stp")
    corrected, as_written = model.validate(), model.validate(as_written=True)
    assert corrected.errata and not as_written.errata
    assert len(corrected.findings) < len(as_written.findings)


def test_a_query_gives_plain_columns(model):
    assert model.query("wheel", where=["rim > 600", "spokes = 36"], select="rim * 2") == {
        "id": [2, 3],
        "type": ["second_hand+wheel", "wheel"],
        "rim * 2": [1244, 1244],
    }
    jobs = model.query("job")
    assert jobs["ordered_by"] == [40, 41, 41] and jobs["fitted"] == [[2, 4], [], []]
    assert repr(jobs["hours"]) == "[1.5, 1.0, 2.0]"
    assert jobs["notes"] == [["Chain skips", "0.75", "[11, 13]", "3"], ["2.5"], ["870.0"]]
    assert model.query("second_hand", select="crashed")["crashed"] == [False, None]
    assert model.query("customer")["SELF.id"] == [1, 2]


def test_a_query_says_what_is_wrong_with_it(model):
    with pytest.raises(sdai.InvalidValueError, match="spoke"):
        model.query("wheel", where="spoke > 3")
    with pytest.warns(sdai.DataWarning, match="cannot be compared"):
        assert model.query("wheel", where="name = 3", select="rim")["rim"] == []
    with pytest.warns(sdai.DataWarning, match="7 in all could not be evaluated"):
        model.query("wheel", where="rim")


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_data_frames_take_every_query(model, corpus, library):
    frames = pytest.importorskip(library)
    house = open_quietly(corpus / "ifc/fzk-haus.ifc")
    subjects = [(model, entity) for entity in model.schema_definition.entities]
    subjects += [
        (house, name) for name in ("IfcPropertySingleValue", "IfcSIUnit", "IfcTrimmedCurve")
    ]
    for source, entity in subjects:
        columns = source.query(entity)
        assert frames.DataFrame(columns).shape == (len(source.by_type(entity)), len(columns))


def test_finding_by_a_unique_attribute(model):
    assert model.by_guid("WHL-0007") == model["WHL-0007"] == model[30]
    model[30].code = "WHL-0002"
    with pytest.raises(sdai.NotFoundError):
        model.by_guid("WHL-0007")
    with pytest.warns(sdai.DataWarning, match="2 instances"):
        assert model.by_guid("WHL-0002") == model[30]


def test_extract_says_what_it_left_behind(model):
    assert len(model.extract(model[51])) == 7
    with pytest.warns(sdai.DataWarning, match="left behind"):
        assert len(model.extract([model[5]])) == 5
    with pytest.warns(sdai.DataWarning, match="no context is known"):
        model.extract(model[5], context=True)


def test_extracting_with_context_and_fusing(corpus):
    house = open_quietly(corpus / "ifc/open-house.ifc")
    walls = house.by_type("IfcWall")[:2]
    pieces = [house.extract(wall, context=True) for wall in walls]
    assert all(len(piece.by_type("IfcProject")) == 1 for piece in pieces)
    fused = sdai.merge(pieces, fuse=True)
    assert len(fused.by_type("IfcProject")) == 1
    assert [wall.Name for wall in fused.by_type("IfcWall")] == [wall.Name for wall in walls]


def test_merge_warns_and_fuse_refuses(model):
    other = sdai.open(WORKSHOP)
    with pytest.warns(sdai.DataWarning) as caught:
        assert len(sdai.merge([model, other])) == 40
    assert any("part.one_per_code" in str(warning.message) for warning in caught)
    other[30].spokes = 32
    with pytest.raises(sdai.InvalidValueError, match="spokes"):
        sdai.merge([model, other], fuse=True)


def test_diff(model):
    other = sdai.open(WORKSHOP)
    assert not sdai.diff(model, other) and not sdai.diff(model, model)
    other[30].mass += 1e-9
    other.remove(other[51])
    added = other.create_entity("customer", 3, "School", ())
    difference = sdai.diff(model, other)
    assert (difference.removed, difference.added) == ((model[51],), (added,))
    (change,) = difference.changed
    assert change.before.file is model and change.after.file is other
    assert change.attributes == (sdai.AttributeChange(name="mass", before=870, after=870 + 1e-9),)
    assert "Spare wheel" in str(difference)
    assert sdai.diff(model, other, tolerance=1e-6).changed == ()
    with pytest.raises(ValueError):
        sdai.diff(model, other, tolerance=float("nan"))
