"""Install the wheel away from the checkout, then play the demo and open its pages.

The tests use an editable install, which would hide a file or a dependency that the wheel lacks.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

CHECKOUT = Path(__file__).resolve().parents[1]
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def install(folder: Path) -> Path:
    """Returns the installed command."""
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, CHECKOUT], check=True)
    (wheel,) = folder.glob("*.whl")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)
    programs = folder / "venv" / "bin"
    subprocess.run(
        [*pip, "--python", programs / "python", "install", "--no-compile", wheel], check=True, env=ENVIRONMENT
    )
    return programs / "delivery"


def open_pages(url: str) -> int:
    """Open Today, and every page that it links to. Returns how many there are."""
    with httpx.Client(base_url=url, trust_env=False, follow_redirects=True, timeout=120) as browser:
        today = browser.get("/").raise_for_status()
        paths = set(re.findall(r'href="(/[^"?#]*)"', today.text))
        for path in paths:
            browser.get(path).raise_for_status()
    if not paths >= {"/approvals", "/money", "/records"}:
        raise SystemExit(f"Today links only to {sorted(paths)}.")
    return len(paths)


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        delivery = install(folder)
        played = subprocess.check_output(
            [delivery, "demo", "--folder", "demo", "--json"], cwd=folder, env=ENVIRONMENT
        )
        *_, verb, desk = shlex.split(json.loads(played)["open"])
        serve = [delivery, verb, desk, "--port", "0", "--json"]
        with subprocess.Popen(serve, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE) as server:
            try:
                assert server.stdout
                pages = open_pages(json.loads(server.stdout.readline())["url"])
            finally:
                server.terminate()
    print(f"The wheel played the demo, and served {pages} pages.")


main()
