//! Communication between the ranks of a Wirebasket solve: one process, or MPI.
