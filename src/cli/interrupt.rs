//! What Ctrl-C does.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{SigId, flag};

/// Makes Ctrl-C, a hang-up and `kill` remove unfinished files before they end the process.
#[cfg(unix)]
pub fn discard_pending_on_signal() {
    use signal_hook::consts::{SIGHUP, SIGXFSZ};

    // Without the handler, unfinished files stay behind, under names that end in `.partial`.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    // Under nohup a hang-up is ignored, and must stay so.
    if std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        let _ = signals.add_signal(SIGHUP);
    }
    std::thread::spawn(move || {
        // SIGXFSZ is caught and ignored, so that a file-size limit fails the write as a full disk does.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _no_more_files = crate::output::discard_pending();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// Unfinished files stay behind, under names that end in `.partial`.
#[cfg(not(unix))]
pub fn discard_pending_on_signal() {}

/// The signals that are caught while a reel is read.
pub struct ImagingSignals {
    pub stop: Arc<AtomicBool>,
    handlers: Vec<SigId>,
}

impl ImagingSignals {
    pub fn catch() -> io::Result<Self> {
        let mut signals = Self { stop: Arc::default(), handlers: Vec::new() };
        for signal in [SIGINT, SIGTERM] {
            // A first signal lets the current block be stored. A second ends the process at once.
            signals.handlers.push(flag::register_conditional_default(signal, signals.stop.clone())?);
            signals.handlers.push(flag::register(signal, signals.stop.clone())?);
        }
        // Uncaught, a file-size limit would kill the process in the middle of a record.
        #[cfg(unix)]
        signals.handlers.push(flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?);
        Ok(signals)
    }
}

impl Drop for ImagingSignals {
    fn drop(&mut self) {
        for handler in self.handlers.drain(..) {
            signal_hook::low_level::unregister(handler);
        }
    }
}
