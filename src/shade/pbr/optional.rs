//! Working memory for a layer that few materials have.

/// A layer that is allocated when a span first needs it, so that other scenes never pay for it.
#[derive(Default)]
pub struct Optional<T> {
    layer: Option<Box<T>>,
    is_used: bool,
}

impl<T: Default> Optional<T> {
    /// Starts a span, and gives the layer if the span uses it.
    pub fn start(&mut self, is_used: bool) -> Option<&mut T> {
        self.is_used = is_used;
        is_used.then(|| &mut **self.layer.get_or_insert_default())
    }

    /// The layer, if the span uses it.
    pub fn used(&mut self) -> Option<&mut T> {
        self.layer.as_deref_mut().filter(|_| self.is_used)
    }
}
