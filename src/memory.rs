//! Room for the pixels of a whole image, which a legal size can make more than the system has.

use crate::error::{Error, ErrorKind, Result};

/// The number of pixels, or more than any memory holds if that overflows.
pub(crate) fn area([width, height]: [u32; 2]) -> usize {
    (width as usize).saturating_mul(height as usize)
}

/// A value for each pixel, or for each block of them.
pub(crate) fn collect<T>(values: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut pixels = Vec::new();
    pixels.try_reserve_exact(values.len()).map_err(|_| no_room::<T>(values.len()))?;
    pixels.extend(values);
    Ok(pixels)
}

/// Fresh zeroed pages cost nothing until the threads that draw them touch them.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>> {
    bytemuck::allocation::try_zeroed_vec(count).map_err(|()| no_room::<T>(count))
}

fn no_room<T>(count: usize) -> Error {
    let mebibytes = count.saturating_mul(size_of::<T>()) >> 20;
    Error::new(
        ErrorKind::Limit,
        format!("there is not enough memory for {mebibytes} MiB of pixels"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_than_the_system_has_is_an_error() {
        let count = usize::MAX / 16;
        assert_eq!(zeroed::<[u8; 4]>(count).unwrap_err().kind(), ErrorKind::Limit);
        let values = std::iter::repeat_n([1_u8; 4], count);
        assert_eq!(collect(values).unwrap_err().kind(), ErrorKind::Limit);
    }
}
