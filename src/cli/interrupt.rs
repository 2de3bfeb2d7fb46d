//! What Ctrl-C does.

/// Makes Ctrl-C, a hang-up and `kill` remove unfinished files before they end the process.
#[cfg(unix)]
pub fn discard_pending_on_signal() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // Where the handler cannot be set up, unfinished files are still told by their names.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    // Under nohup a hang-up is ignored, and must stay so.
    if std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        let _ = signals.add_signal(SIGHUP);
    }
    std::thread::spawn(move || {
        // Caught, a file-size limit makes the write fail, with a message, as a full disk does.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _no_more_files = crate::output::discard_pending();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// Unfinished files stay behind, under names that end in `.partial`.
#[cfg(not(unix))]
pub fn discard_pending_on_signal() {}
