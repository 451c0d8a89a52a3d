//! Checks a program's CSV output with the claim file beside this one. Run it with `cargo run --example csv_gate`.

fn main() -> Result<(), ruincheck::Error> {
    let report = ruincheck::check(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/csv_gate"))?;
    assert!(report.is_ok(), "{report}");
    print!("{report}");
    Ok(())
}

#[test]
fn the_output_passes_the_gate() -> Result<(), ruincheck::Error> {
    main()
}
