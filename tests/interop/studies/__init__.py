"""Small random studies, which code_aster solves and souspoint must then read as CREA_TABLE does.

A seed decides a whole study. `mesh` and the modules of parts build it, `study` writes it, and `compare` judges it.
From tests/interop, `python -m studies 1 300` tries the seeds 1 to 300.

The material has E = 1 and NU = 0, so a stress equals its strain. Every part is strained in a way that mechanics can
foretell, which checks the local axes without relying on anything that code_aster says of them.
"""
