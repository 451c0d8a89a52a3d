use super::*;

/// The message with its help, and the text that it points at.
fn refusal(error: InputError) -> (String, String) {
    let InputError::At(document, problem) = error else { panic!("no place in {error:?}") };
    (
        format!("{} {}", problem.message, problem.help.unwrap_or_default()),
        document.text[problem.span.start..problem.span.end].into(),
    )
}

#[test]
fn wrong_input_names_its_place_and_its_cause() {
    for (keys, cause, place) in [
        ("stats = 'x == x'", "did you mean `states`", "stats"),
        ("states = 'x == z'", "unknown name", "z"),
        ("states = \"\"\"\nx \\\n   == \\u0031 + zeta\"\"\"", "unknown name", "zeta"),
        ("states = 'x + 1'", "not a relation", "x + 1"),
        ("states = 'x ~= 1'", "needs a tolerance", "'x ~= 1'"),
        ("states = 'x == 1'\nwithin = '1%'", "applies to `~=`", "'1%'"),
        ("states = 'x == x'\nexpect = 'refutd'", "did you mean `refuted`", "'refutd'"),
        ("states = 'x == x'\nprinted = '1'", "not both", "'1'"),
        ("steps = ['x']", "two steps", "['x']"),
        ("steps = ['<= x', 'x']", "none before it", "<= x"),
        ("steps = ['x + 1 == 1 + x', 'x == x']", "a new equation", "x == x"),
        (
            "states = '[[1], [2, 3], [4]] == [[1, 2], [3], [4]]'",
            "differ in length",
            "[[1], [2, 3], [4]] == [[1, 2], [3], [4]]",
        ),
        ("of = 'x'\nprinted = '1'", "`x` has a range", "x"),
        ("states = \"$\\beta = 1$\"", "single quotes", "\\beta"),
        ("states = \"$x = \\theta$\"", "single quotes", "\\theta"),
        ("params = { z = { from = 2, to = 1 } }\nstates = 'z == z'", "empty", "{ from = 2, to = 1 }"),
        ("params = { z = { form = 0, to = 1 } }\nstates = 'z == z'", "did you mean `from`", "form"),
        ("params = { p = 'q', q = 'p' }\nstates = 'p == 1'", "circular: p → q → p", "'q'"),
        ("states = 'mean(Hyperexponential([0.5, 0.6], [1, 2])) > x'", "sum", "Hyperexponential([0.5, 0.6], [1, 2])"),
        ("states = '[1, 2] == [1, 2, 3]'", "differ in size", "[1, 2] == [1, 2, 3]"),
        ("states = 'x == x'\n[[claim]]\nid = 'claim'\nstates = 'x == x'", "already used on line 9", "'claim'"),
    ] {
        let (message, pointed) = refusal(attempt(keys).err().unwrap_or_else(|| panic!("{keys} was accepted")));
        assert!(message.contains(cause) && pointed == place, "{keys}\n{message}\n{pointed}");
    }
}

#[test]
fn an_invalid_escape_gets_the_advice_on_quotes() {
    assert!(refusal(attempt("states = \"$\\alpha = 1$\"").unwrap_err()).0.contains("single quotes"));
}

#[test]
fn a_newer_format_is_refused_before_its_keys_are() {
    assert!(refusal(suite("format = 2\nnovelty = 1").err().unwrap()).0.contains("format 2"));
}

#[test]
fn a_misspelt_header_is_an_error_and_not_a_refutation() {
    let keys = "params = { rate = 1 }\nof = '1/rate'\ntable = '''\nrat, printed\n1, 1.0\n2, 0.5'''";
    assert!(refusal(attempt(keys).unwrap_err()).0.contains("did you mean `rate`"));
}

#[test]
fn a_header_that_may_scale_its_column_is_no_label() {
    for header in ["r (%)", "r %", "r in percent", "100r", "r/1000"] {
        let keys = format!("params = {{ r = 0.01 }}\nof = 'r*u'\ntable = \"u, {header}, printed\\n1, 2, 0.02\"");
        assert!(refusal(attempt(&keys).unwrap_err()).0.contains("may scale"), "{header}");
    }
    let labelled = "params = { r = 0.01 }\nof = 'r*u'\ntable = \"u, error of r, printed\\n1, 2, 0.01\"";
    assert_verdict(labelled, Verdict::Confirmed);
}

#[test]
fn a_latex_definition_needs_a_reading_only_where_it_is_used_and_in_one_claim_at_least() {
    let head = "format = 1\ndefine = { second = '$v_{1+1}$' }\n[[claim]]\nid = 'bare'\nstates = '1 == 1'\n";
    let with_list = "[[claim]]\nid = 'list'\nparams = { v = [4, 7] }\nstates = 'second == 7'\n";
    assert!(first_finding(&Run::new(&suite(&format!("{head}{with_list}")).unwrap(), Settings::default())).is_ok());
    for text in [head.to_owned(), head.replace("1 == 1", "second == 1") + with_list] {
        let outcome = suite(&text).and_then(|suite| first_finding(&Run::new(&suite, Settings::default())));
        assert!(refusal(outcome.unwrap_err()).0.contains("`v` is not a list"), "{text}");
    }
}

#[test]
fn a_number_that_is_put_for_a_variable_takes_its_unit() {
    let keys = "params = { mu = { from = 1, to = 2, unit = '1/year' } }\nstates = 'at(exp(-mu*t), t, 2) < 1'";
    assert_eq!(finding(keys).unit_mismatches, []);
}

#[test]
fn a_toml_number_is_the_decimal_as_typed() {
    assert_verdict(
        "params = { p = 0.1, q = 0.30000000000000000000001 }\nstates = '3*p + 1e-23 == q'",
        Verdict::Confirmed,
    );
}
