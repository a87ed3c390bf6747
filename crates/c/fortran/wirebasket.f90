! Wirebasket's C library for Fortran. Compile this file with your program.
! wirebasket.h says what each function does. A status of 0 is success.
module wirebasket
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: wirebasket_create, wirebasket_free, wirebasket_set_option, wirebasket_set_communicator
  public :: wirebasket_set_up, wirebasket_update, wirebasket_solve, wirebasket_apply
  public :: wirebasket_figures, wirebasket_last_error

  integer(c_int), parameter, public :: wirebasket_status_ok = 0, &
    wirebasket_status_not_converged = 1, wirebasket_status_bad_argument = 2, &
    wirebasket_status_bad_input = 3, wirebasket_status_out_of_memory = 4, &
    wirebasket_status_internal_error = 5

  type, bind(c), public :: wirebasket_figures_type
    integer(c_int64_t) :: rows, unknowns, singular_pieces, levels
    real(c_double) :: operator_complexity, setup_seconds
    integer(c_int64_t) :: iterations, converged, doubtful
    real(c_double) :: residual, x_dot_b, condition_estimate, solve_seconds
  end type

  ! Each is written out, as gfortran 12 can ignore `value` in an abstract interface.
  interface wirebasket_set_up
    integer(c_int) function wirebasket_set_up_i32(solver, rows, starts, columns, values, base) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: rows
      integer(c_int32_t), intent(in) :: starts(*), columns(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int), value :: base
    end function

    integer(c_int) function wirebasket_set_up_i64(solver, rows, starts, columns, values, base) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: rows
      integer(c_int64_t), intent(in) :: starts(*), columns(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int), value :: base
    end function
  end interface

  interface wirebasket_update
    integer(c_int) function wirebasket_update_i32(solver, rows, starts, columns, values, base) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: rows
      integer(c_int32_t), intent(in) :: starts(*), columns(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int), value :: base
    end function

    integer(c_int) function wirebasket_update_i64(solver, rows, starts, columns, values, base) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: rows
      integer(c_int64_t), intent(in) :: starts(*), columns(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int), value :: base
    end function
  end interface

  interface
    integer(c_int) function wirebasket_create(solver) bind(c)
      import
      type(c_ptr), intent(out) :: solver
    end function

    subroutine wirebasket_free(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end subroutine

    ! Only a library that was built with MPI has it. With mpi_f08, give comm%mpi_val.
    integer(c_int) function wirebasket_set_communicator(solver, comm) &
        bind(c, name='wirebasket_set_fortran_communicator')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: comm
    end function

    integer(c_int) function wirebasket_solve(solver, b, guess, x) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: b(*)
      real(c_double), intent(in), optional :: guess(*)
      real(c_double), intent(inout) :: x(*)
    end function

    integer(c_int) function wirebasket_apply(solver, r, z) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: r(*)
      real(c_double), intent(inout) :: z(*)
    end function

    integer(c_int) function wirebasket_figures(solver, figures) bind(c)
      import
      type(c_ptr), value :: solver
      type(wirebasket_figures_type), intent(out) :: figures
    end function

    integer(c_int) function set_option(solver, name, text) bind(c, name='wirebasket_set_option')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*), text(*)
    end function

    type(c_ptr) function last_error() bind(c, name='wirebasket_last_error')
      import
    end function

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  integer(c_int) function wirebasket_set_option(solver, name, text) result(status)
    type(c_ptr), intent(in) :: solver
    character(*), intent(in) :: name, text

    status = set_option(solver, trim(name) // c_null_char, trim(text) // c_null_char)
  end function

  function wirebasket_last_error() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: bytes(:)

    call c_f_pointer(last_error(), bytes, [strlen(last_error())])
    allocate (character(size(bytes)) :: message)
    message = transfer(bytes, message)
  end function

end module
