//! Any text is refused at a place, or read as a tree that prints and parses back.

use ruincheck_syntax::scope::fixture::{manuscript, text};
use ruincheck_syntax::{Expr, Scope};

use super::{assert_quotable, mutated, run};

const PLAIN: &[&str] = &[
    "a + b * c^-2 / (n - 1)! <= 5.25% < 1e-5 and not x != y or if(t ~= 1, [1, 2][1], A[1, 2])",
    "sum(x^k / k!, k, 0, inf) == integral(diff(f(z), z), z, 0, 1) * matrix(i + j, i, 2, j, n)",
    "mean(Erlang(shape=2, rate=λ)) ≥ 2 × 10⁻⁵ − x₀ + $\\frac{a}{b}$ + min(g(1, y=2), at(Y, X, 1))",
];

const PLAIN_PIECES: &str =
    "( ) [ ] , ^ ! - * / = == < . e 1 0 % $ $$ _ x f( not and or inf ² ⁻ ₁ λ \u{303} √ é \0 e9999";

const LATEX: &[&str] = &[
    r"f(u) = \frac{1}{\Gamma(\alpha + 1)} \int_0^{\frac{\lambda u}{c}} z^\alpha \exp(-z) \, \mathrm{d}z. \tag{4}",
    r"\sum_{k=0}^{n-1} \binom{n}{k} \prod_{\substack{j=1 \\ j \ne k}}^n \tilde{\mu}_j^2 + \sqrt[3]{|x|}",
    r"\pi^T \left[ (sI - \Lambda)^{-1} e^{A x} \right] \mathbf{1} A_{12} + \det \begin{pmatrix} a & b \\ c & 1 \end{pmatrix}",
    r"\begin{aligned} a &= \left( b \right. \\ &\left. + {c \over 2} \right) \\ &\le x \quad (2.1) \end{aligned}",
    r"\begin{cases} 1 & \text{if } x < 0, y \in [0, 1) \\ 1_{\{t > 0\}} & \text{otherwise} \end{cases}",
    r"\frac{d^2}{dx^2} f'(2x) \Big|_{x=0} + [z^2]_0^1 + \int_0^1 dz \int_1^2 \frac{dv}{v} + \partial_x h_n(x)",
    r"\lim_{z \to 0^+} \sup_{v \in [0, L]} \log_2 v + \mathbb{E}[Y \mid X > 1] \Pr(X > b_-) + (t \wedge 1\,000)^+",
    r"\newcommand{\p}[2][1]{#1^{#2}} \def\q#1{\p{#1}} \q x + \mathcal{L}^{-1}(f)(t) B_x(a, b) I_1(x) \Phi^{-1}(5\%)",
];

const LATEX_PIECES: &str = r"{ } {} () ( ) [ ] \{ \} ^ _ ' ! | & \\ , . / - + = < # % $ d x e I 1 2 T ² ₁ λ \ \, \quad \left \right \left. \right. \right| \frac \sqrt \int \sum \over \text \text{ \mathbf \hat \sin \inf \infty \in \to \mid \begin{cases} \end{cases} \begin{pmatrix} \end{pmatrix} \begin{array} \underbrace \stackrel \def \let \not \rm \lfloor \rfloor \partial \forall \sim \dots \ge ; F X \mathbb{E}";

fn assert_spans(source: &str, expr: &Expr) {
    assert_quotable(source, expr.span);
    expr.children().into_iter().for_each(|child| assert_spans(source, child));
}

fn check(scope: &Scope, source: &str) {
    let (steps, conditions) = match scope.parse_steps(&text(source)) {
        Ok(line) => line,
        Err(problem) => return assert_quotable(source, problem.span),
    };
    for expr in steps.into_iter().map(|step| step.expr).chain(conditions) {
        assert_spans(source, &expr);
        drop(scope.resolve(&expr));
        match scope.parse(&text(&expr.to_string())) {
            Ok(again) => assert!(again == expr, "{expr} became {again}"),
            // The printed form of LaTeX may need more brackets than the plain syntax allows.
            Err(problem) => assert!(source.contains('$') && problem.message.contains("nested"), "{expr}: {problem:?}"),
        }
    }
}

fn pieces(list: &str) -> Vec<&str> {
    list.split(' ').chain([" ", "\n"]).collect()
}

#[test]
fn the_samples_are_valid() {
    let latex = LATEX.iter().map(|sample| format!("${sample}$"));
    for sample in PLAIN.iter().map(|&sample| sample.to_owned()).chain(latex) {
        manuscript().parse(&text(&sample)).unwrap_or_else(|problem| panic!("{sample}: {problem:?}"));
    }
}

#[test]
fn plain_syntax() {
    let scope = manuscript();
    run(|stream| mutated(stream, PLAIN, &pieces(PLAIN_PIECES)), move |source| check(&scope, source));
}

#[test]
fn latex() {
    let scope = manuscript();
    run(|stream| format!("${}$", mutated(stream, LATEX, &pieces(LATEX_PIECES))), move |source| check(&scope, source));
}
