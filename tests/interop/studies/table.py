"""A table of souspoint's or of code_aster's."""

import csv

import numpy as np

TERMS = [["XX", "XY", "XZ"], ["XY", "YY", "YZ"], ["XZ", "YZ", "ZZ"]]


class Table:
    def __init__(self, text):
        lines = [line for line in text.splitlines() if line.strip() and not line.startswith("#")]
        header, *rows = csv.reader(lines)
        self.texts = {name.strip(): [row[rank].strip() for row in rows] for rank, name in enumerate(header)}

    def __contains__(self, name):
        return name in self.texts

    def __getitem__(self, name):
        return np.array([np.nan if text in ("", "-") else float(text) for text in self.texts[name]])

    def columns(self, *names):
        return np.column_stack([self[name] for name in names])

    def labels(self):
        cells = [text.removeprefix("M") for text in self.texts["MAILLE"]]
        return list(zip(cells, self.texts["POINT"], self.texts["SOUS_POINT"], strict=True))

    def positions(self):
        return self.columns("COOR_X", "COOR_Y", "COOR_Z")

    def axis(self, number):
        return self.columns(*(f"AXIS_{number}_{along}" for along in "XYZ"))

    def stresses(self):
        """One matrix for each row."""
        return np.stack([self.columns(*(f"SI{term}" for term in line)) for line in TERMS], axis=1)
