/* A PETSc program that knows nothing of Wirebasket. It solves twice, the second time with new
 * values, and fails unless it gets the solution that its load was made from. */
#include <petscksp.h>

int main(int argc, char **argv) {
  const PetscInt side = 20, size = side * side * side;
  PetscInt first, end;
  PetscReal error;
  Mat matrix;
  Vec wanted, b, x;
  KSP ksp;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, size, size, 7, NULL, 7, NULL,
                         &matrix));
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  PetscCall(MatCreateVecs(matrix, &wanted, &b));
  PetscCall(VecDuplicate(b, &x));
  PetscCall(VecSetRandom(wanted, NULL));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetTolerances(ksp, 1e-10, 0, PETSC_DEFAULT, 40));
  PetscCall(KSPSetFromOptions(ksp));

  for (int step = 0; step < 2; step++) {
    for (PetscInt row = first; row < end; row++) {
      PetscScalar diagonal = 0;
      for (PetscInt stride = 1; stride < size; stride *= side) {
        for (PetscInt way = -1; way <= 1; way += 2) {
          PetscInt other = row + way * stride, place = row / stride % side + way;
          int is_inside = place >= 0 && place < side;
          PetscScalar link = is_inside && row % 7 < 4 && other % 7 < 4 ? 1e4 + 1e3 * step : 1;
          diagonal += link;
          if (is_inside) PetscCall(MatSetValue(matrix, row, other, -link, INSERT_VALUES));
        }
      }
      PetscCall(MatSetValue(matrix, row, row, diagonal, INSERT_VALUES));
    }
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatMult(matrix, wanted, b));
    PetscCall(KSPSetOperators(ksp, matrix, matrix));
    PetscCall(KSPSolve(ksp, b, x));
    PetscCall(VecAXPY(x, -1, wanted));
    PetscCall(VecNorm(x, NORM_INFINITY, &error));
    PetscCheck(error < 1e-6, PETSC_COMM_WORLD, PETSC_ERR_PLIB, "the error is %g", (double)error);
  }

  PetscCall(KSPDestroy(&ksp));
  PetscCall(MatDestroy(&matrix));
  PetscCall(VecDestroy(&wanted));
  PetscCall(VecDestroy(&b));
  PetscCall(VecDestroy(&x));
  PetscCall(PetscFinalize());
  return 0;
}
