//! Mesh, image and result files for Wirebasket.
