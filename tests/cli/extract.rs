//! `extract`, `dump`, `list` and `verify` on files of no survey format, and how outputs fail.

use std::io::Read;
use std::process::Stdio;

use crate::reel::{Reel, ebcdic};
use crate::support::Scratch;

fn two_files() -> Scratch {
    let reel = Reel::ibm("A00001")
        .file(("FIRST", "FB", 8, 4), [ebcdic("ONE TWO ")])
        .file(("SECOND", "F", 5, 5), [ebcdic("THREE")]);
    Scratch::with("reel", reel.mark().aws())
}

#[test]
fn one_file_or_all_go_to_a_folder_or_a_stream() {
    let scratch = two_files();
    assert_eq!(scratch.run("extract reel --as text -o -").exits(0).stdout, "ONE \nTWO \nTHREE\n");
    assert_eq!(scratch.run("extract reel --file 2 -o -").exits(0).bytes, ebcdic("THREE"));
    scratch.run("extract reel --file 1 --as text -o files").exits(0);
    assert_eq!(scratch.read("files/0001-FIRST.txt"), b"ONE \nTWO \n");
    assert!(scratch.run("extract reel --file 3 -o -").exits(1).stderr.contains("no file 3"));
    scratch.run("extract reel --file 0 -o -").exits(2);
}

#[test]
fn damage_in_another_file_does_not_fail_this_one() {
    let reel = Reel::default().blocks(["first"]).mark().blocks(["second"]).mark().mark();
    let scratch = Scratch::with("reel", reel.tap_with_bad(&[0]));
    for (command, status) in
        [("extract --file 1 -o -", 3), ("extract --file 2 -o -", 0), ("verify", 3), ("list", 0), ("dump", 0)]
    {
        scratch.run(&format!("{command} reel")).exits(status);
    }
}

#[test]
fn dump_gives_records_as_text_and_blocks_in_hexadecimal() {
    let scratch = two_files();
    assert_eq!(scratch.run("dump reel").json_lines()[1]["fields"]["text"], "TWO ");
    let blocks = scratch.run("dump reel --blocks --file 2").exits(0).stdout;
    assert!(
        blocks.contains("e3 c8 d9 c5 c5") && blocks.contains("|THREE|") && blocks.contains("HDR1SECOND"),
        "{blocks}"
    );
}

#[test]
fn tape_text_carries_no_escape_sequence_to_a_terminal() {
    let reel = Reel::ansi("\x1b[2J")
        .file(("\x1b]0;x\x07", "F", 12, 12), [b"red \x1b[31m\x9b0m".as_slice(), b"plain text  "]);
    let scratch = Scratch::with("reel", reel.mark().tap());
    for command in [
        "list --labels",
        "list --json",
        "verify",
        "dump",
        "dump --blocks",
        "extract --as text --encoding ascii -o -",
    ] {
        let run = scratch.run(&format!("{command} reel"));
        assert!(
            !run.stdout.is_empty() && !(run.stdout + &run.stderr).contains(['\x1b', '\x07', '\u{9b}']),
            "{command}"
        );
    }
}

#[test]
fn thousands_of_like_findings_fold_into_a_line() {
    let bad: Vec<_> = (0..3000).map(|block| 2 * block).collect();
    let scratch =
        Scratch::with("reel", Reel::default().blocks(vec!["some text"; 6000]).mark().tap_with_bad(&bad));
    let said = scratch.run("verify reel").exits(3).stdout;
    assert!(said.lines().count() < 12 && said.contains("2,997 more"), "{said}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let scratch = Scratch::with("lines", "a line of text\n".repeat(100_000));
    for command in ["dump lines", "dump --blocks lines", "extract lines -o -"] {
        let mut child =
            scratch.command(command).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{command}: {output:?}");
    }
}

#[cfg(unix)]
fn names_in(scratch: &Scratch, folder: &str) -> Vec<std::ffi::OsString> {
    std::fs::read_dir(scratch.path(folder))
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().file_name())
        .collect()
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_says_why_and_leaves_nothing() {
    let scratch = Scratch::with("lines", "a line of text\n".repeat(100_000));
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"ulimit -f 64; exec "$0" extract lines -o files"#, env!("CARGO_BIN_EXE_unspool")]);
    let output = shell.current_dir(scratch.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write files/0001.txt"), "{output:?}");
    assert!(names_in(&scratch, "files").is_empty());
}

#[cfg(unix)]
#[test]
fn being_told_to_stop_leaves_no_part_written_file() {
    use std::io::Write;

    let scratch = Scratch::new();
    let mut child = scratch.command("extract - -o files").stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    while names_in(&scratch, "files").is_empty() {
        input.write_all("a line of text\n".repeat(10_000).as_bytes()).unwrap();
    }
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    assert!(!child.wait().unwrap().success());
    assert!(names_in(&scratch, "files").is_empty());
}

#[test]
fn a_very_long_line_keeps_each_character() {
    let line = "a€水".repeat(100_000);
    let scratch = Scratch::with("long.txt", format!("{}{line}\x1B\r\nlast\n", "é is short\n".repeat(9)));
    let text =
        scratch.run("extract long.txt --record-format lines --encoding utf-8 --as text -o -").exits(0).stdout;
    assert!(text == format!("{}{line}␛\nlast\n", "é is short\n".repeat(9)));
}

#[test]
fn a_binary_member_is_named_where_it_is_written() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    std::io::Write::write_all(&mut gzip, &[0, 1, 2, 3, 0x80, 0].repeat(100)).unwrap();
    let scratch = Scratch::with("reel", Reel::default().blocks([gzip.finish().unwrap()]).mark().mark().tap());
    assert!(scratch.run("extract reel --as text -o out").exits(0).stderr.contains("records: file 1, 1/1;"));
    assert!(scratch.run("extract reel --as text -o -").exits(0).stderr.contains("records: file 1;"));
}
