//! The lowest eigenpairs of symmetric pencils, certified by inertia, for Wirebasket.
