//! Passes quickly over bytes in which no header can start.

/// How many places are tried at once.
const RUN: usize = 64;

/// The first place at which `N` bytes pass `test`. With no branch in it, and nothing wider than a
/// byte, the test is made at a whole run of places at once.
#[inline]
pub fn first_match<const N: usize>(bytes: &[u8], test: impl Fn([u8; N]) -> bool) -> Option<usize> {
    let mut start = 0;
    while let Some(run) = bytes[start..].get(..RUN + N - 1)
        && (0..RUN).fold(0, |any, at| any | u8::from(test(std::array::from_fn(|byte| run[at + byte])))) == 0
    {
        start += RUN;
    }
    bytes[start..].array_windows().position(|&window| test(window)).map(|at| start + at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_header_wherever_it_lies_among_the_runs() {
        let is_header = |bytes: [u8; 3]| bytes == [1, 2, 3];
        for place in 0..3 * RUN {
            let mut bytes = vec![1; 3 * RUN + 2];
            bytes[place..place + 3].copy_from_slice(&[1, 2, 3]);
            assert_eq!(first_match(&bytes, is_header), Some(place));
            assert_eq!(first_match(&bytes[..place + 2], is_header), None);
        }
    }
}
