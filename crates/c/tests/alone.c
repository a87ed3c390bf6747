/* The C library in one process. */
#define _GNU_SOURCE
#include <fenv.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support.h"

static Cube cube, other;
static double x[N], y[N];

static void every_width_base_and_thread_count_gives_the_same_bits(WirebasketSolver *solver) {
  static int64_t starts[N + 1], columns[7 * N];
  OK(set_up(solver, &cube));
  EXPECT(solves(solver, &cube));
  OK(wirebasket_solve(solver, cube.b, NULL, x));
  OK(wirebasket_set_option(solver, "threads", "3"));
  for (int base = 0; base <= 1; base++) {
    for (int row = 0; row <= N; row++) starts[row] = cube.starts[row] + base;
    for (int entry = 0; entry < 7 * N; entry++) columns[entry] = cube.columns[entry] + base;
    OK(wirebasket_set_up_i64(solver, N, starts, columns, cube.values, base));
    OK(wirebasket_solve(solver, cube.b, NULL, y));
    EXPECT(!memcmp(x, y, sizeof x));
    OK(wirebasket_update_i64(solver, N, starts, columns, other.values, base));
    EXPECT(solves(solver, &other));
  }
}

static void input_and_output_may_be_one_array(WirebasketSolver *solver) {
  OK(set_up(solver, &cube));
  OK(wirebasket_apply(solver, cube.b, x));
  OK(wirebasket_apply(solver, memcpy(y, cube.b, sizeof y), y));
  EXPECT(!memcmp(x, y, sizeof x) && x[N / 2] != 0);
  OK(wirebasket_solve(solver, cube.b, NULL, x));
  OK(wirebasket_solve(solver, memcpy(y, cube.b, sizeof y), NULL, y));
  EXPECT(!memcmp(x, y, sizeof x));
}

static void the_figures_are_those_of_the_last_solve(WirebasketSolver *solver) {
  WirebasketFigures first, guessed;
  double x_dot_b = 0;
  OK(set_up(solver, &cube));
  OK(wirebasket_solve(solver, cube.b, NULL, x));
  OK(wirebasket_figures(solver, &first));
  for (int row = 0; row < N; row++) x_dot_b += wanted(row) * cube.b[row];
  EXPECT(first.rows == N && first.levels > 1 && first.converged && first.residual < 1e-6);
  EXPECT(fabs(first.x_dot_b / x_dot_b - 1) < 1e-9);
  OK(wirebasket_solve(solver, cube.b, x, x));
  OK(wirebasket_figures(solver, &guessed));
  EXPECT(guessed.iterations < first.iterations / 2);
  OK(wirebasket_set_option(solver, "max_iterations", "2"));
  FAILS(wirebasket_solve(solver, cube.b, NULL, x), NOT_CONVERGED, "after 2 iterations");
}

static void an_update_takes_new_options_and_a_failed_one_changes_nothing(WirebasketSolver *solver) {
  static Cube broken;
  const char *text;
  OK(set_up(solver, &cube));
  broken = other, broken.values[0] = NAN;
  FAILS(update(solver, &broken), BAD_INPUT, "not finite");
  EXPECT(solves(solver, &cube));
  OK(wirebasket_describe(solver, &text));
  EXPECT(strstr(text, "Seidel") && strstr(text, "tol: 1e-9"));
  OK(wirebasket_set_option(solver, "method", "schwarz"));
  OK(update(solver, &other));
  OK(wirebasket_describe(solver, &text));
  EXPECT(!strstr(text, "Seidel") && solves(solver, &other));
  FAILS(set_up(solver, &broken), BAD_INPUT, "not finite");
  FAILS(wirebasket_apply(solver, x, y), BAD_ARGUMENT, "no matrix");
}

