"""Small 3D dams for the tests."""

import fem

CONCRETE = {"youngs_modulus": 30e9, "poisson_ratio": 0.2, "density": 2400}
ROCK = {"model": "massless", "youngs_modulus": 20e9, "poisson_ratio": 0.25}
CYLINDER = {"arch": {"elevation": [0, 50], "radius": 60, "angle": 100, "thickness": 8}}
SECTION = [[0, 0], [40, 0], [8, 50], [0, 50]]
GRAVITY = {"outline": SECTION, "canyon": {"profile": [[-70, 50], [-10, 0], [20, 0], [50, 50]]}}


def body_case(shape, **changes):
    """A dam 50 m high with 44 m of water; `mesh__size=5` sets `mesh.size`."""
    data = {
        "dam": {**CONCRETE, **shape},
        "reservoir": {"depth": 44, "model": "incompressible"},
        "mesh": {"size": 16},
        "analysis": {"modes": 4},
    }
    return fem.load_case(data, {key.replace("__", "."): value for key, value in changes.items()})
