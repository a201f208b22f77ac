"""What one piece of structure adds to a study."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np


@dataclass
class Name:
    """A variable or an expression of the command file."""

    text: str


@dataclass
class Part:
    modelisation: str
    groups: list[str]
    # Given the part's rows in global axes, and a way to ask for its axes at another family. Raises if they are wrong.
    check: Callable | None = None
    # Factors, each with the keyword of AFFE_CARA_ELEM or of DEFI_GEOM_FIBRE that it goes under.
    characteristics: list[tuple[str, dict]] = field(default_factory=list)
    fibres: list[tuple[str, dict]] = field(default_factory=list)
    # Factors of MECA_IMPO and of FORCE_NODALE.
    motions: list[dict] = field(default_factory=list)
    forces: list[dict] = field(default_factory=list)

    def move(self, node, translation, rotation=None, **others):
        motion = dict(zip(("DX", "DY", "DZ"), translation, strict=False))
        if rotation is not None:
            motion.update(zip(("DRX", "DRY", "DRZ"), rotation, strict=True))
        self.motions.append({"GROUP_NO": f"P{node}", **motion, **others})


def assert_near(what, found, expected, tolerance):
    found, expected = np.broadcast_arrays(np.asarray(found, float), np.asarray(expected, float))
    assert found.size > 0, f"{what}: there is nothing to compare"
    gap = np.abs(found - expected).max()
    assert gap <= tolerance, f"{what}: off by {gap:.3g}, expected at most {tolerance:.3g}"
