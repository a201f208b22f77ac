"""Take the README's picture of the page, with Chromium and the font Inter: screenshot.py SOUSPOINT."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent


def main(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder) / "frame.html"
        command = [program, "view", "fixtures/frame.rmed", "--model", "fixtures/frame.comm", "-o", str(path)]
        subprocess.run(command, cwd=ROOT, check=True)
        flags = ["--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1360, "height": 780}, device_scale_factor=1.5)
        page.goto(path.as_uri())
        page.get_by_label("Component").select_option("SIXX")
        page.get_by_role("button", name="VAULT max").click()
        page.screenshot(path=ROOT / "docs" / "view.png")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()))
