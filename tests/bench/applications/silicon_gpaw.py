"""Eight silicon atoms on a real-space grid, parted by domain and by band."""

from ase.build import bulk  # type: ignore
from gpaw import GPAW  # type: ignore

atoms = bulk("Si", cubic=True)
atoms.calc = GPAW(
    mode="fd",
    gpts=(24, 24, 24),
    nbands=24,
    eigensolver="rmm-diis",
    parallel={"band": 2},
    convergence={"energy": 1e3, "density": 1e3, "eigenstates": 1e3},
    txt=None,
)
atoms.get_potential_energy()
