"""Users' names, as another file can hold them."""

from collections.abc import Collection


def distinct(name: str, taken: Collection[str]) -> str:
    """The name, numbered if it is taken."""
    numbered, count = name, 1
    while numbered in taken:
        count += 1
        numbered = f"{name} ({count})"
    return numbered


def printable(text: str) -> str:
    """With a space for each line end and control character."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
