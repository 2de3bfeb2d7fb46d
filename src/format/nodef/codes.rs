//! The code tables of STANAG 1317, Annex B. The manual lists the entries that are inferred.

use crate::field::columns::Codes;

pub const QUADRANT: Codes =
    &[("1", "north, east"), ("3", "south, east"), ("5", "south, west"), ("7", "north, west")];

pub const FIXING: Codes = &[
    ("0", "unspecified"),
    ("1", "celestial"),
    ("2", "satellite"),
    ("3", "inertial"),
    ("4", "long range radio"),
    ("5", "medium range radio"),
    ("6", "short range radio"),
    ("7", "radar or visual, from land"),
    ("8", "radar, visual or radio, from land"),
];

pub const POSITION_ACCURACY: Codes = &[
    ("0", "unspecified"),
    ("1", "under 0.1 nautical miles"),
    ("2", "0.1 to 0.5 nautical miles"),
    ("3", "0.5 to 1 nautical miles"),
    ("4", "1 to 5 nautical miles"),
    ("5", "5 to 10 nautical miles"),
    ("6", "over 10 nautical miles"),
];

pub const INSTRUMENT: Codes = &[
    ("00", "unspecified"),
    ("10", "mechanical bathythermograph (MBT)"),
    ("11", "helicopter bathythermograph (HBT)"),
    ("20", "expendable bathythermograph (XBT)"),
    ("21", "XBT T-4 or T-6 (460 m)"),
    ("22", "XBT T-7 (760 m)"),
    ("23", "XBT T-5 (1830 m)"),
    ("24", "XBT T-9 (helicopter)"),
    ("25", "XBT T-10 (200 m)"),
    ("26", "XBT T-11 (460 m, long paper)"),
    ("29", "airborne bathythermograph (AXBT)"),
    ("30", "water bottles"),
    ("40", "STD probe"),
    ("45", "STDV probe"),
    ("50", "SV probe"),
    ("52", "XSV"),
    ("55", "submarine velocimeter"),
    ("60", "CTD"),
    ("65", "XCTD (unconfirmed)"),
    ("70", "thermistor chain"),
];

pub const DIGITISATION: Codes = &[
    ("0", "unspecified"),
    ("1", "manual, at inflection points"),
    ("2", "NODC standard levels"),
    ("3", "IAPSO standard levels"),
    ("4", "automatic, at inflection points"),
    ("5", "observed levels only"),
    ("6", "constant intervals"),
    ("7", "other predetermined levels"),
    ("8", "inflection points from digital recordings"),
];

pub const INTERPOLATION: Codes = &[("0", "unknown"), ("1", "linear"), ("2", "Lagrangian")];

pub const CLASSIFICATION: Codes = &[
    ("1", "DNP and IGOSS data"),
    ("2", "published in open literature"),
    ("3", "unclassified, unpublished"),
    ("4", "unclassified, with a release caveat"),
    ("5", "unclassified commercial, with a release caveat or date"),
    ("6", "NATO RESTRICTED"),
    ("7", "NATO CONFIDENTIAL"),
    ("8", "NATO SECRET"),
];

pub const COUNTRY: Codes = &[
    ("06", "Germany"),
    ("11", "Belgium"),
    ("18", "Canada"),
    ("26", "Denmark"),
    ("29", "Spain"),
    ("31", "USA"),
    ("32", "USA"),
    ("35", "France"),
    ("36", "Greece"),
    ("46", "Iceland"),
    ("48", "Italy"),
    ("58", "Norway"),
    ("64", "Netherlands"),
    ("68", "Portugal"),
    ("74", "United Kingdom"),
    ("89", "Turkey"),
];

pub const WEATHER: Codes = &[
    ("0", "clear"),
    ("1", "partly cloudy"),
    ("2", "continuous cloud"),
    ("3", "sandstorm, duststorm or blowing snow"),
    ("4", "fog, thick dust or haze"),
    ("5", "drizzle"),
    ("6", "rain"),
    ("7", "snow, or rain and snow"),
    ("8", "showers"),
    ("9", "thunderstorm"),
];

pub const CLOUD_AMOUNT: Codes = &[
    ("0", "cloudless"),
    ("1", "one eighth or a trace"),
    ("2", "two eighths"),
    ("3", "three eighths"),
    ("4", "four eighths"),
    ("5", "five eighths"),
    ("6", "six eighths"),
    ("7", "seven eighths, or overcast with openings"),
    ("8", "overcast"),
    ("9", "sky obscured"),
    ("/", "not measured"),
];

pub const CLOUD_TYPE: Codes = &[
    ("0", "cirrus"),
    ("1", "cirrocumulus"),
    ("2", "cirrostratus"),
    ("3", "altocumulus"),
    ("4", "altostratus"),
    ("5", "nimbostratus"),
    ("6", "stratocumulus"),
    ("7", "stratus"),
    ("8", "cumulus"),
    ("9", "cumulonimbus"),
    ("/", "not visible"),
];

