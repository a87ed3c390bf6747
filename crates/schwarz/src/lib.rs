//! Overlapping Schwarz preconditioners with adaptive coarse spaces.
