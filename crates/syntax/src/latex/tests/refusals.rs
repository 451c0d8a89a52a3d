use super::manuscript;
use crate::scope::fixture::assert_refused;

#[test]
fn what_has_two_readings() {
    assert_refused(
        &manuscript(),
        &[
            ("$a/bc$", "bc", "two ways"),
            (r"$\sin x y$", "y", "argument may"),
            (r"$\cos (n - 1)x$", "x", "argument may"),
            (r"$\boxed{a + b} c$", r"\boxed{a + b}", "do not show"),
            (
                r"$\sum_{k=0}^n \begin{pmatrix} n \\ k \end{pmatrix}$",
                r"\begin{pmatrix} n \\ k \end{pmatrix}",
                "binomial",
            ),
            (r"$\ln x / 2$", "/", "argument may"),
            (r"$\log(1 + x)^2$", "^2", "logarithm"),
            ("$x^12$", "^1", "one character"),
            ("$x^-1$", "^-", "one character"),
            ("$e^(x)$", "^(", "one character"),
            (r"$2\frac{1}{2}$", "2", "mixed number"),
            ("$1e-5$", "1", "exponent"),
            ("$1{,}234$", "{,}", "thousands"),
            (r"$\max(1,000, x)$", "000", "thousands"),
            ("${a + b} c$", "{a + b}", "do not show"),
            ("${ab}^2$", "{ab}", "do not show"),
            (r"$\prod_{k=1}^n q_k L$", "L", "inside the product or after it"),
            (r"$\sum_{x=1}^n x + x^2$", "x^2", "may or may not belong"),
            (r"$\frac{d}{dx} (x + 1) x^2$", "x^2", "take in this factor"),
            (r"$u - t \wedge s$", r"\wedge", "how far"),
            (r"$x > 0 \wedge y > 0$", r"\wedge", "two relations"),
            ("$f^{-1}(x)$", "f^{-1}(x)", "inverse function"),
            ("$g'(x, y)$", "g'(x, y)", "any argument"),
            ("$h_x(n)$", "x", "first argument"),
            ("$x^{(n)}$", "(n)", "label"),
            ("$2 2$", "2", "one number or two"),
            ("$A'$", "A'", "may transpose"),
            (r"$q \pi^T$", r"q \pi^T", "outer product"),
            (r"$q \pi A$", r"q \pi", "outer product"),
            (r"$A q \pi$", r"q \pi", "outer product"),
            (r"$\mathbb{E}(X - a)^2$", "^2", "before the mean"),
            (r"$\mathbb{E}(X - a)_+^2$", "^2", "before the mean"),
            ("$u - [u]$", "[u]", "whole or the fractional"),
            (r"$\lambda(t)$", "(t)", "argument or a factor"),
            (r"$a = b \, (3)$", "(3)", "argument or a factor"),
            ("$q[n]$", "[n]", "index or a factor"),
            ("$|A|$", "|A|", "determinant"),
            (r"$\mathbf{t} + t$", "t", "two fonts"),
            (r"$\max_{1 \le k \le n} k$", r"1 \le k \le n", "integers or the reals"),
            ("$n != 2$", "!", "not equal"),
            (r"$\begin{aligned} a &= b - \\ & - c \end{aligned}$", "-", "repeat"),
        ],
    );
}

#[test]
fn what_has_none() {
    assert_refused(
        &manuscript(),
        &[
            (r"$\begin{aligned} a &= b \\ -x &= y \end{aligned}$", "-", "second formula"),
            (r"$1 + \dots + n$", r"\dots", "dots"),
            (r"$a \pm b$", r"\pm", "two formulas"),
            (r"$a \sim b$", r"\sim", r"\lim"),
            (r"$a \stackrel{d}{=} b$", r"\stackrel", "meaning"),
            ("$5% + 1$", "%", "per cent"),
            (r"$\lamda$", r"\lamda", r"did you mean `\lambda`"),
            (r"$\gamma(x)$", r"\gamma", "unknown name"),
            (r"$2\varphi$", r"\varphi", "unknown name"),
            ("$x_{n+1}$", "x_{n+1}", "not a list"),
            ("$x^a^b$", "^b", "second script"),
            (r"$\int_0^1 x$", r"\int_0^1", "no differential"),
            (r"$\int_0^1 x \mathrm{d4}$", r"\int_0^1", "no differential"),
            (r"$\int x dx$", r"\int", "both limits"),
            (r"$\int_0^1 x dF(x)$", "dF(x)", "expectation"),
            (r"$\int_0^1 x df(x)$", "df(x)", "differential of a variable"),
            (r"$\operatorname{diag}(A)$", r"\operatorname{diag}(A)", "only of a list"),
            ("$x + O(x^2)$", "O", "order of magnitude"),
            (r"$\sum_k k$", r"\sum_k", "range"),
            (r"$\frac{d^2}{dx} x$", r"\frac{d^2}{dx}", "orders"),
            (r"$\mathbb{E}[XZ]$", r"\mathbb{E}[XZ]", "joint law"),
            (r"$\Pr(x > 1)$", r"\Pr(x > 1)", "declared as a law"),
            ("$2I$", "I", "order"),
            (r"$\begin{pmatrix} 1 & 2 \\ 3 \end{pmatrix}$", "3", "not as long"),
            ("$(a]$", "(a]", "do not match"),
            (r"$\frac{a}{b$", "{", "never closed"),
            (r"$\def\a{\a\a} \a$", r"\a", "without end"),
        ],
    );
}

#[test]
fn commands_that_double_quotes_have_mangled() {
    assert_refused(
        &manuscript(),
        &[
            ("$\u{8}eta$", "\u{8}", "single quotes"),
            ("$\u{c}rac12$", "\u{c}", "single quotes"),
            ("$a \times b$", "\t", "single quotes"),
        ],
    );
}