static void bad_arguments_are_named(WirebasketSolver *solver) {
  int32_t starts[] = {0, 2, 4}, columns[] = {0, 1, 0, 1};
  double values[] = {2, -1, -1, 2}, b[] = {1, INFINITY};
  FAILS(wirebasket_create(NULL), BAD_ARGUMENT, "NULL");
  FAILS(wirebasket_solve(NULL, b, NULL, x), BAD_ARGUMENT, "the solver is NULL");
  FAILS(update(solver, &cube), BAD_ARGUMENT, "no matrix");
  FAILS(wirebasket_set_option(solver, "colour", "red"), BAD_ARGUMENT, "\"colour\" is unknown");
  FAILS(wirebasket_set_option(solver, "method", "best"), BAD_ARGUMENT, "auto, schwarz");
  FAILS(wirebasket_set_option(solver, "threads", "0"), BAD_ARGUMENT, "from 1 to");
  FAILS(wirebasket_set_option(solver, "tol", NULL), BAD_ARGUMENT, "NULL");
  FAILS(wirebasket_set_up_i32(solver, -1, starts, columns, values, 0), BAD_ARGUMENT, "is -1");
  FAILS(wirebasket_set_up_i32(solver, 2, starts, columns, values, 2), BAD_ARGUMENT, "base is 2");
  FAILS(wirebasket_set_up_i32(solver, 2, starts, columns, values, 1), BAD_ARGUMENT, "from 0 to 4");
  FAILS(wirebasket_set_up_i32(solver, 2, starts, NULL, values, 0), BAD_ARGUMENT, "columns is NULL");
  for (columns[1] = -1; columns[1] < 3; columns[1] += 3) {
    FAILS(wirebasket_set_up_i32(solver, 2, starts, columns, values, 0), BAD_INPUT, "column");
  }
  columns[1] = 1;
  for (starts[1] = -1; starts[1] < 6; starts[1] += 6) {
    FAILS(wirebasket_set_up_i32(solver, 2, starts, columns, values, 0), BAD_INPUT, "start");
  }
  starts[1] = 2;
  OK(wirebasket_set_up_i32(solver, 2, starts, columns, values, 0));
  FAILS(wirebasket_solve(solver, b, NULL, NULL), BAD_ARGUMENT, "x is NULL");
  FAILS(wirebasket_solve(solver, b, NULL, x), BAD_INPUT, "in row 1");
  OK(wirebasket_set_up_i32(solver, 0, NULL, NULL, NULL, 0));
  OK(wirebasket_solve(solver, NULL, NULL, NULL));
  OK(wirebasket_set_option(solver, "method", "auto"));
  OK(wirebasket_set_option(solver, "levels", "2"));
  FAILS(set_up(solver, &cube), BAD_ARGUMENT, "levels chooses the Schwarz method");
  wirebasket_free(NULL);
#ifdef WIREBASKET_HAVE_MPI
  FAILS(wirebasket_set_fortran_communicator(solver, 0), BAD_ARGUMENT, "MPI is not running");
#endif
}

/* The number of threads, and the signals that are blocked, ignored and caught. */
static void read_state(char state[static 512]) {
  char line[256];
  FILE *status = fopen("/proc/self/status", "r");
  for (*state = 0; fgets(line, sizeof line, status);) {
    if (strstr(line, "Threads:") || strstr(line, "SigBlk:")) strcat(state, line);
  }
  fclose(status);
  for (int number = 1; number < 32; number++) {
    struct sigaction action;
    sigaction(number, NULL, &action);
    strcat(state, action.sa_handler == SIG_DFL ? "-" : action.sa_handler == SIG_IGN ? "i" : "c");
  }
}

static char state_at_start[512];

static void the_host_is_left_as_it_was(WirebasketSolver *solver) {
  const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  char state[512];
  int status, next_random = (srand(7), rand());
  srand(7);
  int has_traps = feenableexcept(traps) != -1;
  OK(wirebasket_set_option(solver, "threads", "3"));
  OK(wirebasket_set_option(solver, "method", "schwarz"));
  OK(set_up(solver, &cube));
  EXPECT(solves(solver, &cube));
  EXPECT(!has_traps || fedisableexcept(traps) == traps);
  EXPECT(rand() == next_random);
  /* The kernel counts a thread for a moment after it is joined. */
  for (int tries = 0; read_state(state), strcmp(state, state_at_start); tries++) {
    EXPECT(tries < 10000 && !usleep(1000));
  }
  if (fork() == 0) _exit(!solves(solver, &cube));
  EXPECT(wait(&status) > 0 && status == 0);
}

static void *solve_and_fail(void *solution) {
  WirebasketSolver *solver = create();
  EXPECT(!*wirebasket_last_error());
  OK(set_up(solver, &cube));
  OK(wirebasket_solve(solver, cube.b, NULL, solution));
  FAILS(wirebasket_apply(solver, NULL, solution), BAD_ARGUMENT, "r is NULL");
  wirebasket_free(solver);
  return NULL;
}

static void each_of_the_hosts_threads_has_its_own_solver_and_error(WirebasketSolver *solver) {
  pthread_t first, second;
  FAILS(wirebasket_figures(solver, NULL), BAD_ARGUMENT, "figures");
  pthread_create(&first, NULL, solve_and_fail, x);
  pthread_create(&second, NULL, solve_and_fail, y);
  pthread_join(first, NULL), pthread_join(second, NULL);
  EXPECT(!memcmp(x, y, sizeof x) && strstr(wirebasket_last_error(), "figures"));
}

int main(void) {
  void (*tests[])(WirebasketSolver *) = {
      every_width_base_and_thread_count_gives_the_same_bits,
      input_and_output_may_be_one_array,
      the_figures_are_those_of_the_last_solve,
      an_update_takes_new_options_and_a_failed_one_changes_nothing,
      bad_arguments_are_named,
      the_host_is_left_as_it_was,
      each_of_the_hosts_threads_has_its_own_solver_and_error,
  };
  read_state(state_at_start);
  assemble(&cube, 0, N, 1e4);
  assemble(&other, 0, N, 1.1e4);
  for (size_t test = 0; test < sizeof tests / sizeof *tests; test++) {
    WirebasketSolver *solver = create();
    tests[test](solver);
    wirebasket_free(solver);
  }
}
