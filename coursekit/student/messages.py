"""What any command needs in order to speak to its user."""


class CommandError(Exception):
    """A command cannot go on. The message, which is all that the user sees, says what to do."""


def counted(number: float, noun: str) -> str:
    """A number and its noun.

    Examples
    --------
    >>> counted(1, "lesson"), counted(0, "lesson"), counted(1.5, "point")
    ('1 lesson', '0 lessons', '1.5 points')
    """
    if number == 1:
        return f"1 {noun}"
    return f"{number:g} {noun}s"


def some_of(names: list[str]) -> str:
    """The first few names, and how many more there are.

    Examples
    --------
    >>> some_of(["a", "b"]), some_of(list("abcde"))
    ('a, b', 'a, b, c and 2 more')
    """
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")
