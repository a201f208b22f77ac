"""The examples of the docstrings, of the README and of the manual all run."""

import doctest
import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import souspoint

pytestmark = pytest.mark.filterwarnings("error::souspoint.Warning")


def documented():
    """Each public name, and each public member of a class."""
    found = {"souspoint": souspoint}
    for name in souspoint.__all__:
        item = getattr(souspoint, name)
        if isinstance(item, type) and issubclass(item, Exception) and item is not souspoint.Error:
            continue
        found[name] = item
        if isinstance(item, type) and item is not souspoint.Step:
            found.update({f"{name}.{key}": member for key, member in vars(item).items() if not key.startswith("_")})
    return found


@pytest.mark.parametrize("name", documented())
def test_each_public_item_has_an_example_that_runs(name, study):
    text = inspect.getdoc(documented()[name])
    test = doctest.DocTestParser().get_doctest(text, {"souspoint": souspoint, "study": study}, name, None, None)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.attempted > 0 and outcome.failed == 0


def examples(page):
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    return [block for block in blocks if "runpy" not in block]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_documents_examples_run_and_are_well_typed(page, root):
    shutil.copytree(root / "fixtures", "fixtures")
    blocks = examples(root / page)
    # Dask's workers import the script, so its recipe is one by itself.
    scripts = [block for block in blocks if "__main__" in block]
    scripts.append("\n".join(block for block in blocks if block not in scripts))
    assert "import souspoint" in scripts[-1]
    for script in scripts:
        Path("example.py").write_text(script)
        subprocess.run([sys.executable, "-W", "error::UserWarning", "example.py"], check=True)
    subprocess.run([sys.executable, "-m", "mypy", "--ignore-missing-imports", "example.py"], check=True)


def test_a_type_checker_finds_misspelt_keywords_and_values():
    Path("wrong.py").write_text(
        'import souspoint\nstudy = souspoint.open("a")\nstudy.table(groop="A")\nstudy.cloud(derive=3)\n'
    )
    said = subprocess.run(
        [sys.executable, "-m", "mypy", "wrong.py"], capture_output=True, text=True, check=False
    ).stdout
    assert re.findall(r"wrong.py:(\d): error", said) == ["3", "4"], said


def test_the_stub_is_true_to_the_native_part():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "souspoint._native"], check=True)
