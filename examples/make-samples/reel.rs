//! Builds tapes from the published layouts, with none of unspool's own code. The tests use it too.

/// A tape: blocks, and `None` for each tape mark.
#[derive(Clone, Default)]
pub struct Reel {
    pub items: Vec<Option<Vec<u8>>>,
    ibm: bool,
    serial: String,
    files: u32,
}

/// What a file's labels say of it: name, record format (`FB`, `D`), block size, record length.
pub type Labels<'a> = (&'a str, &'a str, usize, usize);

impl Reel {
    /// A volume with ANSI labels in ASCII.
    pub fn ansi(serial: &str) -> Self {
        Self { serial: serial.into(), ..Self::default() }.label(&format!("VOL1{serial:<75}3"))
    }

    /// A volume with IBM standard labels in EBCDIC.
    pub fn ibm(serial: &str) -> Self {
        Self { serial: serial.into(), ibm: true, ..Self::default() }.label(&format!("VOL1{serial:<6}0"))
    }

    pub fn blocks(mut self, blocks: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        self.items.extend(blocks.into_iter().map(|block| Some(block.into())));
        self
    }

    pub fn mark(mut self) -> Self {
        self.items.push(None);
        self
    }

    pub fn label(self, text: &str) -> Self {
        let card = format!("{text:<80}");
        let block = if self.ibm { ebcdic(&card) } else { card.into_bytes() };
        self.blocks([block])
    }

    /// A file with its header and trailer labels and their three tape marks.
    pub fn file(mut self, labels: Labels<'_>, blocks: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        let blocks: Vec<Vec<u8>> = blocks.into_iter().map(Into::into).collect();
        let count = blocks.len();
        self.files += 1;
        self.label_group("HDR", labels, 0).blocks(blocks).mark().label_group("EOF", labels, count)
    }

    fn label_group(
        self,
        group: &str,
        (name, format, block_size, record_length): Labels<'_>,
        count: usize,
    ) -> Self {
        let Self { serial, files, .. } = &self;
        let security = if self.ibm { '0' } else { ' ' };
        let first =
            format!("{group}1{name:<17}{serial:<6}0001{files:04}000100 91088 00000{security}{count:06}");
        let (letter, attribute) = format.split_at(1);
        let attribute = if attribute == "BS" { "R" } else { attribute };
        let rest =
            if self.ibm { format!("40SURVEY  /COPY        {attribute}") } else { format!("{:35}00", "") };
        self.label(&first).label(&format!("{group}2{letter}{block_size:05}{record_length:05}{rest}")).mark()
    }

    /// The tape as a SIMH image.
    pub fn tap(&self) -> Vec<u8> {
        self.tap_with_bad(&[])
    }

    /// The tape as a SIMH image in which the items at these places are flagged bad.
    pub fn tap_with_bad(&self, bad: &[usize]) -> Vec<u8> {
        let mut image = Vec::new();
        for (place, item) in self.items.iter().enumerate() {
            let flag = if bad.contains(&place) { 1 << 31 } else { 0 };
            let word = (item.as_ref().map_or(0, Vec::len) as u32 | flag).to_le_bytes();
            image.extend(word);
            if let Some(block) = item {
                image.extend(block);
                image.resize(image.len() + block.len() % 2, 0);
                image.extend(word);
            }
        }
        image
    }

    /// The tape as an AWS image.
    pub fn aws(&self) -> Vec<u8> {
        let (mut image, mut previous) = (Vec::new(), 0u16);
        for item in &self.items {
            let block = item.as_deref().unwrap_or_default();
            let length = u16::try_from(block.len()).expect("a block fits one chunk");
            image.extend(length.to_le_bytes());
            image.extend(previous.to_le_bytes());
            image.extend([if item.is_some() { 0xA0 } else { 0x40 }, 0]);
            image.extend(block);
            previous = length;
        }
        image
    }
}

/// Printable ASCII in EBCDIC page 037.
pub fn ebcdic(text: &str) -> Vec<u8> {
    const FROM_BLANK: &[u8; 95] = b"\
        \x40\x5A\x7F\x7B\x5B\x6C\x50\x7D\x4D\x5D\x5C\x4E\x6B\x60\x4B\x61\xF0\xF1\xF2\xF3\xF4\xF5\xF6\xF7\
        \xF8\xF9\x7A\x5E\x4C\x7E\x6E\x6F\x7C\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xD1\xD2\xD3\xD4\xD5\xD6\
        \xD7\xD8\xD9\xE2\xE3\xE4\xE5\xE6\xE7\xE8\xE9\xBA\xE0\xBB\xB0\x6D\x79\x81\x82\x83\x84\x85\x86\x87\
        \x88\x89\x91\x92\x93\x94\x95\x96\x97\x98\x99\xA2\xA3\xA4\xA5\xA6\xA7\xA8\xA9\xC0\x4F\xD0\xA1";
    text.bytes().map(|byte| FROM_BLANK[usize::from(byte - b' ')]).collect()
}

/// An 80-column card from its start and its fields, each led by its first column: `H0004|29:CLIENT`.
pub fn punch(fields: &str) -> String {
    let mut fields = fields.split('|');
    let mut card = format!("{:80}", fields.next().unwrap_or_default());
    for field in fields {
        let (column, text) = field.split_once(':').expect("a field starts with its column");
        let start = column.parse::<usize>().expect("a column is a number") - 1;
        card.replace_range(start..start + text.len(), text);
    }
    card
}

/// An angle as UKOOA writes it: three columns of degrees, minutes, seconds, and one of two `letters`.
pub fn sexagesimal(degrees: f64, decimals: usize, letters: [char; 2]) -> String {
    let per_second = 10u64.pow(decimals as u32);
    let parts = (degrees.abs() * 3600.0 * per_second as f64).round() as u64;
    let (seconds, fraction) = (parts / per_second, parts % per_second);
    let letter = letters[usize::from(degrees < 0.0)];
    format!("{:3}{:02}{:02}.{fraction:0decimals$}{letter}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
