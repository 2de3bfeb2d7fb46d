//! GeoPackage geometry: a short header, then little-endian well-known binary.

/// Longitude and latitude.
pub type Coordinates = [f64; 2];

/// "GP", version 1, little-endian with no envelope, and the reference system EPSG:4326.
const HEADER: &[u8] = b"GP\0\x01\xE6\x10\0\0";
const POINT: &[u8] = b"\x01\x01\0\0\0";
const LINE_STRING: &[u8] = b"\x01\x02\0\0\0";
const MULTI_LINE_STRING: &[u8] = b"\x01\x05\0\0\0";

pub fn point_blob([lon, lat]: Coordinates) -> Vec<u8> {
    [HEADER, POINT, &lon.to_le_bytes(), &lat.to_le_bytes()].concat()
}

pub fn lines_blob(lines: &[Vec<Coordinates>]) -> Vec<u8> {
    let mut blob = [HEADER, MULTI_LINE_STRING, &(lines.len() as u32).to_le_bytes()].concat();
    for line in lines {
        blob.extend(LINE_STRING);
        blob.extend((line.len() as u32).to_le_bytes());
        blob.extend(line.as_flattened().iter().flat_map(|degrees| degrees.to_le_bytes()));
    }
    blob
}

/// The point in a `stations.geom`.
pub fn point(blob: &[u8]) -> Option<Coordinates> {
    take_point(&mut body(blob)?.strip_prefix(POINT)?)
}

/// The lines in a `surveys.geom`.
pub fn lines(blob: &[u8]) -> Option<Vec<Vec<Coordinates>>> {
    let mut rest = body(blob)?.strip_prefix(MULTI_LINE_STRING)?;
    let count = u32::from_le_bytes(take(&mut rest)?);
    let mut line = || {
        rest = rest.strip_prefix(LINE_STRING)?;
        (0..u32::from_le_bytes(take(&mut rest)?)).map(|_| take_point(&mut rest)).collect()
    };
    (0..count).map(|_| line()).collect()
}

/// What follows the header. A GIS that saves a feature again adds an envelope to the header.
fn body(blob: &[u8]) -> Option<&[u8]> {
    let envelope = [0, 32, 48, 48, 64].get(usize::from(blob.get(3)? >> 1 & 7))?;
    blob.get(HEADER.len() + envelope..)
}

fn take_point(rest: &mut &[u8]) -> Option<Coordinates> {
    Some([f64::from_le_bytes(take(rest)?), f64::from_le_bytes(take(rest)?)])
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}
