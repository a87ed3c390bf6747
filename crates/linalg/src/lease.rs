//! Scratch memory that is taken from its owner for a while.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError};

/// Holds what was in a mutex, without holding the lock, and puts it back when dropped. Meanwhile
/// others find the default there. A held lock would hang: a rayon thread that waits for its own
/// tasks may take up another that wants the same lock.
pub struct Lease<'a, T: Default> {
    home: &'a Mutex<T>,
    value: T,
}

impl<'a, T: Default> Lease<'a, T> {
    /// Takes what is in `home`.
    pub fn take(home: &'a Mutex<T>) -> Self {
        let value = std::mem::take(&mut *home.lock().unwrap_or_else(PoisonError::into_inner));
        Self { home, value }
    }
}

impl<T: Default> Drop for Lease<'_, T> {
    fn drop(&mut self) {
        *self.home.lock().unwrap_or_else(PoisonError::into_inner) = std::mem::take(&mut self.value);
    }
}

impl<T: Default> Deref for Lease<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> DerefMut for Lease<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
