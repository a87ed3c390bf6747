/* Heat flows through a rod whose cells conduct 1 and 1e6 in turn, from u = 1 to u = 0. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <wirebasket.h>

enum { N = 6000 }; /* the inner nodes, between N + 1 cells */
static int32_t starts[N + 1], columns[3 * N];
static double values[3 * N], b[N], u[N];

static void check(WirebasketStatus status) {
  if (status != WIREBASKET_STATUS_OK) {
    fprintf(stderr, "%s\n", wirebasket_last_error());
    exit(1);
  }
}

/* The poor cells, which are the first, the last and every second one, conduct `poor`. */
static void assemble(double poor) {
  int32_t next = 0;
  for (int32_t row = 0; row < N; row++) {
    double left = row % 2 ? 1e6 : poor, right = row % 2 ? poor : 1e6;
    if (row > 0) columns[next] = row - 1, values[next++] = -left;
    columns[next] = row, values[next++] = left + right;
    if (row < N - 1) columns[next] = row + 1, values[next++] = -right;
    starts[row + 1] = next;
  }
  b[0] = poor;
}

static int flux_is_right(double poor) {
  double flux = poor * u[N - 1], exact = 1 / ((N / 2 + 1) / poor + N / 2 / 1e6);
  printf("flux %.6e, exact %.6e\n", flux, exact);
  return fabs(flux / exact - 1) < 1e-6;
}

int main(void) {
  WirebasketSolver *solver;
  check(wirebasket_create(&solver));
  check(wirebasket_set_option(solver, "tol", "1e-8"));

  assemble(1);
  check(wirebasket_set_up_i32(solver, N, starts, columns, values, 0));
  check(wirebasket_solve(solver, b, NULL, u));
  int is_right = flux_is_right(1);

  assemble(2); /* new values, and the last solution as the first guess */
  check(wirebasket_update_i32(solver, N, starts, columns, values, 0));
  check(wirebasket_solve(solver, b, u, u));
  is_right &= flux_is_right(2);

  WirebasketFigures figures;
  check(wirebasket_figures(solver, &figures));
  printf("%d iterations\n", (int)figures.iterations);
  wirebasket_free(solver);
  return !is_right;
}
