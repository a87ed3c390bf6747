//! A solver for 3D diffusion problems whose coefficient jumps by many orders of magnitude.
