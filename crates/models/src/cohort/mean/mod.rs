//! The expected cash, in all and by a time. Each disaster leaves a share ν = E e^(−X) on average.

pub(super) mod by_time;
pub(super) mod ever;
