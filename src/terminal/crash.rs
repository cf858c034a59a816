//! A panic beside the event loop must not be printed over the screen. It is noted here, and the
//! loop shows it as a message.

use std::sync::{Mutex, PoisonError};

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

pub fn note(panic: String) {
    *LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner) = panic;
}

pub fn report() -> String {
    let panic = LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner);
    format!("Internal error, please report it: {panic}")
}
