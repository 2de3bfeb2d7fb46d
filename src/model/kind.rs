//! Every kind of finding, with its word, its severities and its explanation.

use serde::Serialize;

/// How much a finding cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Odd, but nothing was lost.
    Note,
    /// Damaged, and rebuilt from redundancy.
    Repaired,
    /// Data is gone, or cannot be vouched for.
    Lost,
}

impl Severity {
    /// The word used in every output.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

macro_rules! kinds {
    ($($kind:ident $word:literal [$($severity:ident),+] $explanation:literal)*) => {
        /// What a finding is about. The words are stable, since scripts rely on them.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray)]
        pub enum FindingKind { $(#[doc = $explanation] $kind),* }

        impl FindingKind {
            pub const fn word(self) -> &'static str {
                match self { $(Self::$kind => $word),* }
            }

            /// The usual severity, and then any that it has in other cases.
            pub const fn severities(self) -> &'static [Severity] {
                match self { $(Self::$kind => &[$(Severity::$severity),+]),* }
            }

            pub const fn explanation(self) -> &'static str {
                match self { $(Self::$kind => $explanation),* }
            }
        }
    };
}

kinds! {
    // Any layer
    Truncated "truncated" [Lost] "The source or the file ends early. All before the cut is kept, and a cut record is suspect"
    // The drive
    BadBlock "bad-block" [Lost] "The drive could not read a block cleanly. Any bytes that it sent are kept as suspect"
    ReadingGivenUp "reading-given-up" [Lost] "The drive stalled or met too many errors. The reel may hold more"
    DriveError "drive-error" [Note] "A retry succeeded, an unreadable tape mark was recognised, the drive was reset, or a block is too long for it"
    PhysicalEnd "physical-end" [Note] "The recording runs to the physical end of the tape"
    // Compression and containers
    GzipCorrupt "gzip-corrupt" [Lost] "A gzip stream is corrupt, or other bytes follow it. What inflated is read, and then any further stream"
    FramingRebuilt "framing-rebuilt" [Repaired] "A length, header or flag was damaged. The block or tape mark was rebuilt from its other length or its checksum"
    FramingLost "framing-lost" [Lost] "Bytes form no block that can be vouched for, and are kept as fragments; or the framing tells of a block that is not there"
    LostStart "lost-start" [Lost] "The image starts with bytes that form no whole block. They are kept as fragments"
    OldRecording "old-recording" [Lost] "Bytes behind two tape marks form no block, and are kept as fragments. What follows may be an older recording"
    Zeroed "zeroed" [Lost] "Zeros stand where blocks should be, and are not kept. A seven-track block with 12 in a row is kept as suspect"
    ParityError "parity-error" [Lost] "Characters of a seven-track block have the wrong parity. It is kept as suspect"
    BlockCorrupt "block-corrupt" [Lost] "A compressed block fails its checksum. What inflated is kept as suspect"
    BlockTooLarge "block-too-large" [Lost] "A block is, or inflates to, more than 16 MiB. It is not read"
    LongMarkRun "long-mark-run" [Note] "So many tape marks in a row could as well be zeroed blocks. They are kept as tape marks"
    EraseGap "erase-gap" [Note] "An erase gap or a private marker was passed over"
    PrivateRecord "private-record" [Note] "A record of the imaging program's own was passed over"
    BehindEnd "behind-end" [Note] "Bytes follow the end-of-medium marker, and were not read. `tail -c` from the finding's offset gives them"
    // Labels and files
    MissingBlocks "missing-blocks" [Lost] "The trailer counts more blocks than were read"
    BlockCount "block-count" [Lost, Note] "The file has more blocks than the trailer counts, and all are kept. A note where the count is 0, includes the labels, or is of a flat copy"
    MissingFiles "missing-files" [Lost] "The sequence numbers pass over some files"
    MissingTrailer "missing-trailer" [Lost] "The next file starts with no tape mark or trailer before it, so this file's end may be gone"
    DamagedLabel "damaged-label" [Lost] "A label is damaged, and so is its twin. Its fields may be wrong"
    LabelMismatch "label-mismatch" [Lost, Note] "The trailer is another file's, so the file holds blocks of both. A note where header and trailer differ but are of one file"
    RebuiltLabel "rebuilt-label" [Repaired] "A lost or damaged label was made from its twin"
    MissingMark "missing-mark" [Repaired] "A tape mark is lost, and the labels show its place"
    SurplusMark "surplus-mark" [Repaired] "A tape mark inside a labelled file was passed over"
    InferredBoundary "inferred-boundary" [Repaired] "A file's start was worked out from the blocks"
    OddLabel "odd-label" [Note] "A label's fields do not have the standard's forms"
    FileSequence "file-sequence" [Note] "A sequence number is lower than expected"
    MissingVolumeLabel "missing-volume-label" [Note] "There are file labels, but no VOL1"
    FurtherVolume "further-volume" [Note] "Another VOL1 follows. Its files are numbered on"
    AfterEndMarks "after-end-marks" [Note] "More follows two tape marks. It was read, and may be an older recording"
    NoEndMarks "no-end-marks" [Note] "An unlabelled tape ends without a tape mark, or a labelled one with only one"
    MissingReel "missing-reel" [Lost] "A section of the file is on a reel that was not given"
    ContinuedFile "continued-file" [Note] "The reel starts with a later section of a file, which is given with its first reel"
    TooManyFiles "too-many-files" [Lost] "There are more files, or surveys in a file, than the limit. The rest are joined to the last that is listed; `--file` reads any file alone"
    TooDeep "too-deep" [Note, Lost] "Archives are nested beyond the limit, and the file is kept as it is. Lost where they expand beyond the limit, and a member is left unfinished"
    HeaderFile "header-file" [Note] "The file has no header, and is read with that of an earlier file"
    // Records
    FormatInferred "format-inferred" [Note] "No label gives the record format, so it is inferred"
    LabelContradicted "label-contradicted" [Note] "The blocks do not fit the record format in HDR2, so it is inferred"
    LayoutMisfit "layout-misfit" [Note] "Blocks do not fit the record format that was inferred. All their bytes are kept, in records of other lengths"
    FormatRuledOut "format-ruled-out" [Note] "The file starts like a survey format, but gives only faults when read as that. It is taken for unknown content"
    CodePageAssumed "code-page-assumed" [Note] "The text has signs on which EBCDIC pages differ, and does not show which is right"
    SurplusBytes "surplus-bytes" [Note] "Bytes after the last record of a block or file are left out of the records"
    UnendedLine "unended-line" [Note] "The last card has no line end, and a length that no card like it has had. It is taken as whole"
    RecordsSalvaged "records-salvaged" [Note] "Records were taken from bytes that belong to no block"
    BrokenControlWord "broken-control-word" [Lost, Repaired] "A control word is wrong. The span is left out or its record is suspect, unless it could be repaired"
    MissingSegment "missing-segment" [Lost] "A spanned record lacks its start or its end"
    CardSlip "card-slip" [Lost] "Cards went out of step, and the span is left out; or a line among full cards has the wrong width, and is suspect"
    PartialRecord "partial-record" [Lost, Note] "A block does not divide into its records. The remainder is a cut record. A note where the length is in doubt"
    RecordTooLong "record-too-long" [Lost] "The first 16 MiB of a record are kept as cut, and the rest is left out"
    // Surveys: times and positions
    WildFix "wild-fix" [Lost] "A position, time or attitude contradicts those around it. The record is suspect"
    NotPlaced "not-placed" [Note] "Records have no position: there is no projection or no fix near enough, or the coordinates cannot be one"
    NotDated "not-dated" [Note] "Records have no time: the date is absent, or cannot be one"
    NoDatumShift "no-datum-shift" [Note, Lost] "No way to WGS84 is known, so positions stay on the file's datum. Lost, and the positions suspect, where damage may have taken the way"
    AssumedPosition "assumed-position" [Note] "Positions rest on an assumption, which the message names"
    AssumedTime "assumed-time" [Note, Lost] "The time zone or the time of day is not given, and UTC or midnight is taken. Lost, and the times suspect, where damage may have taken it"
    AssumedCentury "assumed-century" [Note] "Years have two digits. `--century` overrules the century that is taken"
    YearMoved "year-moved" [Note] "A year before 1962 was read as one from 2000 on"
    TimeBackwards "time-backwards" [Lost] "A record is earlier than the one before. The one at fault is suspect"
    UncertainNavigation "uncertain-navigation" [Note] "The navigation jumps, or has a gap in a manoeuvre. The pings there are suspect"
    HeadingMissing "heading-missing" [Note] "The course stands in for the heading; or there is neither, and soundings have no position"
    // Surveys: depths
    DepthReference "depth-reference" [Note] "Says what the depths are measured from, or what was added to them"
    ComputedDepths "computed-depths" [Note] "Depths are computed from travel times. After a damaged sound-speed profile they are suspect"
    NoDepths "no-depths" [Note] "The pings are raw, or have no attitude on one side"
    MountingNeeded "mounting-needed" [Note] "Pings of a channel without `--mounting` have range and angle only"
    UnitLost "unit-lost" [Lost] "Damage may have taken the unit of depths, so they are only dumped"
    BeamOrder "beam-order" [Note] "Lateral distances run from port to starboard. Their sign is followed"
    RepeatedProfile "repeated-profile" [Lost] "A profile's later pairs repeat its first ten, as MB-System rewrites them. They are suspect"
    // Surveys in cards and lines
    BadCard "bad-card" [Lost] "A card is malformed, cut or unreadable. The message gives its number and columns, and it is kept as suspect"
    UnknownCard "unknown-card" [Note] "A card has a code that the specification lacks. It is kept as text"
    OrphanCards "orphan-cards" [Lost] "Cards have lost the card that opens their event or station. They are kept as suspect"
    CardSequence "card-sequence" [Lost] "A sequence number or continuation indicator is not the one due"
    CardTypes "card-types" [Lost] "A station has data cards of types that do not go together, or none"
    CountMismatch "count-mismatch" [Lost, Note] "A card counts more things than there are. A note where it counts fewer, or the count can be taken in several ways"
    UndefinedReference "undefined-reference" [Lost, Note] "A card names something that the header lacks. A note where the header defines nothing of that kind"
    MarsdenSquare "marsden-square" [Lost, Note] "The ten-degree square contradicts the position, and the station is suspect. A note where only the one-degree square does"
    BadHeader "bad-header" [Lost] "A header is missing, short or out of place. The data is read if it can be found"
    MissingHeader "missing-header" [Lost] "Data starts without the header that it depends on"
    NoHeader "no-header" [Note] "The file starts with data records, which do not depend on a header"
    SuspectHeader "suspect-header" [Note] "A geodetic, date or clock card is from a bad block, but reads well and is used"
    BrokenCombination "broken-combination" [Lost] "A record combination has too few data records, or runs on into another's. It is suspect"
    MalformedField "malformed-field" [Lost] "The columns named do not hold what they should. The combination is suspect"
    KeyMismatch "key-mismatch" [Lost] "The rest of its ping has another position or time. The combination is suspect"
    StrayRecords "stray-records" [Lost] "Records belong to no combination. They are extracted, but not decoded"
    BlockNumberGap "block-number-gap" [Lost] "The block numbers skip"
    BlockOrder "block-order" [Lost, Repaired] "The block numbers run backwards; or one is garbled, which is repaired"
    // Surveys in binary
    UnreadableBytes "unreadable-bytes" [Lost] "Bytes belong to no frame or block, and are passed over"
    BrokenFrame "broken-frame" [Lost] "A frame has lost groups. The rest are suspect"
    BrokenBlock "broken-block" [Lost] "A block ends early or runs into damage. It is suspect"
    BadTrace "bad-trace" [Lost] "A trace has the wrong length or an overwritten header, and is suspect; or bytes hold no trace header, and are skipped"
    ImplausibleValues "implausible-values" [Lost] "A record's time, length or values cannot be right, or it fails its checksum. It is suspect"
    WrongByteCount "wrong-byte-count" [Repaired] "Frames were read by their markers"
    DamagedMarker "damaged-marker" [Repaired] "A frame was read by its count and its groups"
    SampleCount "sample-count" [Note] "A sample count disagrees with the length of the traces"
    UnknownBlock "unknown-block" [Note] "Blocks of an unknown type are kept as bytes"
    NotDecoded "not-decoded" [Note] "Part of the file has no published layout, and is not decoded"
    TrailingZeros "trailing-zeros" [Note] "Zero bytes follow the last frame or block"
    TracePadding "trace-padding" [Note] "Zero bytes follow the last trace"
    // Merging
    NoGoodCopy "no-good-copy" [Lost] "Every copy of a block is bad or cut. The block is marked bad"
    NoMajority "no-majority" [Lost] "Good copies differ, and none prevails. The block is marked bad"
    UnspannedGap "unspanned-gap" [Lost] "No read runs unbroken from the block before to this one, so blocks may be missing"
    UncertainRepeats "uncertain-repeats" [Lost] "Every read has a gap among identical blocks, so their number is not sure"
    Outvoted "outvoted" [Note] "A good copy lost to others"
    SurplusCopy "surplus-copy" [Note] "A tape mark, bad block or repeated block that other reads pass over was left out"
}

#[cfg(test)]
mod tests {
    use strum::VariantArray;

    use super::*;

    #[test]
    fn the_manual_lists_every_kind_as_it_is_and_no_other() {
        let row = |kind: &FindingKind| {
            let severities: Vec<_> = kind.severities().iter().map(|severity| severity.name()).collect();
            format!("| `{}` | {} | {} |", kind.word(), severities.join(", "), kind.explanation())
        };
        let (_, kinds) = include_str!("../../docs/findings.md").split_once("## Kinds").unwrap();
        let listed: Vec<_> = kinds.lines().filter(|line| line.starts_with("| `")).collect();
        for (listed, kind) in listed.iter().zip(FindingKind::VARIANTS) {
            assert_eq!(*listed, row(kind));
        }
        assert_eq!(listed.len(), FindingKind::VARIANTS.len());
    }
}
