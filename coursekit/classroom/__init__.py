"""The instructor's commands: from setting an assignment to the marks for the term.

Read `grade.py` first: it calls each stage in turn. Every stage uses `course.py`, which describes
the course folder. Each sub-package imports only from those before it, in this order:
`platforms`, `store`, `submissions`, `execute`, `assign`, `report`, `gradescope`.
"""
