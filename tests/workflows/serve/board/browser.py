"""Headless Chromium, driven through ChromeDriver's WebDriver API."""

import base64
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

import httpx

TAB, ENTER = "\ue004", "\ue007"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")

_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--hide-scrollbars",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]


@contextmanager
def chromium():
    with subprocess.Popen([DRIVER, "--port=0"], stdout=subprocess.PIPE, text=True) as driver:
        try:
            port = next(
                m[1] for line in driver.stdout if (m := re.search(r"successfully on port (\d+)", line))
            )
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=90, trust_env=False) as client:
                browser = Browser(client)
                try:
                    yield browser
                finally:
                    client.delete(browser.session)
        finally:
            driver.terminate()


class Browser:
    def __init__(self, client):
        self._client, self.session = client, "/session"
        wanted = {
            "goog:chromeOptions": {"binary": CHROMIUM, "args": _FLAGS},
            "goog:loggingPrefs": {"browser": "WARNING"},
        }
        self.session += f"/{self._call('', capabilities={'alwaysMatch': wanted})['sessionId']}"

    def open(self, url, width=1280, height=720, scheme="light"):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self._devtools("Emulation.setDeviceMetricsOverride", **size)
        self._devtools(
            "Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}]
        )
        self._call("/url", url=url)

    def value(self, expression):
        return self._call("/execute/sync", script=f"return {expression}", args=[])

    def wait_for(self, expression):
        for _ in range(600):
            if self.value(expression):
                return
            time.sleep(0.05)
        raise AssertionError(f"never true: {expression}")

    def press(self, keys):
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self._call("/actions", actions=[{"type": "key", "id": "keyboard", "actions": strokes}])

    def tab_to(self, element_id):
        for _ in range(60):
            self.press(TAB)
            if self.value("document.activeElement.id") == element_id:
                return
        raise AssertionError(f"Tab never reached #{element_id}")

    def complaints(self):
        """What the console has said since the last call, such as a breach of the page's policy."""
        return [entry["message"] for entry in self._call("/se/log", type="browser")]

    def screenshot(self):
        return base64.b64decode(self._devtools("Page.captureScreenshot")["data"])

    def pdf(self):
        return base64.b64decode(self._call("/print"))

    def _devtools(self, command, **parameters):
        return self._call("/goog/cdp/execute", cmd=command, params=parameters)

    def _call(self, path, **body):
        reply = self._client.post(f"{self.session}{path}", json=body)
        assert reply.is_success, reply.text
        return reply.json()["value"]
