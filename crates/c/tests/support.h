/* What the tests of the C library share. They print only if they fail. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wirebasket.h>

#define EXPECT(fact) expect(fact, #fact, __FILE__, __LINE__)
#define OK(call) EXPECT((call) == WIREBASKET_STATUS_OK)
#define FAILS(call, status, words) \
  EXPECT((call) == WIREBASKET_STATUS_##status && strstr(wirebasket_last_error(), words))

static void expect(int holds, const char *fact, const char *file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: not %s\nlast error: %s\n", file, line, fact, wirebasket_last_error());
  exit(1);
}

enum { SIDE = 22, N = SIDE * SIDE * SIDE };

/* Some rows of a cube's matrix, with the diagonal last, and b for the solution `wanted`. */
typedef struct {
  int32_t first, rows, starts[N + 1], columns[7 * N];
  double values[7 * N], b[N];
} Cube;

static double wanted(int row) { return sin(0.01 * row); }

static void assemble(Cube *cube, int first, int end, double contrast) {
  int next = cube->starts[0] = 0;
  cube->first = first, cube->rows = end - first;
  for (int row = first; row < end; row++) {
    double diagonal = 0, b = 0;
    for (int stride = 1; stride < N; stride *= SIDE) {
      for (int step = -1; step <= 1; step += 2) {
        int other = row + step * stride, place = row / stride % SIDE + step;
        int is_inside = place >= 0 && place < SIDE;
        double link = is_inside && row % 7 < 4 && other % 7 < 4 ? contrast : 1;
        diagonal += link;
        if (!is_inside) continue;
        cube->columns[next] = other, cube->values[next++] = -link;
        b -= link * wanted(other);
      }
    }
    cube->columns[next] = row, cube->values[next++] = diagonal;
    cube->starts[row - first + 1] = next;
    cube->b[row - first] = b + diagonal * wanted(row);
  }
}

static WirebasketStatus set_up(WirebasketSolver *solver, const Cube *cube) {
  return wirebasket_set_up_i32(solver, cube->rows, cube->starts, cube->columns, cube->values, 0);
}

static WirebasketStatus update(WirebasketSolver *solver, const Cube *cube) {
  return wirebasket_update_i32(solver, cube->rows, cube->starts, cube->columns, cube->values, 0);
}

static int solves(WirebasketSolver *solver, const Cube *cube) {
  static double x[N];
  int is_right = wirebasket_solve(solver, cube->b, NULL, x) == WIREBASKET_STATUS_OK;
  for (int row = 0; row < cube->rows; row++) {
    is_right &= fabs(x[row] - wanted(cube->first + row)) < 1e-6;
  }
  return is_right;
}

static WirebasketSolver *create(void) {
  WirebasketSolver *solver;
  OK(wirebasket_create(&solver));
  OK(wirebasket_set_option(solver, "tol", "1e-9"));
  return solver;
}
