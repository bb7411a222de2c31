"""A pulse in an empty box with absorbing walls."""

import meep  # type: ignore

source = meep.Source(meep.GaussianSource(0.5, fwidth=0.5), meep.Ez, meep.Vector3())
simulation = meep.Simulation(
    cell_size=meep.Vector3(6, 6, 6), resolution=8, sources=[source], boundary_layers=[meep.PML(1)]
)
simulation.run(until=3)
