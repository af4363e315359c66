//! Accessors: typed arrays laid over buffer views, perhaps interleaved, quantized or sparse.

use super::file::File;
use super::json::{Accessor, AccessorType, Listed, Root, Sparse, SparseArray, Whole};
use crate::error::{Error, Result};
use crate::limits;

/// How a number is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl ComponentType {
    pub fn from_code(code: Whole) -> Result<Self> {
        Ok(match code.0 {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(Error::invalid(format!("{code} is not a component type"))),
        })
    }

    fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// What a stored number stands for in a normalized accessor.
    pub fn normalize(self, stored: f32) -> f32 {
        let one = match self {
            Self::I8 => 127.0,
            Self::U8 => 255.0,
            Self::I16 => 32767.0,
            Self::U16 => 65535.0,
            Self::U32 | Self::F32 => return stored,
        };
        (stored / one).max(-1.0)
    }
}

/// What an accessor's numbers are read as: `f32` for quantities, and `u32` for indices.
pub trait ElementValue: Copy + Default {
    fn accepts(component: ComponentType) -> bool;
    fn from_integer(stored: i64) -> Self;
    fn from_float(stored: f32) -> Self;
    fn normalize(self, component: ComponentType) -> Self;
}

impl ElementValue for f32 {
    fn accepts(_: ComponentType) -> bool {
        true
    }

    fn from_integer(stored: i64) -> Self {
        stored as f32
    }

    fn from_float(stored: f32) -> Self {
        stored
    }

    fn normalize(self, component: ComponentType) -> Self {
        component.normalize(self)
    }
}

impl ElementValue for u32 {
    fn accepts(component: ComponentType) -> bool {
        !matches!(component, ComponentType::I8 | ComponentType::I16)
    }

    fn from_integer(stored: i64) -> Self {
        stored as u32
    }

    /// Old exporters wrote joints as floats. A float that is no index is put out of range.
    fn from_float(stored: f32) -> Self {
        if stored >= 0.0 && stored.fract() == 0.0 { stored as u32 } else { u32::MAX }
    }

    fn normalize(self, _: ComponentType) -> Self {
        self
    }
}

/// Where the elements of an array lie in a buffer view that is known to be long enough.
struct ElementLayout {
    view: Whole,
    offset: usize,
    stride: usize,
    component: ComponentType,
    width: usize,
    count: usize,
}

impl ElementLayout {
    fn new(
        json: &Root,
        (view, Whole(offset)): (Whole, Whole),
        component: ComponentType,
        width: usize,
        Whole(count): Whole,
    ) -> Result<Self> {
        let (declared, size) = (json.buffer_views.get(view)?, component.bytes() * width);
        let stride = if declared.byte_stride.0 == 0 { size } else { declared.byte_stride.0 };
        if stride < size {
            let message = format!("elements of {size} bytes cannot be {stride} bytes apart");
            return Err(Error::invalid(message));
        }
        let last = count.saturating_sub(1).saturating_mul(stride).saturating_add(offset);
        if last.saturating_add(size) > declared.byte_length.0 && count > 0 {
            return Err(Error::invalid(format!(
                "{count} elements of {size} bytes, from byte {offset} on, do not fit in the {} \
                 bytes of bufferViews[{view}]",
                declared.byte_length
            )));
        }
        Ok(Self { view, offset, stride, component, width, count })
    }

    /// The layout of an accessor's elements before sparse replacement, or `None` if they are zeros.
    fn of_base(json: &Root, accessor: &Accessor) -> Result<Option<Self>> {
        let Some(view) = accessor.buffer_view else { return Ok(None) };
        let (component, width) =
            (ComponentType::from_code(accessor.component_type)?, accessor.shape.components());
        Self::new(json, (view, accessor.byte_offset), component, width, accessor.count).map(Some)
    }

    fn read<T: ElementValue, const N: usize>(
        &self,
        file: &File,
        chosen: Option<&[u32]>,
        blank: [T; N],
    ) -> Result<Vec<[T; N]>> {
        let bytes = file.view(self.view)?.get(self.offset..).unwrap_or_default();
        // Each component type gets its own loop, so that the type is not tested for each element.
        macro_rules! gather {
            ($stored:ty, $convert:ident) => {
                self.gather(bytes, chosen, blank, |raw| {
                    T::$convert(<$stored>::from_le_bytes(raw).into())
                })
            };
        }
        Ok(match self.component {
            ComponentType::I8 => gather!(i8, from_integer),
            ComponentType::U8 => gather!(u8, from_integer),
            ComponentType::I16 => gather!(i16, from_integer),
            ComponentType::U16 => gather!(u16, from_integer),
            ComponentType::U32 => gather!(u32, from_integer),
            ComponentType::F32 => gather!(f32, from_float),
        })
    }

