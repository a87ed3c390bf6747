//! Faces, edges and vertices of a partition, for Wirebasket.
