/* The preconditioner `-pc_type wirebasket`, which PETSc loads with `-dll_append`. */
#include <petsc/private/pcimpl.h>

#include "wirebasket.h"

#if PETSC_VERSION_LT(3, 18, 0)
#error "the plug-in needs PETSc 3.18 or later"
#endif
#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "the plug-in needs a PETSc whose scalars are real and in double precision"
#endif

#if PETSC_VERSION_LT(3, 19, 0)
#define PETSC_SUCCESS 0
#endif
#if PETSC_VERSION_LT(3, 23, 0)
typedef PetscOptionItems *OptionItems;
#else
typedef PetscOptionItems OptionItems;
#endif

#if defined(PETSC_USE_64BIT_INDICES)
#define wirebasket_set_up wirebasket_set_up_i64
#define wirebasket_update wirebasket_update_i64
#else
#define wirebasket_set_up wirebasket_set_up_i32
#define wirebasket_update wirebasket_update_i32
#endif

/* PETSc converts an operator without entries by one product for each column, into dense storage. */
#define MOST_ROWS_WITHOUT_ENTRIES 5000

typedef struct {
  WirebasketSolver *solver;
  /* Whether it holds the current matrix. PETSc does not repeat a set-up that has failed. */
  PetscBool is_current;
  /* Whether that matrix has been found symmetric, for transposed solves. */
  PetscBool is_symmetric;
} Context;

static const struct {
  const char *name, *help;
} OPTIONS[] = {
    {"method", "auto (aggregation multigrid) or schwarz"},
    {"threads", "Threads on each rank, 1 by default"},
    {"coarse", "The Schwarz method's coarse space: energy, gdsw, geneo or none"},
    {"combine", "How its corrections are combined: multiplicative or additive"},
    {"threshold", "Keep the modes whose eigenvalue is below this"},
    {"edge_threshold", "Another threshold for the edges"},
    {"modes", "Keep so many modes of each face and edge"},
    {"subdomains", "The number of subdomains"},
    {"partitioner", "What finds the subdomains"},
    {"levels", "The most levels of the Schwarz method"},
    {"precision", "How its factors are kept: mixed or double"},
    {"instruction_set", "avx512, avx2 or portable"},
};

