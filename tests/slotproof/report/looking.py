"""Reading what the page shows."""

LIT = [255, 197, 61]


def spot(page, label, position):
    """Where on the canvas a row is at a position along the axis, clear of its text and frames."""
    script = """([label, position]) => ({
        x: map.x(position), y: map.y(data.rows.findIndex((row) => row.label === label)) + map.pitch / 2})"""
    return page.evaluate(script, [label, position])


def pixel(page, label, position):
    script = "({x, y}) => [...map.pen.getImageData(x, y, 1, 1).data].slice(0, 3)"
    return page.evaluate(script, spot(page, label, position))


def lit_links(page):
    drawn = [path.get_attribute("d") for path in page.locator("#topology .lit path").all()]
    return [n for n, edge in enumerate(page.locator(".edge").all()) if edge.get_attribute("d") in drawn]


def details(page):
    return page.inner_text("#details")