/// WMO 0877: where wind or swell comes from, in degrees true.
#[rustfmt::skip]
pub const DIRECTION: Codes = &[
    ("00", "calm"),
    ("01", "from 5-14°"),    ("02", "from 15-24°"),   ("03", "from 25-34°"),   ("04", "from 35-44°"),
    ("05", "from 45-54°"),   ("06", "from 55-64°"),   ("07", "from 65-74°"),   ("08", "from 75-84°"),
    ("09", "from 85-94°"),   ("10", "from 95-104°"),  ("11", "from 105-114°"), ("12", "from 115-124°"),
    ("13", "from 125-134°"), ("14", "from 135-144°"), ("15", "from 145-154°"), ("16", "from 155-164°"),
    ("17", "from 165-174°"), ("18", "from 175-184°"), ("19", "from 185-194°"), ("20", "from 195-204°"),
    ("21", "from 205-214°"), ("22", "from 215-224°"), ("23", "from 225-234°"), ("24", "from 235-244°"),
    ("25", "from 245-254°"), ("26", "from 255-264°"), ("27", "from 265-274°"), ("28", "from 275-284°"),
    ("29", "from 285-294°"), ("30", "from 295-304°"), ("31", "from 305-314°"), ("32", "from 315-324°"),
    ("33", "from 325-334°"), ("34", "from 335-344°"), ("35", "from 345-354°"), ("36", "from 355-4°"),
    ("99", "variable"),
];

pub const WIND_UNIT: Codes = &[("1", "knots"), ("2", "metres a second")];

pub const SURFACE_INSTRUMENT: Codes = &[
    ("0", "unspecified"),
    ("1", "bucket thermometer"),
    ("2", "injection thermometer"),
    ("3", "reversing thermometer"),
    ("4", "thermograph"),
    ("5", "injection thermistor"),
];

pub const ICE: Codes = &[
    ("0", "no ice"),
    ("1", "ice nearby, of unknown type and amount"),
    ("2", "up to 10 bergs"),
    ("3", "more than 10 bergs"),
    ("4", "open pack ice, more than 1 nautical mile away"),
    ("5", "close pack ice, more than 1 nautical mile away"),
    ("6", "open pack ice, within 1 nautical mile"),
    ("7", "close pack ice, within 1 nautical mile"),
    ("8", "within heavy pack or fast ice"),
    ("9", "not observed"),
];

pub const SEA_STATE: Codes = &[
    ("0", "calm, glassy"),
    ("1", "calm, rippled (0 to 0.1 m)"),
    ("2", "smooth (0.1 to 0.5 m)"),
    ("3", "slight (0.5 to 1.25 m)"),
    ("4", "moderate (1.25 to 2.5 m)"),
    ("5", "rough (2.5 to 4 m)"),
    ("6", "very rough (4 to 6 m)"),
    ("7", "high (6 to 9 m)"),
    ("8", "very high (9 to 14 m)"),
    ("9", "phenomenal (over 14 m)"),
];

pub const PROFILE_FORM: Codes = &[("0", "unspecified"), ("1", "normal"), ("2", "abnormal but plausible")];

pub const PROFILE_DEFECTS: Codes = &[
    ("0", "unspecified"),
    ("1", "none"),
    ("2", "slight, not changing the form"),
    ("3", "only the first part is usable"),
];

pub const ORIGIN: Codes = &[("0", "unknown"), ("1", "off the 0 m line"), ("2", "correct"), ("3", "in doubt")];

pub const MOVEMENT: Codes =
    &[("1", "submarine descending"), ("2", "submarine ascending"), ("3", "not recorded")];

pub const SALINITY_METHOD: Codes = &[
    ("0", "unspecified equation"),
    ("1", "UNESCO tables of 1966"),
    ("2", "titration"),
    ("3", "Practical Salinity Scale 1978"),
];

pub const SOUND_SPEED_METHOD: Codes = &[
    ("0", "unspecified equation"),
    ("1", "measured"),
    ("2", "Wilson's second equation"),
    ("3", "Leroy's equation"),
    ("4", "US NRL II formula"),
    ("5", "Ross's equation (SACLANTCEN 1978)"),
    ("6", "Del Grosso's equation"),
];

/// The quality codes of types 5 and 6: seven classes of accuracy between these bounds.
macro_rules! accuracy {
    ($unit:literal: $a:literal $b:literal $c:literal $d:literal $e:literal $f:literal $(, $more:expr)?) => {
        &[
            ("0", "undetermined"),
            ("1", concat!("under ", $a, " ", $unit)),
            ("2", concat!($a, " to ", $b, " ", $unit)),
            ("3", concat!($b, " to ", $c, " ", $unit)),
            ("4", concat!($c, " to ", $d, " ", $unit)),
            ("5", concat!($d, " to ", $e, " ", $unit)),
            ("6", concat!($e, " to ", $f, " ", $unit)),
            ("7", concat!("over ", $f, " ", $unit)),
            $($more,)?
            ("9", "questionable"),
        ]
    };
}

const INTERPOLATED: (&str, &str) = ("8", "interpolated");

pub const DEPTH_QUALITY: Codes = accuracy!("m": 0.1 0.5 1 5 10 50);
pub const TEMPERATURE_QUALITY: Codes = accuracy!("°C": 0.01 0.02 0.05 0.1 0.2 0.5, INTERPOLATED);
pub const SALINITY_QUALITY: Codes = accuracy!("ppt": 0.001 0.003 0.01 0.03 0.1 0.5, INTERPOLATED);
pub const CONDUCTIVITY_QUALITY: Codes = accuracy!("mmho/cm": 0.005 0.015 0.05 0.15 0.5 2.5, INTERPOLATED);
pub const SOUND_SPEED_QUALITY: Codes = accuracy!("m/s": 0.1 0.2 0.3 0.5 1 2, INTERPOLATED);
