"""The docs are held to the product."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import delivery
import registries
from docs.generate import commands, refreshed

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def steps(page):
    """Each `$ command` in the page's console blocks, with the lines shown after it."""
    text = "".join(re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    return [
        (first, rest) for first, *rest in map(str.splitlines, re.split(r"^\$ ", text, flags=re.MULTILINE)[1:])
    ]


@pytest.mark.parametrize("name", ["tutorial.md", "member.md", "firm.md", "bank.md", "operations.md"])
def test_a_walk_through_does_what_it_says(name, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    walk = steps(ROOT / "docs" / name)
    script = "".join(f'{command}\necho "<<exit $?>>"\n' for command, _ in walk)
    environment = {key: value for key, value in os.environ.items() if not key.startswith("DELIVERY_")}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    shell = subprocess.run(
        ["sh", "-c", f"exec 2>&1\n{script}"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    results = re.findall(r"(.*?)<<exit (\d+)>>\n", shell.stdout, re.DOTALL)
    assert len(walk) > 10
    for (command, shown), (printed, status) in zip(walk, results, strict=True):
        assert status == (command.partition("# exit ")[2] or "0"), f"{command}\n{printed}"
        for line in shown:
            pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
            assert re.search(pattern, printed), f"{command}\ndid not print: {line}\n{printed}"


def test_a_firms_first_month_takes_eight_commands_and_edits_no_setting():
    typed = [command for command, _ in steps(ROOT / "docs" / "firm.md") if not command.startswith("export ")]
    assert all("delivery " in command for command in typed)
    assert len([command for command in typed if command != "delivery run"]) <= 8


def test_the_walk_throughs_use_every_example_file():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    examples = [path.relative_to(ROOT).as_posix() for path in (ROOT / "examples").rglob("*.*")]
    assert [name for name in examples if name not in text] == []


@each_page
def test_what_is_generated_is_current(page):
    text = page.read_text("utf-8")
    assert text == refreshed(text), "run: python docs/generate.py"


@each_page
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


@each_page
def test_every_command_and_option_that_a_page_names_exists(page):
    known = {
        name: {flag for each in command.params for flag in each.opts + each.secondary_opts}
        for name, command in commands()
    }
    groups = {name.split()[0] for name in known}
    for typed in re.findall(r"`delivery ([a-z][^`]*)`", page.read_text("utf-8")):
        name = next((name for name in known if f"{typed} ".startswith(f"{name} ")), None)
        assert name or typed in groups, typed
        assert set(re.findall(r"--[a-z-]+", typed)) <= known.get(name, set()) | {"--json", "--help"}, typed


def test_the_api_page_runs_and_names_all_that_is_public():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    exec(example, {})
    assert [name for name in delivery.__all__ + registries.__all__ if f"`{name}`" not in text] == []
