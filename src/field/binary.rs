//! The bounds-checked reader through which every binary field is read.

/// Byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    Big,
    Little,
}

/// A number that can be read from bytes.
pub trait Scalar: Copy {
    const SIZE: usize;

    /// The number at the start of `bytes`, if they are long enough.
    fn read(bytes: &[u8], endian: Endian) -> Option<Self>;
}

macro_rules! scalars {
    ($($type:ty),*) => {$(
        impl Scalar for $type {
            const SIZE: usize = size_of::<$type>();

            #[inline]
            fn read(bytes: &[u8], endian: Endian) -> Option<Self> {
                let bytes = *bytes.first_chunk()?;
                Some(match endian {
                    Endian::Big => Self::from_be_bytes(bytes),
                    Endian::Little => Self::from_le_bytes(bytes),
                })
            }
        }
    )*};
}
scalars!(u8, i8, u16, i16, u32, i32, u64, f32, f64);

impl Endian {
    /// The number at `offset` in `bytes`, if it lies within them.
    #[inline]
    pub fn get<T: Scalar>(self, bytes: &[u8], offset: usize) -> Option<T> {
        T::read(bytes.get(offset..)?, self)
    }
}
