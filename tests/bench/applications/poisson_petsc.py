"""Conjugate gradients for Poisson's equation on a cube, in a DMDA."""

from petsc4py import PETSc  # type: ignore

POINTS = 48
grid = PETSc.DMDA().create([POINTS] * 3, stencil_width=1, stencil_type="star")
matrix = grid.createMatrix()
# The matrix has the stencil's shape, and zeros. Each neighbour gets -1 and the diagonal 6.5.
rows, columns, values = matrix.getValuesCSR()
matrix.setValuesCSR(rows, columns, values - 1)
matrix.assemble()
matrix.shift(7.5)
right, solution = grid.createGlobalVec(), grid.createGlobalVec()
right.set(1)
solver = PETSc.KSP().create()
solver.setType("cg")
solver.getPC().setType("jacobi")
solver.setTolerances(rtol=1e-12, max_it=60)
solver.setOperators(matrix)
solver.solve(right, solution)
PETSc.Sys.Print(f"{solution.norm():.10g}")
