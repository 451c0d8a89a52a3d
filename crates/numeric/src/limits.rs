//! The limits on input, all well above real use. Past one comes a quick, clear refusal.

/// The size of a claim file or a table file.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// The size of a workbook once it is unpacked.
pub const MAX_UNPACKED_BYTES: u64 = 128 << 20;

/// The cells of one table.
pub const MAX_CELLS: usize = 2_000_000;

/// The digits that may be asked for.
pub const MAX_DIGITS: u32 = 10_000;

/// The stack of every thread that reads or evaluates expressions. [`MAX_TREE_DEPTH`] rests on it.
pub const STACK_BYTES: usize = 64 << 20;

/// The text of one expression.
pub const MAX_EXPRESSION_BYTES: usize = 500_000;

/// Brackets, arguments, signs and powers inside one another.
pub const MAX_NESTING: usize = 100;

/// The levels of a tree, also with its definitions written out. A flat sum takes one for each term.
pub const MAX_TREE_DEPTH: usize = 5_000;

/// The parts of an expression with its definitions written out.
pub const MAX_TERM_SIZE: usize = 500_000;

/// The power of ten in a number such as `1e-300`.
pub const MAX_DECIMAL_EXPONENT: u32 = 10_000;

/// The entries of a list parameter with a range, and the order of a generator with one.
pub const MAX_PARAMETER_LENGTH: usize = 200;

/// The threads of one run.
pub const MAX_JOBS: u16 = 1024;

/// The rows, and the columns, of a matrix.
pub const MAX_MATRIX_ORDER: usize = 200;

/// The entries of a list, those of lists inside it included.
pub const MAX_LIST_ENTRIES: usize = 100_000;

/// The terms of one sum or product.
pub const MAX_SUM_TERMS: u64 = 1_000_000;

/// The operations on numbers in one evaluation, nested sums and integrals included.
pub const MAX_WORK: u64 = 50_000_000;

/// How many times longer a formula may grow when its LaTeX macros are expanded.
pub const MAX_MACRO_GROWTH: usize = 1_000;

/// The parts of expressions that may be searched or copied while one LaTeX formula is read.
pub const MAX_READING_WORK: usize = 4 * MAX_TERM_SIZE;
