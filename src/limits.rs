//! The limits on input, all well above real use. Past one comes a quick, clear refusal.

/// The size of a claim file or a table file, and of each part of a workbook once it is unpacked.
pub(crate) const MAX_FILE_BYTES: u64 = 64 << 20;

/// The cells of one table.
pub(crate) const MAX_CELLS: usize = 2_000_000;

/// The digits that may be asked for.
pub(crate) const MAX_DIGITS: u32 = 10_000;
