"""A page of `souspoint view` in Chromium, used as a reader would: by its controls' names, and by what it shows."""

import csv
import io
import re
import shutil
from pathlib import Path

import numpy as np
from PIL import Image

FLAGS = ["--enable-unsafe-swiftshader"]
# The panel's name for each column that says which row it is.
LABELS = {"NOEUD": "Node", "MAILLE": "Cell", "POINT": "Point", "SOUS_POINT": "Sub-point", "NUME_ORDRE": "Step"}
TERMS = "terms => terms.map(term => [term.innerText, term.nextElementSibling.innerText])"


def launch(playwright, flags=FLAGS):
    return playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


class Reader:
    def __init__(self, browser, path, width=1280, height=800):
        self.context = browser.new_context(offline=True, viewport={"width": width, "height": height})
        self.page = self.context.new_page()
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("dialog", lambda dialog: self.faults.append(dialog.message))
        self.page.on("request", lambda request: request.url.startswith("http") and self.faults.append(request.url))
        self.page.goto(Path(path).resolve().as_uri())
        self.structure = self.page.get_by_label("Structure")
        self.panel = self.page.get_by_role("region", name="Point")
        self.structure.wait_for()

    def close(self):
        self.context.close()
        assert not self.faults

    def control(self, label):
        return self.page.get_by_label(label, exact=True)

    def press(self, button):
        self.page.get_by_role("button", name=button).click()

    def settle(self):
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def facts(self):
        """Each term of the panel, with its text."""
        return dict(self.panel.locator("dt:visible").evaluate_all(TERMS))

    def picture(self):
        """The structure alone, as rows of pixels."""
        self.settle()
        shot = self.structure.screenshot(style="#overlay, #legend, #sight, .tools { visibility: hidden }")
        return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), float)

    def pixels_on_structure(self, count, margin=3):
        """Some that are well inside it, and clear of the buttons."""
        is_drawn = self.picture().min(axis=2) < 245
        is_inside = np.ones_like(is_drawn)
        for shift in range(-margin, margin + 1):
            is_inside &= np.roll(is_drawn, shift, 0) & np.roll(is_drawn, shift, 1)
        is_inside[:50] = is_inside[-6:] = is_inside[:, :6] = is_inside[:, -6:] = False
        found = np.argwhere(is_inside)[:, ::-1]
        return found[np.random.default_rng(1).choice(len(found), count, replace=False)]

    def click(self, pixel):
        box = self.structure.bounding_box()
        self.page.mouse.click(box["x"] + pixel[0] + 0.5, box["y"] + pixel[1] + 0.5)

    def marker(self):
        """The pixel of the ring on the chosen point."""
        self.settle()
        place = self.page.locator("#overlay .marker").get_attribute("transform")
        return np.array(re.findall(r"[-\d.e]+(?=[ )])", place), float)

    def swatch(self):
        colour = self.page.locator("#swatch").evaluate("swatch => getComputedStyle(swatch).backgroundColor")
        return np.array(re.findall(r"\d+", colour), float)

    def saved(self, chart):
        # Chromium drops downloads that come at more than ten a second.
        self.page.wait_for_timeout(150)
        with self.page.expect_download() as download:
            self.press(f"Save {chart} as CSV")
        return rows_of(Path(download.value.path()).read_text(encoding="utf-8"))

    def summary_rows(self):
        return self.page.get_by_role("region", name="Summary").locator("tbody tr").all()


class Reference:
    """The table of the field that a page shows."""

    def __init__(self, text):
        self.rows = rows_of(text)
        self.keys = [name for name in LABELS if name in self.rows[0]]
        self.by_key = {tuple(row[name] for name in self.keys): row for row in self.rows}
        names = list(self.rows[0])
        places = {"GROUP_MA", "GROUP_NO", "GROUP_FIBRE", "LAYER", "SECTOR", "LOCAL_Y", "LOCAL_Z", "ANGLE", "RADIUS"}
        self.components = [name for name in names[names.index("COOR_Z") + 1 :] if name not in places]
        self.size = max(abs(float(row[f"COOR_{axis}"])) for row in self.rows for axis in "XYZ")

    def check_panel(self, facts):
        """Returns the table's row."""
        shown = {name: facts.get(label) for name, label in LABELS.items()}
        shown |= {f"COOR_{axis}": facts[axis] for axis in "XYZ"}
        row = self.check_row(shown | {name: facts[name].replace("no value", "") for name in self.components})
        groups = f"{row.get('GROUP_MA', '')}+{row.get('GROUP_NO', '')}".split("+")
        assert facts["Group"] == ("+".join(sorted(set(groups) - {""})) or "none")
        if "Layer" in facts and "LAYER" in row:
            assert facts["Layer"].split(",")[0] == row["LAYER"]
        assert facts.get("Fibre group", "") == row.get("GROUP_FIBRE", "")
        return row

    def check_row(self, shown):
        row = self.by_key[tuple(shown[name] for name in self.keys)]
        for name in self.components:
            # The page has no value where a plain table has the zeros that pad a field.
            is_padding = shown[name] == "" and row[name] in ("", "0.0", "0", "-0.0")
            assert is_padding or np.float32(shown[name]) == np.float32(float(row[name])), (name, shown, row)
        for name in ("COOR_X", "COOR_Y", "COOR_Z", "LOCAL_Y", "LOCAL_Z"):
            if name in shown and row.get(name):
                assert abs(float(shown[name]) - float(row[name])) <= 4e-7 * self.size, (name, shown, row)
        for name in ("LAYER", "SECTOR", "GROUP_FIBRE"):
            assert name not in shown or name not in row or shown[name] == row[name], (name, shown, row)
        return row
