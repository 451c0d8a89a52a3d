use super::{assert_read, manuscript};
use crate::scope::Shape;
use crate::scope::fixture::{assert_refused, complaint, plain, scope, text, try_scope};
use crate::{Expr, Relation, Scope, SourceText};

#[test]
fn a_group_acts_as_if_bracketed() {
    let scope = manuscript();
    assert_eq!(scope.parse(&text("2 * $a + b$^2 == $$c$$")).unwrap(), plain("2*(a + b)^2 == c"));
    assert_eq!(scope.parse(&text("$a = b$ and x > 0")).unwrap(), plain("a == b and x > 0"));
    assert_eq!(scope.parse(&text("$a % a remark\n + b$")).unwrap(), plain("a + b"));
}

#[test]
fn an_aligned_chain_is_a_derivation() {
    let steps = manuscript().parse_steps(&text(r"$\begin{aligned} &\le a \\ &= b \\ &< c. \end{aligned}$")).unwrap().0;
    let steps: Vec<_> = steps.iter().map(|step| (step.relation.unwrap(), step.expr.to_string())).collect();
    assert_eq!(steps, [(Relation::AtMost, "a".into()), (Relation::Equal, "b".into()), (Relation::Less, "c".into())]);
}

#[test]
fn spans_cover_what_was_written() {
    fn places<'a>(expr: &Expr, source: &'a str) -> Vec<&'a str> {
        let inner = expr.children().into_iter().flat_map(|child| places(child, source));
        [&source[expr.span.start - 7..expr.span.end - 7]].into_iter().chain(inner).collect()
    }
    let source = r"$\frac{\tilde{\lambda}}{2} \left( x_0 + e^{u} \right)$";
    let found = places(&manuscript().parse(&SourceText::at(source, 7)).unwrap(), source);
    let bracket = r"\left( x_0 + e^{u} \right)";
    assert_eq!(found, [source, r"\frac{\tilde{\lambda}}{2}", r"\tilde{\lambda}", "2", bracket, "x_0", "e^{u}", "u"]);
}

#[test]
fn macros_are_expanded() {
    let macros = r"
        \usepackage[sumlimits]{amsmath} % for align
        \newcommand{\lt}{\tilde{\lambda}}
        \newcommand*\pow[2][2]{\left(#2\right)^{#1}}
        \def\dd#1{\,\mathrm{d}#1}
        \let\eps=\varepsilon
        \providecommand{\exp}{wrong}
        \DeclareMathOperator{\erfc}{erfc}
        \DeclarePairedDelimiter{\abs}{\lvert}{\rvert}";
    let scope = try_scope("x lambda_tilde epsilon", &[("y", r"$\lt$")], macros).unwrap();
    assert_read(
        &scope,
        &[
            (r"\pow{x + \lt} \pow[3]{\eps}", "(x + lambda_tilde)^2*epsilon^3"),
            (r"\int_0^1 \erfc(z) \dd z + \exp(\abs*{y})", "integral(erfc(z), z, 0, 1) + exp(abs(y))"),
        ],
    );
    assert!(try_scope("", &[], r"\input{more}").unwrap_err().message.contains("not the definition"));
}

#[test]
fn ranks_follow_definitions_in_any_order() {
    let definitions = [
        ("first", "$P_{1,2}$"),
        ("P", "$e^{Q}$"),
        ("Q", "$2A$"),
        ("tail(x)", "$v^T e^{Qx} v$"),
        (r"$\hat{m}_Y(s)$", "$s_1$"),
    ];
    let scope = scope("A[][] v[]", &definitions);
    let used = scope.definitions_used(&plain("first + tail(1) + m_hat_Y(v)"));
    let bodies: Vec<_> = used.iter().map(|definition| definition.body.to_string()).collect();
    assert_eq!(bodies, ["P[1, 2]", "expm(Q)", "2 * A", "transpose(v) * expm(Q * x) * v", "s[1]"]);
    let like = Scope::new(&[("v".into(), Shape::Like(text("ones(3)")))], &[], &[]).unwrap();
    assert_read(&like, &[("v_2", "v[2]")]);
}

#[test]
fn declared_names_change_the_reading() {
    let scope = scope("e d x t t_bold Phi gamma I ab a b", &[("beta(x)", "x"), ("sum(x)", "x")]);
    assert_read(
        &scope,
        &[
            (r"e^x \Phi(-x) \gamma(-x) \beta(-x) I(-x)", "e^x*Phi*-x*gamma*-x*beta(-x)*I*-x"),
            (r"\mathbf{t} t", "t_bold*t"),
            (r"\int_0^d d x \, \mathrm{d}x", "integral(d*x, x, 0, d)"),
            (r"\sum_{k=1}^2 k", "sum(k, k, 1, 2)"),
        ],
    );
    assert_refused(
        &scope,
        &[("$ab$", "ab", "a name and a product"), (r"$\int_0^1 d x dx$", r"\int_0^1", "factor or a differential")],
    );
}

#[test]
fn an_escaped_line_end_is_told_from_a_real_one() {
    let escaped = SourceText { text: "$a \nu$".into(), anchors: vec![(0, 0), (4, 5)] };
    assert!(manuscript().parse(&escaped).unwrap_err().help.unwrap().contains("single quotes"));
    assert_eq!(manuscript().parse(&text("$a \nu$")).unwrap(), plain("a*u"));
}

#[test]
fn notation_that_copies_its_parts_cannot_run_away() {
    let doubled = (0..30).fold("x".to_owned(), |inner, _| format!(r"\sqrt[3]{{{inner}}}"));
    assert!(complaint(&manuscript(), &format!("${doubled}$")).1.contains("too large"));
}
