//! Counts what the audio thread must not do: allocations and system calls.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::{Arc, Mutex};

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
    static HELD_BYTES: Cell<isize> = const { Cell::new(0) };
    static SYSTEM_CALLS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: The system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        HELD_BYTES.set(HELD_BYTES.get() + layout.size() as isize);
        // SAFETY: The caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    // Otherwise the zeros would be written, which a plugin in a host does not do.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        HELD_BYTES.set(HELD_BYTES.get() + layout.size() as isize);
        // SAFETY: The caller keeps the same contract.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        CALLS.set(CALLS.get() + 1);
        HELD_BYTES.set(HELD_BYTES.get() - layout.size() as isize);
        // SAFETY: The caller keeps the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// How often this thread has allocated or freed.
pub fn allocations() -> usize {
    CALLS.get()
}

/// What this thread has allocated, less what it has freed.
pub fn held_bytes() -> isize {
    HELD_BYTES.get()
}

/// How often this thread has tried to call the system, under [`without_system_calls`].
pub fn system_calls() -> usize {
    SYSTEM_CALLS.get()
}

/// Runs `work` on a thread of its own, and `meanwhile` over and over until that is done.
///
/// On x86-64 Linux the thread's system calls are counted. A lock that has to wait
/// makes one.
pub fn without_system_calls<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    mut meanwhile: impl FnMut(),
) -> T {
    let result = Arc::new(Mutex::new(None));
    let shared = result.clone();
    std::thread::spawn(move || {
        #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
        linux::trap_system_calls();
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
        loop {
            if let Ok(mut slot) = shared.try_lock() {
                *slot = Some(outcome);
                break;
            }
        }
        #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
        linux::end_thread();
    });
    loop {
        meanwhile();
        if let Some(outcome) = result.try_lock().ok().and_then(|mut slot| slot.take()) {
            return outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    }
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod linux {
    use libc::*;

    /// As the sixth argument, this lets a call through the filter.
    const PASS: u32 = 0x7fff_ffff;
    const SIXTH_ARGUMENT_OFFSET: u32 = 56;

    /// The call is carried out too: a lost wake-up would hang whoever waits for a lock.
    extern "C" fn count(_: c_int, _: *mut siginfo_t, context: *mut ucontext_t) {
        super::SYSTEM_CALLS.set(super::SYSTEM_CALLS.get() + 1);
        // SAFETY: The kernel gives the thread's registers, which hold a call that it meant to make.
        unsafe {
            let registers = &mut (*context).uc_mcontext.gregs;
            let [call, a, b, c, d, e] = [REG_RAX, REG_RDI, REG_RSI, REG_RDX, REG_R10, REG_R8]
                .map(|name| registers[name as usize]);
            registers[REG_RAX as usize] = match syscall(call, a, b, c, d, e, c_long::from(PASS)) {
                -1 => -c_long::from(*__errno_location()),
                result => result,
            };
        }
    }

    /// Memory calls go through, because allocations are counted apart. So do
    /// clocks, which most machines read without the kernel.
    const ALLOWED: [c_long; 8] = [
        SYS_rt_sigreturn,
        SYS_exit,
        SYS_mmap,
        SYS_munmap,
        SYS_mprotect,
        SYS_madvise,
        SYS_brk,
        SYS_clock_gettime,
    ];

    /// Installs a seccomp filter, which binds this thread alone.
    pub(super) fn trap_system_calls() {
        let step = |code: u32, k: u32, jt: usize| sock_filter {
            code: code as u16,
            jt: jt as u8,
            jf: 0,
            k,
        };
        let mut steps = vec![step(BPF_LD | BPF_W | BPF_ABS, 0, 0)];
        steps.extend(
            ALLOWED.iter().enumerate().map(|(n, &call)| {
                step(BPF_JMP | BPF_JEQ | BPF_K, call as u32, ALLOWED.len() - n + 2)
            }),
        );
        steps.extend([
            step(BPF_LD | BPF_W | BPF_ABS, SIXTH_ARGUMENT_OFFSET, 0),
            step(BPF_JMP | BPF_JEQ | BPF_K, PASS, 1),
        ]);
        steps.extend(
            [SECCOMP_RET_TRAP, SECCOMP_RET_ALLOW].map(|verdict| step(BPF_RET | BPF_K, verdict, 0)),
        );
        let program = sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
        // SAFETY: The handler fits its flags, and the program lives until the kernel has copied it.
        let status = unsafe {
            let action = sigaction {
                sa_sigaction: count as *const () as sighandler_t,
                sa_flags: SA_SIGINFO,
                ..std::mem::zeroed()
            };
            sigaction(SIGSYS, &action, std::ptr::null_mut());
            prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
                | prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &raw const program)
        };
        if status != 0 {
            eprintln!("system calls cannot be watched here: {}", std::io::Error::last_os_error());
        }
    }

    /// The usual end of a thread makes calls that the filter would trap with signals blocked.
    pub(super) fn end_thread() {
        // SAFETY: The thread is detached, and nothing borrows from its stack, which is leaked.
        unsafe { syscall(SYS_exit, 0) };
    }
}
