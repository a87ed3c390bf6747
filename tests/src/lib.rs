//! Runs the README's example as a doctest. The other tests are in `library/`.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
