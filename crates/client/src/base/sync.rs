//! Locking that a panic elsewhere does not turn into another panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks state that stays valid even if another thread panicked while holding it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
