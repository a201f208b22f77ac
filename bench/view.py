"""The size of a page of a million values, and how soon Chromium has drawn it: view.py PROGRAM FOLDER.

The values are noise, which packs worst. Chromium draws in software.
"""

import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from inputs import STRESS, Array, Inputs, lattice
from playwright.sync_api import Browser, sync_playwright

PROGRAM, FOLDER = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
NOISE = "1e8*sin(1e7*(X + 1.3*Y + 1.7*Z + INST + {}))"
# Reading a pixel back waits for all that was drawn.
DRAWN = """() => {
    const gl = document.getElementById("structure").getContext("webgl2");
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    return new Promise(requestAnimationFrame);
}"""


def dome(nodes: Array) -> Array:
    return np.c_[nodes[:, :2], 0.2 * np.sin(3 * nodes[:, 0]) * np.sin(3 * nodes[:, 1])]


def helix(count: int, size: int) -> tuple[Array, Array]:
    along = np.linspace(0, 60, (size - 1) * count + 1)
    order = [0, 2, 1] if size == 3 else [0, 1]
    return np.c_[np.cos(along), np.sin(along), along / 20], (size - 1) * np.arange(count)[:, None] + order


def pages(inputs: Inputs) -> dict[str, Path]:
    def page(name: str, mesh: Path, model: str, on: str, components: list[str], steps: int = 1) -> Path:
        result, page, sections = (inputs.folder / f"view-{name}.{end}" for end in ("rmed", "html", "toml"))
        sections.write_text(f'conventions = "v18"\n[[elements]]\n{model}\n')
        formulas = [f"--set={component}={NOISE.format(rank)}" for rank, component in enumerate(components)]
        field = ["--name", "FIELD", "--on", on, "--time", ",".join(map(str, range(steps))), *formulas]
        subprocess.run([PROGRAM, "eval", mesh, "--model", sections, *field, "-o", result, "-qq"], check=True)
        subprocess.run([PROGRAM, "view", result, "--model", sections, "-o", page, "-q"], check=True)
        return page

    def shell(count: int) -> Path:
        return inputs.block(f"dome-{count}", "QUAD4", count, [], dome)

    def block(kind: str, count: int) -> Path:
        return inputs.med(f"{kind}-{count}", kind, lambda: lattice(kind, count), [])

    layers = "modelisation = 'DKT'\nthickness = 0.01\nlayers = {}"
    tube = "modelisation = 'TUYAU_3M'\nradius = 0.1\nthickness = 0.01"
    fibres = [[y / 100, z / 100, 1e-4] for y in range(10) for z in range(10)]
    beam = f"modelisation = 'POU_D_EM'\nfibres = ['F']\n[fibres.F]\npoints = {fibres}"
    solid, plane = "modelisation = '3D'", "modelisation = 'D_PLAN'"
    pipe = inputs.med("view-pipe", "SEG3", lambda: helix(2165, 3), [])
    frame = inputs.med("view-beam", "SEG2", lambda: helix(5000, 2), [])
    return {
        "5 layers, a stress, 4 steps": page("stress", shell(700), layers.format(5), "points", STRESS, 4),
        "5 layers, a scalar": page("layers", shell(16_700), layers.format(5), "points", ["T"]),
        "1 layer, a scalar": page("layer", shell(83_500), layers.format(1), "points", ["T"]),
        "a pipe, a scalar": page("pipe", pipe, tube, "points", ["T"]),
        "100 fibres, a scalar": page("beam", frame, beam, "points", ["T"]),
        "hexahedra, a stress": page("hexahedra", block("HEXA8", 21_000), solid, "points", STRESS),
        "tetrahedra, a scalar": page("tetrahedra", block("TETRA4", 1_000_000), solid, "points", ["T"]),
        "a plane, a scalar": page("plane", block("QUAD4", 250_000), plane, "points", ["T"]),
        "a plane, a scalar at nodes": page("nodes", block("QUAD4", 1_000_000), plane, "nodes", ["T"]),
    }


def seconds_to_draw(browser: Browser, page: Path) -> float:
    tab = browser.new_page()
    start = time.perf_counter()
    tab.goto(page.as_uri())
    tab.get_by_label("Structure").wait_for()
    tab.evaluate(DRAWN)
    seconds = time.perf_counter() - start
    tab.close()
    return seconds


def main() -> None:
    made = pages(Inputs(PROGRAM, FOLDER))
    with sync_playwright() as playwright:
        flags = ["--enable-unsafe-swiftshader", "--use-angle=swiftshader"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        for name, page in made.items():
            seconds = statistics.median(seconds_to_draw(browser, page) for _ in range(5))
            print(f"{name}: {page.stat().st_size / 1e6:.1f} MB, drawn in {seconds:.1f} s")


if __name__ == "__main__":
    main()
