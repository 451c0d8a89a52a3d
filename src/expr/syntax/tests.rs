//! Tests of the plain syntax.
