"""The Python examples of the docstrings and the pages print what they show."""

import doctest
import pathlib
import re
import runpy

import longedge
import pytest

ROOT = pathlib.Path(__file__).parents[2]


@pytest.mark.parametrize("module", [longedge, longedge._constructors])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


@pytest.mark.parametrize("page", ["README.md", "docs/composing.md", "docs/configuring.md", "docs/recipes.md"])
def test_pages(page, capsys, tmp_path, monkeypatch):
    """Each `python` block runs by itself, and prints the `text` block that follows it."""
    blocks = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert len(blocks) == (ROOT / page).read_text().count("```python") > 0
    monkeypatch.chdir(ROOT)
    for code, printed in blocks:
        (tmp_path / "example.py").write_text(code)
        runpy.run_path(tmp_path / "example.py")
        assert capsys.readouterr().out == printed


def test_everything_public_has_a_docstring():
    public = [getattr(longedge, name) for name in longedge.__all__ if name != "__version__"]
    kinds = [longedge.Constraint, longedge.Encoded, longedge.Configurator]
    members = [each for kind in kinds for each in vars(kind).items()]
    public += [member for name, member in members if name[0] != "_" and (callable(member) or type(member) is property)]
    assert [each for each in public if not each.__doc__] == []


def test_the_types_are_installed():
    folder = pathlib.Path(longedge.__file__).parent
    assert (folder / "py.typed").exists() and (folder / "_native.pyi").exists()