    fn gather<T: Copy, const N: usize, const BYTES: usize>(
        &self,
        bytes: &[u8],
        chosen: Option<&[u32]>,
        blank: [T; N],
        convert: impl Fn([u8; BYTES]) -> T,
    ) -> Vec<[T; N]> {
        let element = |index: usize| {
            let stored = &bytes[index * self.stride..].as_chunks().0[..self.width];
            std::array::from_fn(|axis| stored.get(axis).map_or(blank[axis], |&raw| convert(raw)))
        };
        match chosen {
            Some(chosen) => chosen.iter().map(|&index| element(index as usize)).collect(),
            None => (0..self.count).map(element).collect(),
        }
    }
}

/// The number of elements in an accessor, once its buffer view is seen to have room for them.
pub fn count(json: &Root, index: Whole) -> Result<usize> {
    json.accessors
        .read(index, |accessor| ElementLayout::of_base(json, accessor).map(|_| accessor.count.0))
}

impl File<'_> {
    /// All the elements of an accessor that has `N` components.
    pub fn elements<T: ElementValue, const N: usize>(&self, index: Whole) -> Result<Vec<[T; N]>> {
        self.chosen_elements(index, None, None)
    }

    /// All the elements of an accessor in which one bad number would spoil a whole object.
    pub fn finite_elements<const N: usize>(&self, index: Whole) -> Result<Vec<[f32; N]>> {
        let elements = self.elements::<f32, N>(index)?;
        if elements.as_flattened().iter().all(|number| number.is_finite()) {
            return Ok(elements);
        }
        Err(Error::invalid("a number is not finite").at(Accessor::place(index)))
    }

    /// The elements of an accessor, or those at the indices `chosen`, which are sorted and in range.
    ///
    /// If `last` is given, the accessor may lack the last component, which then has that value.
    pub fn chosen_elements<T: ElementValue, const N: usize>(
        &self,
        index: Whole,
        chosen: Option<&[u32]>,
        last: Option<T>,
    ) -> Result<Vec<[T; N]>> {
        self.json.accessors.read(index, |accessor| {
            let component = ComponentType::from_code(accessor.component_type)?;
            if !T::accepts(component) {
                return Err(Error::invalid("indices cannot be of a signed type"));
            }
            let blank = blank(accessor.shape, last)?;
            let mut elements = match ElementLayout::of_base(self.json, accessor)? {
                Some(layout) => layout.read(self, chosen, blank)?,
                None => {
                    limits::GLTF_ZEROS.check(accessor.count.0 as u64)?;
                    vec![blank; chosen.map_or(accessor.count.0, <[u32]>::len)]
                }
            };
            if let Some(sparse) = &accessor.sparse {
                for (index, value) in self.replacements(accessor, sparse, blank)? {
                    let slot = chosen.map_or(Ok(index as usize), |all| all.binary_search(&index));
                    slot.into_iter().for_each(|slot| elements[slot] = value);
                }
            }
            if accessor.normalized {
                normalize(&mut elements, accessor.shape, component);
            }
            Ok(elements)
        })
    }

    fn replacements<T: ElementValue, const N: usize>(
        &self,
        accessor: &Accessor,
        Sparse { count, indices, values }: &Sparse,
        blank: [T; N],
    ) -> Result<impl Iterator<Item = (u32, [T; N])>> {
        let layout = |array: &SparseArray, code, width| {
            let start = (array.buffer_view, array.byte_offset);
            ElementLayout::new(self.json, start, ComponentType::from_code(code)?, width, *count)
        };
        let indices = layout(indices, indices.component_type, 1)?.read(self, None, [0_u32])?;
        let indices = indices.into_flattened();
        if let Some(index) = indices.iter().find(|&&index| index as usize >= accessor.count.0) {
            let count = accessor.count;
            let message =
                format!("sparse index {index} is out of range: there are {count} elements");
            return Err(Error::invalid(message));
        }
        let values = layout(values, accessor.component_type, accessor.shape.components())?;
        Ok(indices.into_iter().zip(values.read(self, None, blank)?))
    }
}

/// An element before anything is read into it, or an error if `shape` cannot fill it.
pub fn blank<T: ElementValue, const N: usize>(
    shape: AccessorType,
    last: Option<T>,
) -> Result<[T; N]> {
    let mut blank = [T::default(); N];
    match last {
        _ if shape.components() == N && shape != AccessorType::Mat2 => {}
        Some(last) if shape.components() == N - 1 => blank[N - 1] = last,
        _ => {
            let message = format!("a {} is used where {N} components are needed", shape.name());
            return Err(Error::invalid(message));
        }
    }
    Ok(blank)
}

/// Scales the components that were stored, to lie between -1 or 0 and 1.
pub fn normalize<T: ElementValue, const N: usize>(
    elements: &mut [[T; N]],
    shape: AccessorType,
    component: ComponentType,
) {
    for element in elements {
        for number in element.iter_mut().take(shape.components()) {
            *number = number.normalize(component);
        }
    }
}
