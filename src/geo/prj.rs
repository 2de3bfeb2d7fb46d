//! The coordinate system in a `.prj` file: well-known text, or a name as MB-System writes it.

use super::Crs;

/// No real definition comes near these limits. The parsers recurse, and take many times the text's size.
const DEEPEST_NESTING: i32 = 16;
const LONGEST_TEXT: usize = 64 << 10;

impl Crs {
    /// The system that the text defines. Esri's form names a datum without its shift, which leaves
    /// the system with a [`Self::caveat`].
    pub fn from_prj(text: &str) -> Option<Self> {
        let text = text.trim_start_matches('\u{feff}').trim_matches(|c: char| c.is_whitespace() || c == '\0');
        if text.len() > LONGEST_TEXT {
            return None;
        }
        if text.starts_with('+') {
            return text.parse().ok();
        }
        if !text.contains('[') {
            return text.split_whitespace().next()?.parse().ok();
        }
        own_epsg_code(text).and_then(|code| code.parse().ok()).or_else(|| from_parameters(text))
    }
}

/// The code of the whole system, which closes the text. Its datum and units have codes too.
fn own_epsg_code(wkt: &str) -> Option<&str> {
    let code = wkt.rsplit_once("[\"EPSG\",")?.1.strip_suffix(']')?.trim_end().strip_suffix(']')?;
    Some(code.trim().trim_matches('"')).filter(|code| code.bytes().all(|byte| byte.is_ascii_digit()))
}

fn from_parameters(wkt: &str) -> Option<Crs> {
    wkt.bytes().try_fold(0, |depth, byte| {
        let depth = depth + i32::from(matches!(byte, b'[' | b'(')) - i32::from(matches!(byte, b']' | b')'));
        (0..=DEEPEST_NESTING).contains(&depth).then_some(depth)
    })?;
    proj4wkt::wkt_to_projstring(wkt).ok()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::{Grid, Position};

    fn esri(spheroid: &str) -> String {
        format!(
            r#"PROJCS["zone 32",GEOGCS["g",DATUM["d",SPHEROID["s",{spheroid}]],PRIMEM["Greenwich",0.0],
            UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],
            PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],
            PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#
        )
    }

    #[test]
    fn every_form_gives_the_same_place() {
        let coded = r#"PROJCS["x",UNIT["metre",1,AUTHORITY["EPSG","9001"]],AUTHORITY["EPSG","32632"]]"#;
        let forms = ["UTM32N\r\n", "\u{feff}EPSG:32632 x", "+proj=utm +zone=32 +datum=WGS84", coded];
        for text in forms.into_iter().chain([esri("6378137.0,298.257223563").as_str()]) {
            let grid = Grid { easting: 510_000.0, northing: 6e6 };
            let Position { lon, lat } = Crs::from_prj(text).unwrap().to_wgs84(grid).unwrap();
            // gdaltransform -s_srs EPSG:32632 -t_srs EPSG:4326
            assert!((lon - 9.15310001557429).abs() + (lat - 54.1480067749558).abs() < 1e-8, "{text}");
        }
    }

    #[test]
    fn an_old_datum_without_its_shift_has_a_caveat() {
        let caveat = |spheroid| Crs::from_prj(&esri(spheroid)).unwrap().caveat();
        assert!(caveat("6378388.0,297.0").is_some());
        assert!(caveat("6378137.0,298.257222101").is_none());
    }

    #[test]
    fn refuses_what_would_be_a_guess() {
        let unit_only = r#"LOCAL_CS["x",UNIT["metre",1,AUTHORITY["EPSG","32632"]]]"#;
        let endless = format!("+proj=utm +zone=32{}", " +no_defs".repeat(10_000));
        for text in ["", "UTM", unit_only, &"A[".repeat(30_000), &endless] {
            assert!(Crs::from_prj(text).is_none(), "{text:.40}");
        }
    }
}
