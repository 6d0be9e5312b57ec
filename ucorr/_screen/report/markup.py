"""HTML in which every string is text, unless it was built here."""

import base64
from collections.abc import Iterable
from html import escape

from ucorr._common.names import shortened

_EMPTY_TAGS = frozenset({"img", "input", "meta"})


class Html(str):
    """Markup that is safe as it is."""


Content = str | Iterable["Content"] | None


def join(content: Content) -> Html:
    if isinstance(content, Html):
        return content
    if isinstance(content, str):
        return Html(escape(content, quote=False))
    return Html("".join(map(join, content or ())))


def tag(element: str, /, *content: Content, **attributes: object) -> Html:
    """`class_` is written class, and `aria_label` aria-label. None leaves an attribute out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    rest = "" if element in _EMPTY_TAGS else f"{join(content)}</{element}>"
    return Html(f"<{element}{written}>{rest}")


def named(name: object, width: int = 120) -> Html:
    """A user's name or cell. The element keeps right-to-left text from reordering its sentence."""
    return tag("bdi", shortened(name, width))


def and_list(items: list[Html], most: int = 4) -> Html:
    shown: list[Content] = [*items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return join(
        [[", " if k else "", item] for k, item in enumerate(shown[:-1])]
        + [[" and " * (len(shown) > 1), shown[-1]]]
    )


def image(data: bytes, media_type: str, **attributes: object) -> Html:
    return tag(
        "img", src=f"data:{media_type};base64,{base64.b64encode(data).decode()}", **attributes
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
