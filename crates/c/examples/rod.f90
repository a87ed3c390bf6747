! A rod is heated evenly, and held at u = 0 at both ends. So u is a parabola.
program rod
  use, intrinsic :: iso_c_binding
  use wirebasket
  implicit none

  integer(c_int64_t), parameter :: n = 999
  integer(c_int64_t) :: starts(n + 1), columns(3*n), row, column, next
  real(c_double) :: values(3*n), b(n), u(n), parabola(n)
  type(c_ptr) :: solver
  type(wirebasket_figures_type) :: figures

  next = 1
  do row = 1, n
    starts(row) = next
    do column = max(row - 1, 1_c_int64_t), min(row + 1, n)
      columns(next) = column
      values(next) = merge(2, -1, column == row)
      next = next + 1
    end do
    parabola(row) = real(row*(n + 1 - row), c_double)/2
  end do
  starts(n + 1) = next
  b = 1

  call check(wirebasket_create(solver))
  call check(wirebasket_set_option(solver, 'tol', '1e-9'))
  call check(wirebasket_set_up(solver, n, starts, columns, values, base=1))
  call check(wirebasket_solve(solver, b, x=u))
  if (maxval(abs(u/parabola - 1)) > 1d-7) error stop 'u is no parabola'

  values(:next - 1) = 4*values(:next - 1)
  call check(wirebasket_update(solver, n, starts, columns, values, base=1))
  call check(wirebasket_solve(solver, b, x=u))
  call check(wirebasket_figures(solver, figures))
  print '(i0, a, es12.5)', figures%rows, ' rows, x.b =', figures%x_dot_b
  if (abs(4*figures%x_dot_b/sum(parabola) - 1) > 1d-7) error stop 'x.b is wrong'

  ! A matrix that cannot be taken. The message counts from 1 too.
  values(2) = 3
  if (wirebasket_set_up(solver, n, starts, columns, values, base=1) &
      /= wirebasket_status_bad_input) error stop 'an unsymmetric matrix was taken'
  print '(a)', wirebasket_last_error()
  call wirebasket_free(solver)

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status

    if (status == wirebasket_status_ok) return
    print '(a)', wirebasket_last_error()
    error stop
  end subroutine

end program
