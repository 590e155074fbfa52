"""The built manual in a browser. `make site` must have run."""

import pytest

from tests.commands import ROOT


@pytest.mark.parametrize("width", [390, 820, 1060, 1440])
def test_no_page_scrolls_sideways(page, width):
    page.route("https://**", lambda route: route.abort())
    page.set_viewport_size({"width": width, "height": 800})
    excess = {}
    for path in (ROOT / "build" / "site").glob("*.html"):
        page.goto(path.as_uri(), wait_until="domcontentloaded")
        excess[path.stem] = page.evaluate("document.documentElement.scrollWidth") - width
    assert len(excess) > 20
    assert {name: pixels for name, pixels in excess.items() if pixels > 0} == {}
