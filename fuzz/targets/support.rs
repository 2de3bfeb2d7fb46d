//! What the targets share.

use unspool::fuzzing::Reader;

/// One reader for each set of flags.
pub fn readers(flags: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Reader> {
    flags.into_iter().map(|flags| Reader::new(flags.as_ref())).collect()
}

/// The input's last byte chooses the reader, so that any file is a seed as it stands, but for that byte.
pub fn read(readers: &[Reader], input: &[u8], source: impl Fn(&[u8]) -> Vec<u8>) {
    if let Some((&choice, rest)) = input.split_last() {
        readers[usize::from(choice) % readers.len()].read(&source(rest)).expect("damage is never an error");
    }
}

/// A sound SIMH image, so that every mutation reaches the layers above the container. In the input,
/// 0xFF ends a block, 0xFE a block that is flagged bad, and an empty block is a tape mark.
pub fn image(input: &[u8]) -> Vec<u8> {
    let mut image = Vec::new();
    for piece in input.split_inclusive(|&byte| byte >= 0xFE) {
        let (block, flag) = match piece {
            [block @ .., 0xFF] => (block, 0),
            [block @ .., 0xFE] => (block, 1 << 31),
            block => (block, 0),
        };
        let word = (block.len() as u32 | flag).to_le_bytes();
        image.extend(word);
        if word != [0; 4] {
            image.extend([block, &[0][..block.len() % 2], &word].concat());
        }
    }
    image
}
