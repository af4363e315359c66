"""The manual's programs run, and everything public is documented."""

import inspect
import re

import pytest
import trimesh
from conftest import ROOT

import clipless
import clipless.pyrender


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_snippets_run(page, tmp_path, monkeypatch):
    """A page's snippets are one program, in a folder that has a `model.glb`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CLIPLESS_UPDATE", "1")
    trimesh.creation.icosphere(2).export("model.glb")
    text, names = (ROOT / page).read_text(), {}
    snippets = list(re.finditer(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    assert snippets
    for snippet in snippets:
        lines_before = "\n" * text.count("\n", 0, snippet.start(1))
        exec(compile(lines_before + snippet[1], ROOT / page, "exec"), names)  # noqa: S102
    for test in (value for name, value in names.items() if name.startswith("test_")):
        test()


@pytest.mark.parametrize("module", [clipless, clipless.pyrender])
def test_everything_public_has_a_docstring(module):
    for name in module.__all__:
        thing = getattr(module, name)
        assert thing.__doc__, name
        for member, value in vars(thing).items() if inspect.isclass(thing) else ():
            is_code = inspect.isfunction(value) or isinstance(value, property | classmethod)
            assert member.startswith("_") or not is_code or value.__doc__, member


def test_renders_docstring_names_every_option():
    assert set(clipless.Options.__annotations__) <= set(re.findall(r"\w+", clipless.render.__doc__))
