//! Places and distances as mariners type them.

use crate::geo::{Bounds, Position};

const NAUTICAL_MILE: f64 = 1852.0;
/// What may stand between or after degrees, minutes and seconds.
const SEPARATORS: [char; 12] = ['°', 'º', 'd', '\'', '′', '’', '"', '″', '”', ':', '-', ' '];

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Longitude,
    Latitude,
}

/// Signed degrees, and the axis that a hemisphere letter shows them to be on.
struct Angle {
    degrees: f64,
    axis: Option<Axis>,
}

/// Reads `W,S,E,N`.
pub fn bounds(text: &str) -> Result<Bounds, String> {
    let [west, south, east, north] = text.split(',').collect::<Vec<_>>()[..] else {
        return Err("a box is four coordinates, west,south,east,north: 134,32,135,33".into());
    };
    let (Position { lon: west, lat: south }, Position { lon: east, lat: north }) =
        (corner(west, south)?, corner(east, north)?);
    if south > north {
        return Err(format!("the latitudes are reversed: south {south} is greater than north {north}"));
    }
    Ok(Bounds { west, south, east, north })
}

/// Reads `LON,LAT`.
pub fn position(text: &str) -> Result<Position, String> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [lon, lat] => corner(lon, lat),
        _ => Err("a place is two coordinates, longitude,latitude: 134.5,32.25".into()),
    }
}

/// Reads a distance with its unit, as metres.
pub fn distance(text: &str) -> Result<f64, String> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    // A capital M is metres to some and nautical miles to others.
    let unit = match &text.trim()[number.len()..] {
        "m" => 1.0,
        "km" | "Km" | "KM" => 1000.0,
        "nm" | "NM" | "nmi" => NAUTICAL_MILE,
        _ => return Err("a distance needs the unit m, km or nm (nautical miles): 50km".into()),
    };
    match number.trim().parse::<f64>() {
        Ok(count) if count < 0.0 => Err("a distance cannot be negative".into()),
        Ok(count) if count.is_finite() => Ok(count * unit),
        _ => Err("a distance is a number and a unit: 50km".into()),
    }
}

/// Longitude comes first, unless hemisphere letters say otherwise.
fn corner(first: &str, second: &str) -> Result<Position, String> {
    let (lon, lat) = match (angle(first)?, angle(second)?) {
        (a, b) if a.axis.is_some() && a.axis == b.axis => {
            return Err(format!("{first} and {second} are not one longitude (E, W) and one latitude (N, S)"));
        }
        (a, b) if a.axis == Some(Axis::Latitude) || b.axis == Some(Axis::Longitude) => (b.degrees, a.degrees),
        (a, b) => (a.degrees, b.degrees),
    };
    if lon.abs() > 180.0 {
        return Err(format!("longitude {lon} is not in -180..180"));
    }
    Position::new(lon, lat)
        .map(Position::rounded)
        .ok_or_else(|| format!("latitude {lat} is not in -90..90; longitude comes first"))
}

fn angle(text: &str) -> Result<Angle, String> {
    let text = text.trim();
    let is_hemisphere = |letter: char| "NSEWnsew".contains(letter);
    let (letter, signed) = match (text.strip_suffix(is_hemisphere), text.strip_prefix(is_hemisphere)) {
        (Some(rest), _) => (text.chars().next_back(), rest.trim()),
        (_, Some(rest)) => (text.chars().next(), rest.trim()),
        _ => (None, text),
    };
    let negated = signed.strip_prefix(['-', '−']);
    let (negative, axis) = match letter.map(|letter| letter.to_ascii_uppercase()) {
        Some(_) if negated.is_some() => return Err(format!("{text} has both a sign and a hemisphere")),
        Some(letter @ ('N' | 'S')) => (letter == 'S', Some(Axis::Latitude)),
        Some(letter) => (letter == 'W', Some(Axis::Longitude)),
        None => (negated.is_some(), None),
    };
    let size = degrees(negated.or(signed.strip_prefix('+')).unwrap_or(signed))
        .map_err(|cause| format!("'{text}' {cause}"))?;
    Ok(Angle { degrees: if negative { -size } else { size }, axis })
}

/// Degrees, with minutes and seconds or without, and no sign.
fn degrees(text: &str) -> Result<f64, &'static str> {
    const UNREADABLE: &str = "is not a coordinate; write -32.5, 32.5S or 32°30'S";
    if !text.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return Err(UNREADABLE);
    }
    // Programs print small numbers with an exponent, whose sign is no separator.
    let parts: Vec<f64> = match text.parse() {
        Ok(decimal) => vec![decimal],
        Err(_) => {
            let parts = text.split(SEPARATORS).filter(|part| !part.is_empty());
            parts.map(str::parse).collect::<Result<_, _>>().map_err(|_| UNREADABLE)?
        }
    };
    match parts[..] {
        [_, ref lesser @ ..] if lesser.iter().any(|part| !(0.0..60.0).contains(part)) => {
            Err("has 60 or more minutes or seconds")
        }
        [degrees] => Ok(degrees),
        [degrees, minutes] if degrees.fract() == 0.0 => Ok(degrees + minutes / 60.0),
        [degrees, minutes, seconds] if degrees.fract() + minutes.fract() == 0.0 => {
            Ok(degrees + (minutes * 60.0 + seconds) / 3600.0)
        }
        _ => Err(UNREADABLE),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_places_as_mariners_type_them() {
        for (text, lon, lat) in [
            ("-134.5,+32.25", -134.5, 32.25),
            ("134.5W, 32.25s", -134.5, -32.25),
            ("E134.5,N 32.25", 134.5, 32.25),
            ("134°45'E,32°07′30″N", 134.75, 32.125),
            ("32 07.5 S,134-45W", -134.75, -32.125),
            ("-0:30,−0°15'", -0.5, -0.25),
            ("1e-05,.5", 0.00001, 0.5),
        ] {
            assert_eq!(position(text).ok(), Position::new(lon, lat), "{text}");
        }
    }

    #[test]
    fn a_refusal_names_the_cause() {
        for (text, cause) in [
            ("32,134,33,135", "latitude 134"),
            ("190,0,200,1", "longitude 190"),
            ("134,33,135,32", "reversed"),
            ("134,32,135", "four coordinates"),
            ("134°60'E,32,135,33", "60 or more minutes"),
            ("-134W,32,135,33", "both a sign and a hemisphere"),
            ("134E,32E,135,33", "one latitude"),
            ("134.5°30',32,135,33", "not a coordinate"),
            ("nan,32,135,33", "not a coordinate"),
            ("--134,32,135,33", "not a coordinate"),
        ] {
            let message = bounds(text).unwrap_err();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }

    #[test]
    fn a_distance_needs_a_unit() {
        assert_eq!(["500m", "1.5 km", "2nm"].map(distance), [Ok(500.0), Ok(1500.0), Ok(3704.0)]);
        assert!(distance("50").unwrap_err().contains("unit"));
        assert!(distance("-5km").unwrap_err().contains("negative"));
    }
}
