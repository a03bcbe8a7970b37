//! The console that Windows opens for a program that is started with the mouse.
//!
//! Isophon is a console program, so that a shell waits for its commands and shows what they print.

// Windows offers these two calls only through its C interface.
#![allow(unsafe_code)]

#[link(name = "kernel32")]
unsafe extern "system" {
    fn GetConsoleProcessList(processes: *mut u32, room: u32) -> u32;
    fn FreeConsole() -> i32;
}

/// Closes the console if it was opened for this program alone. A shell's own console stays.
pub fn close_own() {
    let mut processes = [0; 2];
    // SAFETY: the call writes at most `room` numbers, which is the array's length.
    let count = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) };
    if count == 1 {
        // SAFETY: it takes no pointer, and Rust ignores what is printed with no console.
        unsafe { FreeConsole() };
    }
}
