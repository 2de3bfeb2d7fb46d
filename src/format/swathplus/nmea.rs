//! Positions and headings in the NMEA 0183 sentences that raw files keep from their sensors.

use crate::format::Fault;
use crate::geo::Position;

/// The standard allows 82 characters, and survey receivers take some more.
const LONGEST_SENTENCE: usize = 160;

#[derive(Default)]
pub struct PortReadings {
    pub position: Option<Position>,
    pub heading: Option<f64>,
    pub fault: Option<Fault>,
}

/// One serial port, whose sentences may be cut anywhere into blocks.
#[derive(Default)]
pub struct Port {
    /// The sentence that is being read, from its `$`.
    sentence: Vec<u8>,
    /// The time of day of the last fix: several sentences tell of each.
    last_fix: Option<f64>,
}

impl Port {
    /// Forgets the sentence in hand, whose end is lost.
    pub fn interrupt(&mut self) {
        self.sentence.clear();
    }

    pub fn read(&mut self, bytes: &[u8]) -> PortReadings {
        let mut readings = PortReadings::default();
        for &byte in bytes {
            if matches!(byte, b'$' | b'\r' | b'\n' | 0) {
                self.end_sentence(&mut readings);
            }
            if byte == b'$' || (1..LONGEST_SENTENCE).contains(&self.sentence.len()) {
                self.sentence.push(byte);
            }
        }
        if self.is_complete(bytes) {
            self.end_sentence(&mut readings);
        }
        readings
    }

    /// Whether all that is read of the sentence in hand is there: a block need not keep the line
    /// end, and old receivers give no checksum.
    fn is_complete(&self, block: &[u8]) -> bool {
        let commas = self.sentence.iter().filter(|&&byte| byte == b',').count();
        let all_fields = match self.sentence.get(3..6) {
            Some(b"GGA") => commas >= 14,
            Some(b"RMC") => commas >= 11,
            Some(b"HDT") => self.sentence.ends_with(b",T"),
            _ => false,
        };
        let alone = block.len() == self.sentence.len() && !block.contains(&b'*');
        matches!(self.sentence[..], [.., b'*', _, _]) || all_fields && alone
    }

    fn end_sentence(&mut self, readings: &mut PortReadings) {
        readings.fault = self.interpret(readings).err().or(readings.fault);
        self.sentence.clear();
    }

    fn interpret(&mut self, readings: &mut PortReadings) -> Result<(), Fault> {
        // Where the time, the latitude and the status are.
        let places = match self.sentence.get(3..7) {
            Some(b"GGA,") => Some((1, 2, 6)),
            Some(b"RMC,") => Some((1, 3, 2)),
            Some(b"GLL,") => Some((5, 1, 6)),
            Some(b"HDT,") => None,
            _ => return Ok(()),
        };
        let body = checked(&self.sentence[1..]).ok_or("an NMEA sentence fails its checksum")?;
        let field = |place: usize| body.split(',').nth(place).unwrap_or_default();
        let Some((time, latitude, status)) = places else {
            let heading = field(1).parse().ok().filter(|heading| (0.0..=360.0).contains(heading));
            readings.heading = readings.heading.or(heading.map(|heading: f64| heading % 360.0));
            return Ok(());
        };
        if matches!(field(status), "0" | "V") || field(latitude).is_empty() {
            return Ok(());
        }
        let lat = degrees(field(latitude), field(latitude + 1), ["N", "S"]);
        let lon = degrees(field(latitude + 2), field(latitude + 3), ["E", "W"]);
        let position = lon.zip(lat).and_then(|(lon, lat)| Position::new(lon, lat));
        let position = position.ok_or("an NMEA sentence holds a position that cannot be read")?;
        let time = field(time).parse().ok();
        if readings.position.is_none() && (time.is_none() || time != self.last_fix) {
            (readings.position, self.last_fix) = (Some(position), time);
        }
        Ok(())
    }
}

/// The sentence without its checksum, if it has none or that is right.
fn checked(sentence: &[u8]) -> Option<&str> {
    let sentence = str::from_utf8(sentence).ok()?.trim_end();
    let Some((body, stated)) = sentence.split_once('*') else { return Some(sentence) };
    (u8::from_str_radix(stated, 16).ok()? == body.bytes().fold(0, |sum, byte| sum ^ byte)).then_some(body)
}

/// Degrees and minutes, written as `dddmm.mmm`.
fn degrees(number: &str, hemisphere: &str, [positive, negative]: [&str; 2]) -> Option<f64> {
    let number = number.parse::<f64>().ok().filter(|number| *number >= 0.0 && number % 100.0 < 60.0)?;
    let degrees = (number / 100.0).trunc() + number % 100.0 / 60.0;
    (hemisphere == positive).then_some(degrees).or((hemisphere == negative).then_some(-degrees))
}
