"""The page of `souspoint view`, in Chromium: what it shows is what the table has, at the place where it is drawn."""

import re
from pathlib import Path

import numpy as np
import pytest
from browser import Reader, Reference, launch, rows_of
from playwright.sync_api import expect, sync_playwright
from programs import ROOT

FRAME = "frame.rmed --model frame.comm"
TERMS = ["XX", "YY", "ZZ", "XY", "XZ", "YZ"]
STRESS = " ".join(f"--set SI{term}={k + 1}e7*(X-2*Y+{k}*Z)*INST" for k, term in enumerate(TERMS))
GREY = np.array([184, 187, 192])


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        yield playwright, launch(playwright)


@pytest.fixture
def view(run, chromium):
    readers = []

    def open_page(arguments, browser=chromium[1], **size):
        run(f"view {arguments} -o page.html")
        readers.append(Reader(browser, "page.html", **size))
        return readers[-1]

    yield open_page
    for reader in readers:
        reader.close()


def write_grid(name, count, dimension, origin=0.0):
    """A unit square or cube of `count` cells a side, whose first half is the group HALF."""
    steps = np.indices([count + 1] * dimension).reshape(dimension, -1).T
    strides = (count + 1) ** np.arange(dimension)[::-1]
    corners = np.array([(x, y, z) for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]])
    cells = steps[(steps < count).all(axis=1), None] @ strides + corners[: 2**dimension, :dimension] @ strides
    places = np.pad(steps / count, [(0, 0), (0, 3 - dimension)]) + origin
    lines = ["COOR_3D", *(f"N{rank + 1} {x} {y} {z}" for rank, (x, y, z) in enumerate(places.tolist())), "FINSF"]
    lines.append("HEXA8" if dimension == 3 else "QUAD4")
    lines += [f"M{rank + 1} " + " ".join(f"N{node + 1}" for node in cell) for rank, cell in enumerate(cells)]
    lines += ["FINSF", "GROUP_MA", "HALF", *(f"M{rank + 1}" for rank in range(len(cells) // 2)), "FINSF", "FIN"]
    Path(name).write_text("\n".join(lines) + "\n")


def has_colour(pixel, colour):
    """Whether the pixel is that colour in some light."""
    light = pixel.sum() / colour.sum()
    return 0.65 < light < 1.02 and np.abs(pixel - light * colour).max() < 4


def check_clicks(reader, table, nearness, count=12):
    """Each click names a row of the table, which stands near the click, and has the colour that was clicked."""
    reader.control("Edges of cells").uncheck()
    picture = reader.picture()
    rows = []
    for x, y in reader.pixels_on_structure(count):
        reader.click((x, y))
        rows.append(table.check_panel(reader.facts()))
        assert np.linalg.norm(reader.marker() - (x, y)) < nearness
        is_even = np.ptp(picture[y - 2 : y + 3, x - 2 : x + 3], axis=(0, 1)).max() < 2
        assert "NOEUD" in rows[-1] or not is_even or has_colour(picture[y, x], reader.swatch())
    assert len({tuple(row.values()) for row in rows}) > count / 2


def check_charts(reader, table):
    facts = reader.facts()
    section, history = ([table.check_row(row) for row in reader.saved(chart)] for chart in ("section", "history"))
    own = table.check_panel(facts)
    others = [name for name in table.keys if name != "NUME_ORDRE"]
    assert history == [row for row in table.rows if all(row[name] == own[name] for name in others)]
    assert own in section
    return section


@pytest.mark.parametrize(
    ("group", "sub_points", "titles"),
    [("VAULT", 9, "VMIS,Local z"), ("PIPE", 125, "Local y,Local z,VMIS"), ("BEAM", None, "Local y,Local z,VMIS")],
)
def test_a_click_on_a_shell_a_pipe_or_a_beam_gives_the_tables_row(run, view, group, sub_points, titles):
    reader = view(f"{FRAME} --group {group}")
    table = Reference(run(f"table {FRAME} --field SIEF_ELGA --group {group} --derive von-mises --describe"))
    check_clicks(reader, table, nearness=45)
    assert len(check_charts(reader, table)) == (sub_points or max(int(row["SOUS_POINT"]) for row in table.rows))
    assert reader.page.get_by_role("img", name="Section").locator(".title").all_text_contents() == titles.split(",")
    assert reader.page.get_by_role("img", name="History").locator(".title").all_text_contents() == ["INST", "VMIS"]


@pytest.mark.parametrize("on", ["points", "nodes", "cell-nodes", "cells"])
def test_a_click_on_a_solid_gives_the_tables_row(run, view, on):
    write_grid("cube.mail", 8, 3)
    run(f"eval cube.mail --name S --on {on} --time 1,2,3 {STRESS} -o cube.med")
    reader = view("cube.med")
    table = Reference(run("table cube.med --derive von-mises --describe"))
    check_clicks(reader, table, nearness=45)
    assert len(check_charts(reader, table)) == (1 if on == "cells" else 8)
    reader.control("HALF").uncheck()
    reader.press("Along Y")
    reader.structure.press("ArrowRight")
    reader.structure.press("ArrowRight")
    check_clicks(reader, table, nearness=45)


def test_a_box_cuts_a_solid_open_and_an_inner_extreme_is_found(run, view):
    write_grid("cube.mail", 9, 3, origin=5e5)
    peak = "+".join(f"({axis}-500000.27)^2" for axis in "XYZ")
    run(f"eval cube.mail --name T --on points --set T=1/(0.1+{peak}) -o cube.med")
    table = Reference(run("table cube.med --describe"))
    table.size = 1.0
    assert table.check_panel(view("cube.med").facts()) == max(table.rows, key=lambda row: float(row["T"]))

    reader = view("cube.med --box 0,500000.27,0,6e5,6e5,6e5")
    picture = reader.picture()
    assert not any(has_colour(picture[y, x], GREY) for x, y in reader.pixels_on_structure(200))
    check_clicks(reader, table, nearness=30)


def variety(run):
    """Every sort of section, with offsets, a varying thickness, tilted rings and a curved shell; and no section."""
    run("eval mixed.mail --model mixed.toml --name T --on points --set T=X+2*Y+3*Z -o mixed.med")
    yield "mixed.med --model mixed.toml", ""
    yield "solved-flat.rmed --model solved-flat.comm --field SIEF_ELGA", "--derive von-mises"
    yield "solved-flat.rmed --field SIEF_ELGA", "--derive von-mises"
    yield "solved-stored.rmed --field SIEF_ELGA", "--derive von-mises"
    yield "mast.rmed --model mast.comm --field EFGE_ELNO", ""
    yield f"{FRAME} --field DEPL", "--derive magnitude"
    yield f"{FRAME} --field SIEF_ELGA --group VAULT --on nodes --layer 1,3 --frame global", "--derive von-mises"
    yield f"{FRAME} --field SIEF_ELGA --section-forces", ""
    Path("tilted.toml").write_text(
        Path("frame.toml").read_text().replace("sectors", "elbow_rings = 'code_aster'\nsectors")
    )
    yield "frame.rmed --model tilted.toml --field SIEF_ELGA --group PIPE", "--derive von-mises"
    Path("axis.mail").write_text("COOR_2D\nN1 1 0\nN2 2 1\nN3 1.7 0.3\nFINSF\nSEG3\nM1 N1 N2 N3\nFINSF\nFIN\n")
    Path("axis.toml").write_text("[[elements]]\nmodelisation = 'COQUE_AXIS'\nthickness = 0.2\nlayers = 2\n")
    run("eval axis.mail --model axis.toml --name T --on points --set T=X+2*Y -o axis.med")
    yield "axis.med --model axis.toml", ""


def test_each_row_of_the_summary_leads_to_the_commands_extreme(run, view):
    for arguments, derived in variety(run):
        reader = view(arguments)
        table = Reference(run(f"table {arguments} {derived} --describe"))
        component = reader.control("Component").input_value()
        extremes = [row for row in rows_of(run(f"summary {arguments} -o -")) if row["NOM_CMP"] == component]
        assert len(extremes) == len(reader.summary_rows()) > 0, arguments
        for line, extreme in zip(reader.summary_rows(), extremes, strict=True):
            assert line.inner_text().startswith(extreme["GROUP_MA"] or extreme["GROUP_NO"])
            line.click()
            row = table.check_panel(reader.facts())
            assert [row[name] for name in table.keys] == [extreme[name] for name in table.keys], arguments
            if extreme["EXTREMA"] == "MAX":
                check_charts(reader, table)


def test_the_worst_point_is_that_of_the_groups_that_are_shown(run, view):
    reader = view(FRAME)
    table = Reference(run(f"table {FRAME} --field SIEF_ELGA --derive von-mises --describe"))
    whole = reader.picture()
    for hidden in ([], ["PIPE"], ["PIPE", "BEAM"]):
        for group in hidden:
            reader.control(group).uncheck()
        reader.control("Step").fill("1")
        reader.press("Worst point")
        shown = [float(row["VMIS"]) for row in table.rows if row["GROUP_MA"] not in hidden]
        assert np.float32(table.check_panel(reader.facts())["VMIS"]) == np.float32(max(shown))
    assert (reader.picture() < 245).sum() < 0.6 * (whole < 245).sum()
    reader.press("PIPE max")
    expect(reader.control("PIPE")).to_be_checked()


def test_a_deformed_point_moves_by_its_displacement_times_the_factor(run, view):
    reader = view(f"{FRAME} --field SIEF_ELGA --group BEAM")
    reader.press("Along X")
    places = []
    for extreme in ("max", "min"):
        reader.press(f"BEAM {extreme}")
        places.append((reader.marker(), reader.facts()))
    (first, one), (second, other) = places
    scale = (second - first)[0] / (float(other["Y"]) - float(one["Y"]))

    reader.control("Step").fill("2")
    before = reader.picture()
    reader.control("Factor").fill("7")
    choice = f"--cell {other['Cell']} --point {other['Point']} --sub-point {other['Sub-point']} --step 2"
    ((sideways, upward),) = run.columns(f"{FRAME} --field DEPL --on points {choice}", "DY DZ")
    assert abs(upward * 7 * scale) > 5
    np.testing.assert_allclose(reader.marker() - second, np.array([sideways, -upward]) * 7 * scale, atol=0.02)
    assert (reader.picture() != before).any()
    check_clicks(reader, Reference(run(f"table {FRAME} --field SIEF_ELGA --derive von-mises --describe")), 45)


def test_a_section_takes_the_colour_of_its_worst_sub_point_and_a_click_goes_there(run, view):
    reader = view(f"{FRAME} --group VAULT")
    table = Reference(run(f"table {FRAME} --field SIEF_ELGA --derive von-mises --describe"))
    reader.control("Worst of each section").check()
    check_clicks(reader, table, nearness=90)
    assert float(reader.facts()["VMIS"]) == max(float(row["VMIS"]) for row in reader.saved("section"))


def test_what_is_beyond_the_colour_range_has_its_own_colour(view):
    reader = view(f"{FRAME} --group BEAM")
    expect(reader.page.get_by_text("beyond")).to_be_hidden()
    reader.control("Edges of cells").uncheck()
    reader.control("Colour range").select_option("Own limits")
    reader.control("Upper limit").fill("2000")
    reader.control("Lower limit").fill("1000")
    expect(reader.page.get_by_text("beyond")).to_be_visible()
    picture = reader.picture()
    pixels = reader.pixels_on_structure(40)
    assert sum(has_colour(picture[y, x], np.array([236, 56, 180])) for x, y in pixels) == len(pixels)


def test_cells_with_no_value_are_grey(view):
    reader = view(f"{FRAME} --field SIEF_ELGA --layer 1")
    reader.control("Edges of cells").uncheck()
    reader.press("only BEAM")
    picture = reader.picture()
    pixels = reader.pixels_on_structure(20)
    assert all(has_colour(picture[y, x], GREY) for x, y in pixels)
    reader.click(pixels[0])
    assert "no value" in reader.panel.inner_text() and reader.facts()["Group"] == "BEAM"
    expect(reader.page.get_by_role("button", name="Worst point")).to_be_disabled()


def test_the_colours_are_even_in_oklab(view):
    reader = view(FRAME)
    to_cones = np.array([[0.412221, 0.536333, 0.051446], [0.211903, 0.6807, 0.107397], [0.088302, 0.281719, 0.629979]])
    to_lab = np.array(
        [[0.210454, 0.793618, -0.004072], [1.977998, -2.428592, 0.450594], [0.025904, 0.782772, -0.808676]]
    )
    for component, lightest in (("VMIS", 1), ("SIXX", 0.5)):
        reader.control("Component").select_option(component)
        gradient = reader.page.locator("#legend-bar").get_attribute("style")
        coded = np.array(re.findall(r"rgb\((\d+), (\d+), (\d+)\)", gradient), float)[::3] / 255
        light = np.where(coded < 0.04045, coded / 12.92, ((coded + 0.055) / 1.055) ** 2.4)
        lab = np.cbrt(light @ to_cones.T) @ to_lab.T
        strides = np.linalg.norm(np.diff(lab, axis=0), axis=1)
        # The one stride that goes round the bend at zero is shorter.
        assert np.sort(strides)[1] > 0.85 * strides.max()
        assert lab[:, 0].argmax() / len(strides) == pytest.approx(lightest, abs=0.05)
        assert np.hypot(lab[:, 1], lab[:, 2]).min() > 0.04, "a value would look like none"


def test_the_keyboard_does_it_all_and_every_control_has_a_name(run, view):
    reader = view(f"{FRAME} --group VAULT")
    page = reader.page
    table = Reference(run(f"table {FRAME} --field SIEF_ELGA --derive von-mises --describe"))
    controls = re.findall(
        r"- (button|checkbox|combobox|slider|spinbutton|application|img)(.*)", page.locator("body").aria_snapshot()
    )
    assert len(controls) > 20 and all(rest.startswith(' "') for _, rest in controls), controls
    reached = set()
    for _ in controls * 2:
        page.keyboard.press("Tab")
        reached.add(page.evaluate("document.activeElement.id"))
    assert reached >= {"field", "component", "factor", "worst", "structure", "step", "section", "save-history"}

    pictures = [reader.picture()]
    for key in ("ArrowLeft", "Shift+ArrowUp", "+", "Home"):
        reader.structure.press(key)
        pictures.append(reader.picture())
        assert (pictures[-1] != pictures[-2]).any(), key
    reader.structure.press("Enter")
    assert np.linalg.norm(reader.marker() - np.array(pictures[0].shape[1::-1]) / 2) < 45

    for key, sub_point in (("Home", "1"), ("ArrowUp", "2"), ("End", "9")):
        page.get_by_role("img", name="Section").press(key)
        assert table.check_panel(reader.facts())["SOUS_POINT"] == sub_point
    page.get_by_role("img", name="History").press("ArrowLeft")
    assert table.check_panel(reader.facts())["NUME_ORDRE"] == "1"
    reader.control("Step").press("ArrowUp")
    assert table.check_panel(reader.facts())["NUME_ORDRE"] == "2"
    reader.control("Step").fill("7")
    expect(page.get_by_text("No such step; 2 is shown")).to_be_visible()
    page.get_by_role("button", name="VAULT min").press("Enter")
    assert "Lowest in VAULT" in reader.panel.inner_text()


def test_the_mouse_turns_pans_and_zooms(view):
    reader = view(FRAME)
    mouse = reader.page.mouse
    chosen = reader.facts()
    start = reader.marker()
    box = reader.structure.bounding_box()
    mouse.move(box["x"] + start[0], box["y"] + start[1])
    before = reader.picture()
    mouse.wheel(0, -300)
    reader.page.wait_for_timeout(200)
    np.testing.assert_allclose(reader.marker(), start, atol=1)
    assert (reader.picture() != before).any()
    for button in ("right", "left"):
        start = reader.marker()
        mouse.move(600, 300)
        mouse.down(button=button)
        mouse.move(640, 330, steps=2)
        mouse.up(button=button)
        assert np.allclose(reader.marker() - start, (40, 30), atol=0.1) == (button == "right")
        assert not np.allclose(reader.marker(), start)
    assert reader.facts() == chosen


def test_names_stay_text(run, view):
    name = "</script><img src=x onerror=alert(1)><!--"
    Path("odd.inp").write_text(
        f'*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n*ELEMENT,TYPE=CPS3\n1,1,2,3\n*ELSET,ELSET="{name}"\n1\n'
    )
    file = "<b>&amp;<!-- data -->.vtu"
    run(f"eval odd.inp --name '=1+\"é\",{name}' --on cells --set '@SUM=1' -o '{file}'")
    reader = view(f"'{file}' --group '{name.upper()}'")
    assert reader.page.title() == file and reader.page.locator("img, b").count() == 0
    assert reader.facts()["Group"].lower() == name
    assert name.upper() in reader.page.get_by_role("region", name="Warnings").inner_text()
    (row,) = reader.saved("history")
    assert row["NOM_CHAM"] == f'\'=1+"é",{name}' and row["'@SUM"] == "1"


def test_a_mesh_alone_and_lone_nodes_are_shown(run, view):
    reader = view("frame.mail --model frame.toml")
    reader.click(reader.pixels_on_structure(1)[0])
    assert reader.facts()["Group"] in ("BEAM", "PIPE", "VAULT")

    run("eval sensors.csv --name T --on nodes --set T=X+Z -o sensors.med")
    reader = view("sensors.med")
    table = Reference(run("table sensors.med --describe"))
    for pixel in reader.pixels_on_structure(4, margin=2):
        reader.click(pixel)
        table.check_panel(reader.facts())
        assert np.linalg.norm(reader.marker() - pixel) < 5


def test_a_million_values_take_at_most_six_megabytes(run, view):
    write_grid("plate.mail", 130, 2)
    Path("plate.toml").write_text("[[elements]]\nmodelisation = 'DKT'\nthickness = 0.02\nlayers = 5\n")
    run("eval plate.mail --model plate.toml --name T --on points --set T=1e8*sin(1e7*(X+1.3*Y+1.7*Z)) -o plate.med")
    reader = view("plate.med --model plate.toml")
    assert Path("page.html").stat().st_size < 6e6
    reader.click(reader.pixels_on_structure(1)[0])
    facts = reader.facts()
    Reference(run(f"table plate.med --model plate.toml --cell {facts['Cell']} --describe")).check_panel(facts)


@pytest.mark.parametrize(("width", "height"), [(390, 800), (800, 700), (1920, 1080)])
def test_the_page_fits_its_window(view, width, height):
    reader = view("mast.rmed --model mast.comm", width=width, height=height)
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= width
    is_drawn = reader.picture().min(axis=2) < 245
    assert is_drawn.any() and not is_drawn[2:-2, [2, -3]].any() and not is_drawn[[2, -3], 2:-2].any()


def test_without_webgl_the_rest_works(chromium, view):
    reader = view(FRAME, launch(chromium[0], ["--disable-3d-apis"]))
    expect(reader.page.get_by_text("no WebGL 2")).to_be_visible()
    reader.press("VAULT max")
    assert reader.facts()["Group"] == "VAULT"


def test_the_page_holds_every_module_of_its_script():
    modules = {path.stem for path in (ROOT / "src/view/page").glob("*.js")} - {"types"}
    listed = (ROOT / "src/view/html.rs").read_text().partition("sources![")[2].partition("];")[0]
    assert set(re.findall(r'"(\w+)"', listed)) == modules
