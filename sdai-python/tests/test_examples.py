"""The examples of the manual, and the program in examples/."""

import doctest
import re
import shutil
from pathlib import Path

import pytest
from conftest import ROOT, WORKSHOP, command, python

FILES = {
    "house.ifc": "ifc/fzk-haus.ifc",
    "assembly.stp": "step/as1-oc-214.stp",
}


@pytest.mark.filterwarnings("ignore::sdai.DataWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "sdai-python/README.md"])
def test_the_manual(page, corpus, monkeypatch):
    pytest.importorskip("ifcopenshell")
    pytest.importorskip("pandas")
    for name, source in FILES.items():
        shutil.copyfile(corpus / source, name)
    Path("schemas").symlink_to(ROOT / "schemas")
    monkeypatch.syspath_prepend(Path.cwd())
    text, names = (ROOT / page).read_text(), {}
    for arguments in re.findall(r"^sdai (compile .*--language python.*)$", text, re.MULTILINE):
        assert command(*arguments.split()).returncode == 0
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert blocks
    for language, block in blocks:
        if language == "python":
            exec(block, names)
        else:
            test = doctest.DocTestParser().get_doctest(block, names, page, page, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs


def test_a_folder_is_validated_on_a_local_cluster():
    pytest.importorskip("distributed")
    text = WORKSHOP.read_text()
    files = {f"good-{number}.stp": (text, "valid") for number in range(8)} | {
        "deep/bent.STEP": (text.replace("584,28", "584,27"), "not valid"),
        "cut.stp": (text[:1000], "not valid"),
        "junk.ifc": ("junk", "not checked"),
        "foreign.stp": (text.replace("'WORKSHOP'", "'OTHER'"), "not checked"),
    }
    Path("archive/deep").mkdir(parents=True)
    for name, (content, _) in files.items():
        Path("archive", name).write_text(content)
    done = python(ROOT / "examples/validate-archive/validate_archive.py", "archive", "--workers=2")
    assert done.returncode == 2, done.stderr
    for name, (_, verdict) in files.items():
        assert f"archive/{name}: {verdict} (" in done.stdout
    assert done.stdout.endswith("2 not checked, 2 not valid, 8 valid\n")
