//! Where a reader's bytes come from.

pub(super) mod lookup;
pub(super) mod opened;
pub(super) mod text;
