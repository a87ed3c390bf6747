//! Coefficients, element matrices and assembly for Wirebasket.
