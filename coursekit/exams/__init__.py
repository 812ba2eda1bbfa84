"""Exam questions, and the papers, marking schemes and tutorial sheets that are made from them.

A private file of questions imports the names below.
"""

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import grey_figure, table

__all__ = ["Family", "Part", "WrongAnswer", "grey_figure", "require", "table"]
