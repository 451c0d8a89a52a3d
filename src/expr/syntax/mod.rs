//! The plain syntax: its parser and its printer.
