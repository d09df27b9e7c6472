from base64 import b64decode
from html.parser import HTMLParser

import numpy as np

from refca import page
from refca.core.sheets import Sheet

ODD = '"><script>alert(1)</script>&amp;'


class Parsed(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


def test_text_stays_text_in_every_place():
    parts = [
        ODD,
        page.heading(ODD, anchor=ODD),
        page.paragraph(ODD),
        page.paragraph(page.link(ODD, ODD)),
        page.note(ODD),
        page.details(ODD, [ODD]),
        page.table([ODD], [[ODD]], caption=ODD),
        page.sheet(Sheet(ODD, [ODD], [ODD], np.ones((1, 1)))),
        page.figure(b"<svg/>", ODD),
    ]
    parsed = Parsed(page.page(ODD, parts))
    assert not parsed.all("script")
    assert parsed.texts.count(ODD) == 16
    assert parsed.all("h2")[0]["id"] == parsed.all("img")[0]["alt"] == ODD
    assert parsed.all("a") == [{"href": f"#{ODD}"}]


def test_terminal_escapes_are_spelled_out_in_every_place():
    text = "\x1b[2J\x9b\u202e"
    parts = [
        text,
        page.heading(text, anchor=text),
        page.table([text], [[text]], caption=text),
        page.sheet(Sheet(text, [text], [text], np.ones((1, 1)))),
        page.figure(b"<svg/>", text),
    ]
    markup = page.page(text, parts)
    assert markup.replace("\n", "").isprintable()
    assert markup.count(r"\x1b[2J\x9b\u202e") == 13


def test_pictures_are_embedded_with_their_type():
    pictures = {"data:image/png;base64": b"\x89PNG...", "data:image/svg+xml;base64": b"<svg/>"}
    parsed = Parsed(page.page("", [page.figure(data, "") for data in pictures.values()]))
    sources = (image["src"].split(",") for image in parsed.all("img"))
    assert {kind: b64decode(data) for kind, data in sources} == pictures


def test_a_table_marks_the_rows_and_aligns_the_columns_asked_for():
    parsed = Parsed(page.table(["a", "b"], [[1, 2], [3, 4]], left=[1], marked=[1]))
    assert parsed.all("tr") == [{}, {}, {"class": "marked"}]
    assert parsed.all("td") == [{}, {"class": "left"}] * 2
