//! What `image` does without a drive. The logic of a pass is tested in `src/tape/drive` and
//! `src/image` on an in-process drive, and the real driver by `.ci/checks/tape-rig`.

use crate::support::Scratch;

#[test]
#[cfg(target_os = "linux")]
fn a_file_is_not_a_tape_device() {
    let scratch = Scratch::with("old.tap", [0; 8]);
    let run = scratch.run("image old.tap reel.tap").exits(1);
    assert!(run.stderr.contains("old.tap: not a tape device"), "{}", run.stderr);
    assert!(!scratch.path("reel.tap").exists() && !scratch.path("reel.tap.log").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_missing_drive_is_named_and_force_destroys_nothing() {
    let scratch = Scratch::with("reel.tap", "the only read");
    let run = scratch.run("image nst9 reel.tap --force").exits(1);
    assert!(run.stderr.contains("nst9: no such device"), "{}", run.stderr);
    assert_eq!(scratch.read("reel.tap"), b"the only read");
}

#[test]
#[cfg(not(target_os = "linux"))]
fn says_that_drives_take_linux() {
    assert!(Scratch::new().run("image tape0 reel.tap").exits(1).stderr.contains("only on Linux"));
}

#[test]
fn wrong_usage_is_status_2() {
    for arguments in ["image nst9", "image nst9 -", "image nst9 reel.tap --retries 256"] {
        Scratch::new().run(arguments).exits(2);
    }
}
