"""A view is the command's page, and a notebook can show it."""

import gc
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import souspoint


def test_it_is_the_commands_page(study, command):
    command("view", "frame.rmed", "--model", "frame.comm", "-o", "page.html")
    assert study.view().html.encode() == Path("page.html").read_bytes()
    with pytest.raises(souspoint.UsageError, match=r"\.html"):
        study.view(output="page.png")


def test_a_notebook_shows_it_with_the_warnings_of_the_steps_that_made_the_study():
    with pytest.warns(souspoint.Warning) as caught:
        study = souspoint.open("mast.rmed", model="mast.comm").with_group('"<i>"', cells=[2])
        gc.collect()
        view = study.view(group=["plate", '"<i>"'])
    assert len(caught) > 1

    with sync_playwright() as playwright:
        flags = ["--enable-unsafe-swiftshader"]
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page()
        page.set_content(f"<h1>A notebook</h1>{view._repr_html_()}")
        frame = page.frame_locator("iframe")
        frame.get_by_role("button", name="Worst point").click()
        expect(frame.get_by_role("region", name="Point")).to_contain_text('"<i>"+PLATE')
        shown = frame.get_by_role("region", name="Warnings").get_by_role("listitem").all_inner_texts()
        assert shown == [str(warning.message) for warning in caught]
        with page.expect_download():
            frame.get_by_role("button", name="Save section as CSV").click()
