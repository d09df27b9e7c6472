"""One self-contained HTML page, put together from plain text, tables and pictures.

Every function here escapes the text that it is given, and returns `Html`, which is not escaped
again. Control characters, such as a terminal's escape codes, are spelled out. The page contains no
script and loads no other file.

>>> "&lt;b&gt;" in page("Report", [heading("Fit"), paragraph("<b>"), table(["df"], [[4]])])
True
"""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape

from refca.core.sheets import Sheet, printable

_STYLE = """
:root { color-scheme: light }
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2126; max-width: 62rem;
  margin: 2rem auto; padding: 0 1.2rem; overflow-wrap: break-word }
h1 { font-size: 1.7rem; line-height: 1.25 }
h2 { font-size: 1.25rem; margin-top: 2.2rem; border-bottom: 1px solid #d5dade }
h3, h4 { font-size: 1.02rem; margin: 1.6rem 0 .4rem }
a { color: #0072b2 }
p { margin: .45rem 0 }
.note { border-left: 3px solid #e69f00; background: #fdf7ea; padding: .4rem .8rem }
.scroll { overflow-x: auto; margin: 1rem 0 }
table { border-collapse: collapse; font-size: .88rem; font-variant-numeric: tabular-nums }
caption { text-align: left; font-weight: 600; padding-bottom: .3rem; min-width: 32rem }
th, td { padding: .2rem .65rem; border-bottom: 1px solid #e6e9ec; vertical-align: top;
  text-align: right }
th { font-weight: 600 }
thead th { border-bottom: 1.5px solid #1c2126 }
tr > :first-child, .left { text-align: left }
tr.marked { background: #fdf7ea }
summary { cursor: pointer; color: #0072b2 }
figure { margin: 1.4rem 0; break-inside: avoid }
img { max-width: 100%; height: auto }
figcaption { color: #555d66; font-size: .9rem; max-width: 46rem }
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Html(str):
    """Markup whose text is already escaped."""


def page(title: str, parts: Iterable[str]) -> str:
    """Return the whole document, with the title as its first heading and then the parts."""
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>{_safe(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"{heading(title, 1)}\n{_joined(parts)}\n</body>\n</html>\n"
    )


def heading(text: str, level: int = 2, *, anchor: str | None = None) -> Html:
    """Return a heading. If it has an `anchor`, `link` can refer to it."""
    name = f' id="{_safe(anchor)}"' if anchor else ""
    return Html(f"<h{level:d}{name}>{_safe(text)}</h{level:d}>")


def link(text: str, anchor: str) -> Html:
    """Return a link to a heading of this page, for a paragraph or a cell."""
    return Html(f'<a href="#{_safe(anchor)}">{_safe(text)}</a>')


def paragraph(*texts: str) -> Html:
    """Return a paragraph of the texts, joined by spaces."""
    return Html(f"<p>{' '.join(map(_safe, texts))}</p>")


def note(text: str) -> Html:
    """Return a highlighted paragraph."""
    return Html(f'<p class="note">{_safe(text)}</p>')


def details(summary: str, parts: Iterable[str]) -> Html:
    """Return parts that stay hidden until the reader clicks on `summary`."""
    return Html(f"<details><summary>{_safe(summary)}</summary>{_joined(parts)}</details>")


def table(
    head: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    caption: str = "",
    left: Sequence[int] = (),
    marked: Sequence[int] = (),
) -> Html:
    """Return a table.

    The first column and the columns in `left` are aligned left. The rows in `marked` are
    highlighted. A row with a single cell is a subheading that spans the table.
    """

    def table_row(tag: str, cells: Sequence[object], attribute: str = "") -> str:
        starts = [f'<{tag} class="left">' if k in left else f"<{tag}>" for k in range(len(cells))]
        if len(cells) == 1 < len(head):
            tag, starts = "th", [f'<th colspan="{len(head)}">']
        inner = (f"{start}{_safe(cell)}</{tag}>" for start, cell in zip(starts, cells, strict=True))
        return f"<tr{attribute}>{''.join(inner)}</tr>\n"

    body = "".join(
        table_row("td", row, ' class="marked"' * (k in marked)) for k, row in enumerate(rows)
    )
    title = f"<caption>{_safe(caption)}</caption>" if caption else ""
    return _scrolling(
        f"<table>{title}<thead>{table_row('th', head)}</thead><tbody>{body}</tbody></table>"
    )


def sheet(numbers: Sheet) -> Html:
    """Return a whole sheet of results as a table."""
    return _scrolling(printable(numbers.html(None)))


def figure(image: bytes, caption: str) -> Html:
    """Return an embedded PNG or SVG picture with its caption."""
    kind = "png" if image.startswith(b"\x89PNG") else "svg+xml"
    source = f"data:image/{kind};base64,{b64encode(image).decode()}"
    return Html(
        f'<figure><img src="{source}" alt="{_safe(caption)}">'
        f"<figcaption>{_safe(caption)}</figcaption></figure>"
    )


def _safe(value: object) -> str:
    return value if isinstance(value, Html) else escape(printable(str(value)))


def _joined(parts: Iterable[str]) -> str:
    return "\n".join(part if isinstance(part, Html) else paragraph(part) for part in parts)


def _scrolling(markup: str) -> Html:
    return Html(f'<div class="scroll">{markup}</div>')
