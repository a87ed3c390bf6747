/* The C library on three ranks, of which the middle one has no rows. */
#include <mpi.h>

#include "support.h"

static Cube cube;
static double x[N];

int main(void) {
  const int ends[] = {0, N / 3, N / 3, N};
  int rank, granted;
  MPI_Comm pair;
  WirebasketFigures figures;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &granted);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  WirebasketSolver *solver = create();
  FAILS(wirebasket_set_communicator(solver, MPI_COMM_NULL), BAD_ARGUMENT, "null");
  OK(wirebasket_set_communicator(solver, MPI_COMM_WORLD));
  OK(wirebasket_set_option(solver, "threads", rank == 2 ? "2" : "1"));
  assemble(&cube, ends[rank], ends[rank + 1], 1e4);
  OK(set_up(solver, &cube));
  EXPECT(solves(solver, &cube));
  OK(wirebasket_figures(solver, &figures));
  EXPECT(figures.rows == N);
  assemble(&cube, ends[rank], ends[rank + 1], 10);
  OK(update(solver, &cube));
  EXPECT(solves(solver, &cube));
  double *own = cube.rows ? x : NULL;
  OK(wirebasket_solve(solver, own ? cube.b : NULL, own, own));

  /* One rank's fault is told to all. */
  FAILS(wirebasket_apply(solver, cube.b, rank == 2 ? NULL : x), BAD_ARGUMENT, "z is NULL");
  if (rank == 2) cube.values[0] = NAN;
  FAILS(update(solver, &cube), BAD_INPUT, "not finite");
  if (rank == 0) cube.rows = -5;
  FAILS(set_up(solver, &cube), BAD_ARGUMENT, "is -5");

  /* Two ranks solve together, and the third alone. The library keeps its own communicator. */
  MPI_Comm_split(MPI_COMM_WORLD, rank / 2, rank, &pair);
  OK(wirebasket_set_communicator(solver, pair));
  MPI_Comm_free(&pair);
  assemble(&cube, rank == 1 ? N / 2 : 0, rank == 0 ? N / 2 : N, 1e4);
  OK(set_up(solver, &cube));
  EXPECT(solves(solver, &cube));

  MPI_Finalize();
  wirebasket_free(solver);
}