static PetscErrorCode check(PC pc, WirebasketStatus status) {
  /* Only an internal error is not known to all ranks. */
  PetscBool is_internal = (PetscBool)(status == WIREBASKET_STATUS_INTERNAL_ERROR);
  PetscErrorCode code = status == WIREBASKET_STATUS_OUT_OF_MEMORY || is_internal
                            ? PETSC_ERR_LIB
                            : PETSC_ERR_ARG_WRONG;

  PetscFunctionBegin;
  PetscCheck(status == WIREBASKET_STATUS_OK,
             is_internal ? PETSC_COMM_SELF : PetscObjectComm((PetscObject)pc), code,
             "wirebasket: %s", wirebasket_last_error());
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode check_matrix(Mat matrix) {
  MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  PetscInt rows, columns;
  PetscBool lacks_entries;

  PetscFunctionBegin;
  PetscCall(MatGetSize(matrix, &rows, &columns));
  PetscCheck(rows == columns, comm, PETSC_ERR_ARG_SIZ,
             "wirebasket: the matrix is not square: it has %" PetscInt_FMT
             " rows and %" PetscInt_FMT " columns\n  give one equation for each unknown",
             rows, columns);
  PetscCall(PetscObjectTypeCompareAny((PetscObject)matrix, &lacks_entries, MATSHELL, MATPYTHON,
                                      MATMFFD, MATSCHURCOMPLEMENT, ""));
  PetscCheck(!lacks_entries || rows <= MOST_ROWS_WITHOUT_ENTRIES, comm, PETSC_ERR_SUP,
             "wirebasket: a matrix of type %s has no entries to read, and %" PetscInt_FMT
             " rows are too many to compute them\n"
             "  give an assembled matrix as the last argument of KSPSetOperators",
             ((PetscObject)matrix)->type_name, rows);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* This rank's rows as a sequential AIJ matrix with global columns, for the caller to destroy. */
static PetscErrorCode get_own_rows(Mat matrix, Mat *own) {
  PetscBool is_aij, is_spread;
  Mat aij = matrix;

  PetscFunctionBegin;
  PetscCall(PetscObjectTypeCompareAny((PetscObject)matrix, &is_aij, MATSEQAIJ, MATMPIAIJ, ""));
  if (is_aij) PetscCall(PetscObjectReference((PetscObject)matrix));
  else PetscCall(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, &aij));
  PetscCall(PetscObjectBaseTypeCompare((PetscObject)aij, MATMPIAIJ, &is_spread));
  if (is_spread) {
    PetscCall(MatMPIAIJGetLocalMat(aij, MAT_INITIAL_MATRIX, own));
    PetscCall(MatDestroy(&aij));
  } else {
    *own = aij;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode set_up(PC pc) {
  Context *context = (Context *)pc->data;
  PetscBool is_update = (PetscBool)(context->is_current && pc->flag == SAME_NONZERO_PATTERN), done;
  const PetscInt *starts, *columns;
  const PetscScalar *values;
  PetscInt rows;
  Mat own;
  WirebasketStatus status;

  PetscFunctionBegin;
  context->is_current = context->is_symmetric = PETSC_FALSE;
  PetscCall(check_matrix(pc->pmat));
#if !defined(PETSC_HAVE_MPIUNI)
  if (!is_update) {
    MPI_Comm comm = PetscObjectComm((PetscObject)pc->pmat);
    PetscCall(check(pc, wirebasket_set_communicator(context->solver, comm)));
  }
#endif
  PetscCall(get_own_rows(pc->pmat, &own));
  PetscCall(MatGetRowIJ(own, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &columns, &done));
  PetscCheck(done, PETSC_COMM_SELF, PETSC_ERR_SUP, "wirebasket: the matrix does not give its rows");
  PetscCall(MatSeqAIJGetArrayRead(own, &values));
  status = (is_update ? wirebasket_update : wirebasket_set_up)(context->solver, rows, starts,
                                                               columns, values, 0);
  PetscCall(MatSeqAIJRestoreArrayRead(own, &values));
  PetscCall(MatRestoreRowIJ(own, 0, PETSC_FALSE, PETSC_FALSE, &rows, &starts, &columns, &done));
  PetscCall(MatDestroy(&own));
  PetscCall(check(pc, status));
  PetscCall(PetscInfo(pc, "wirebasket: %s\n", is_update ? "updated" : "set up afresh"));
  context->is_current = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode apply(PC pc, Vec residual, Vec correction) {
  Context *context = (Context *)pc->data;
  const PetscScalar *r;
  PetscScalar *z;
  MatNullSpace null_space;
  WirebasketStatus status;

  PetscFunctionBegin;
  if (!context->is_current) PetscCall(set_up(pc));
  PetscCall(VecGetArrayRead(residual, &r));
  PetscCall(VecGetArrayWrite(correction, &z));
  status = wirebasket_apply(context->solver, r, z);
  PetscCall(VecRestoreArrayWrite(correction, &z));
  PetscCall(VecRestoreArrayRead(residual, &r));
  PetscCall(check(pc, status));
  /* A KSP does this itself only if it preconditions from the left. */
  PetscCall(MatGetNullSpace(pc->mat, &null_space));
  if (null_space) PetscCall(MatNullSpaceRemove(null_space, correction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* By a random vector, since not every type of matrix can tell. */
static PetscErrorCode check_symmetry(Mat matrix) {
  Vec x, product, transposed;
  PetscReal size, difference;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(matrix, &x, &product));
  PetscCall(VecDuplicate(x, &transposed));
  PetscCall(VecSetRandom(x, NULL));
  PetscCall(MatMult(matrix, x, product));
  PetscCall(MatMultTranspose(matrix, x, transposed));
  PetscCall(VecAXPY(transposed, -1, product));
  PetscCall(VecNorm(product, NORM_2, &size));
  PetscCall(VecNorm(transposed, NORM_2, &difference));
  PetscCall(VecDestroy(&x));
  PetscCall(VecDestroy(&product));
  PetscCall(VecDestroy(&transposed));
  PetscCheck(difference <= PETSC_SQRT_MACHINE_EPSILON * size, PetscObjectComm((PetscObject)matrix),
             PETSC_ERR_SUP,
             "wirebasket: a transposed solve needs a symmetric matrix\n"
             "  fix values with MatZeroRowsColumns, not MatZeroRows");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The preconditioner is symmetric only if the matrix is. */
static PetscErrorCode apply_transpose(PC pc, Vec residual, Vec correction) {
  Context *context = (Context *)pc->data;

  PetscFunctionBegin;
  if (!context->is_symmetric) PetscCall(check_symmetry(pc->pmat));
  PetscCall(apply(pc, residual, correction));
  context->is_symmetric = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode set_from_options(PC pc, OptionItems PetscOptionsObject) {
  Context *context = (Context *)pc->data;

  PetscFunctionBegin;
  PetscOptionsHeadBegin(PetscOptionsObject, "Wirebasket options");
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(OPTIONS); i++) {
    char option[64], value[64] = "";
    PetscBool is_set;

    PetscCall(PetscSNPrintf(option, sizeof option, "-pc_wirebasket_%s", OPTIONS[i].name));
    PetscCall(PetscOptionsString(option, OPTIONS[i].help, NULL, "", value, sizeof value, &is_set));
    if (is_set) PetscCall(check(pc, wirebasket_set_option(context->solver, OPTIONS[i].name, value)));
  }
  PetscOptionsHeadEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode view(PC pc, PetscViewer viewer) {
  const char *line, *end;
  PetscBool is_ascii;

  PetscFunctionBegin;
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &is_ascii));
  if (!is_ascii) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(check(pc, wirebasket_describe(((Context *)pc->data)->solver, &line)));
  /* Line by line, so that each is indented. */
  for (; (end = strchr(line, '\n')); line = end + 1) {
    PetscCall(PetscViewerASCIIPrintf(viewer, "%.*s\n", (int)(end - line), line));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode reset(PC pc) {
  Context *context = (Context *)pc->data;

  PetscFunctionBegin;
  context->is_current = PETSC_FALSE;
  PetscCall(check(pc, wirebasket_reset(context->solver)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode destroy(PC pc) {
  PetscFunctionBegin;
  wirebasket_free(((Context *)pc->data)->solver);
  PetscCall(PetscFree(pc->data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode create(PC pc) {
  Context *context;

  PetscFunctionBegin;
  PetscCall(PetscNew(&context));
  pc->data = context;
  pc->ops->setup = set_up;
  pc->ops->apply = apply;
  pc->ops->applytranspose = apply_transpose;
  pc->ops->setfromoptions = set_from_options;
  pc->ops->view = view;
  pc->ops->reset = reset;
  pc->ops->destroy = destroy;
  PetscCall(check(pc, wirebasket_create(&context->solver)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc finds it by the name of the library's file. */
PETSC_EXTERN PetscErrorCode PetscDLLibraryRegister_wirebasket_petsc(void);

PetscErrorCode PetscDLLibraryRegister_wirebasket_petsc(void) {
  PetscFunctionBegin;
  PetscCall(PCRegister("wirebasket", create));
  PetscFunctionReturn(PETSC_SUCCESS);
}
