use super::{assert_read, manuscript};

#[test]
fn fractions_roots_and_products() {
    assert_read(
        &manuscript(),
        &[
            (r"\frac12 + \dfrac{a}{b} - \tfrac a{b+c} + \cfrac{1}{x}", "1/2 + a/b - a/(b+c) + 1/x"),
            (r"{a + b \over c} + {n \choose 2} \binom n3", "(a+b)/c + binomial(n, 2)*binomial(n, 3)"),
            (r"ab/c \cdot x \times y \div 2", "a*b/c*x*y/2"),
            (r"\sqrt2 \sqrt{x} \sqrt[4]{y}", "sqrt(2)*sqrt(x)*y^(1/4)"),
            (r"-2x^2y (n-1)! n!^2", "-2*x^2*y*(n-1)!*n!^2"),
            (r"1\,000.5 + 5\% + 2.3 \times 10^{-5}", "1000.5 + 0.05 + 2.3*10^-5"),
            (r"e^{-\lambda u} + e + \mathrm{e}^x + e^\frac12", "exp(-lambda*u) + exp(1) + exp(x) + exp(1/2)"),
            (r"λ x² − x₀ ≤ 2·a", "lambda*x^2 - x_0 <= 2*a"),
            (r"t \wedge \frac{u}{c} < (a \vee 0)", "min(t, u/c) < max(a, 0)"),
            (r"(x - u)^+ + (x)_+", "max(x - u, 0) + max(x, 0)"),
            (r"a \approx b \ne c \geqslant x := y", "a ~= b != c >= x == y"),
        ],
    );
}

#[test]
fn brackets() {
    assert_read(
        &manuscript(),
        &[
            (r"\left\{ a + \Bigl[ b \bigl( c + 1 \bigr) \Bigr] \right\} x", "(a + b*(c + 1))*x"),
            (r"|x - |y|| + \left| a \right| \lvert b \rvert", "abs(x - abs(y)) + abs(a)*abs(b)"),
            (r"\lfloor x \rfloor + \left\lceil y \right\rceil", "floor(x) + -floor(-y)"),
            (r"{a b} c + {x + y} + {\lambda}^2", "a*b*c + (x + y) + lambda^2"),
            (r"\underbrace{(a + b)}_{\text{the sum}} c", "(a + b)*c"),
        ],
    );
}

#[test]
fn names() {
    assert_read(
        &manuscript(),
        &[
            (r"\tilde{\lambda} \widetilde\lambda x_0 x_{0}", "lambda_tilde*lambda_tilde*x_0*x_0"),
            (r"b_- + b^*_+ + W_{\min} + W_\text{min} + D'", "b_minus + b_star_plus + W_min + W_min + D_prime"),
            (r"\varepsilon \mathit{rate} + 2 size", "epsilon*rate + 2*size"),
            (
                r"\tilde{\mu}_{n-1} + q_{2n} + A_{nn} + A_{12} + A_{n,n+1}",
                "mu_tilde[n-1] + q[2*n] + A[n,n] + A[1,2] + A[n,n+1]",
            ),
            (r"at(u + 1)", "a*t*(u + 1)"),
            (r"\lambda(u + 1) + c[u + 1]", "lambda*(u + 1) + c*(u + 1)"),
        ],
    );
}

#[test]
fn functions() {
    assert_read(
        &manuscript(),
        &[
            (r"f(x) g(x; y) f\left[ 2 \right]^2 f^2(x)", "f(x)*g(x, y)*f(2)^2*f(x)^2"),
            (r"\psi_1(u) \psi^\infty(u) \hat{f}_W(cs)", "psi_1(u)*psi_inf(u)*f_hat_W(c*s)"),
            (r"h_n(x) + w_{n-1} (L - x)", "h(n, x) + w(n - 1)*(L - x)"),
            (r"\exp\{-x\} \ln x \cdot \sin^2 x \cos \frac{x}{2}", "exp(-x)*log(x)*sin(x)^2*cos(x/2)"),
            (r"\log_2 x + \coth(x) + \exp{(x)}", "log(x)/log(2) + 1/tanh(x) + exp(x)"),
            (r"\Gamma(\alpha + 1) + \Gamma(a, x)", "gamma(alpha + 1) + gamma_upper(a, x)"),
            (
                r"B(a, b) + B_x(a, b) + I_x(a, b) + I_1(x)",
                "beta(a,b) + beta_lower(a,b,x) + beta_i(a,b,x) + bessel_i(1,x)",
            ),
            (r"\Phi(x) + \Phi^{-1}(x) + \min\{a, b\}", "normal_cdf(x) + normal_quantile(x) + min(a, b)"),
            (r"\operatorname{erfc}(x) + \mathrm{gamma\_p}(a, x) + exp(x)", "erfc(x) + gamma_p(a, x) + exp(x)"),
            (r"\mathcal{L}^{-1}(f)(t)", "inverse_laplace(f(s_), s_, t)"),
        ],
    );
}

#[test]
fn sums_products_and_limits() {
    assert_read(
        &manuscript(),
        &[
            (r"a \sum_{k=0}^{n-1} \frac{x^k}{k!} b + c", "a*sum(x^k/k!*b, k, 0, n - 1) + c"),
            (r"\sum\limits_{k \ge 1} x^k - \sum_{0 \le k < n} k", "sum(x^k, k, 1, inf) - sum(k, k, 0, n - 1)"),
            (r"\sum_{k=1}^n \prod_{j=1}^k 2 q_j", "sum(prod(2*q[j], j, 1, k), k, 1, n)"),
            (r"\prod_{k=1}^n q_k \prod_{k=1}^2 k", "prod(q[k], k, 1, n)*prod(k, k, 1, 2)"),
            (r"\prod_{\substack{j=1 \\ j \ne n}}^3 q_j", "prod(if(j != n, q[j], 1), j, 1, 3)"),
            (r"\lim_{z \to \infty} z f(z) + 1", "limit(z*f(z), z, inf) + 1"),
            (r"\lim_{z \to 0^+} f(z)", "limit(at(f(z), z, 0 + 1/h), h, inf)"),
            (r"\inf_{z \in [0, L)} f(z) + \sup_{z > 0} f(z)", "minimum(f(z), z, 0, L) + maximum(f(z), z, 0, inf)"),
        ],
    );
}

#[test]
fn integrals() {
    assert_read(
        &manuscript(),
        &[
            (r"\int_0^{+\infty} z + 1 \, \mathrm{d}z \cdot 2", "integral(z + 1, z, 0, inf)*2"),
            (
                r"\int_1^x \frac{dz}{z} + \int_0^1 \frac{z\,{\rm d}z}{2} e^z",
                "integral(1/z, z, 1, x) + integral(z/2*exp(z), z, 0, 1)",
            ),
            (r"\int_0^1 \int_0^z z v dv dz", "integral(integral(z*v, v, 0, z), z, 0, 1)"),
            (
                r"\int_0^1 dz \int_0^z dv \, v + \int_0^1 dz",
                "integral(integral(v, v, 0, z), z, 0, 1) + integral(1, z, 0, 1)",
            ),
            (r"\int_0^1 e^{\int_0^z v dv} d z", "integral(exp(integral(v, v, 0, z)), z, 0, 1)"),
            (r"\int_0^1 \frac{d}{d\theta} f(\theta) d\theta", "integral(diff(f(theta), theta), theta, 0, 1)"),
            (r"[z^2]_0^L", "at(z^2, z, L) - at(z^2, z, 0)"),
            (r"1 + z e^{z} \Big|_0^\infty", "1 + (limit(z*exp(z), z, inf) - at(z*exp(z), z, 0))"),
        ],
    );
}

#[test]
fn derivatives() {
    assert_read(
        &manuscript(),
        &[
            (r"\frac{d}{dx} x e^x + x", "diff(x*exp(x), x) + x"),
            (r"\frac{\mathrm{d}^2 f(x)}{\mathrm{d}x^2}", "diff(diff(f(x), x), x)"),
            (
                r"\frac{\partial^2}{\partial x \partial y} g(x, y) + \partial_x f(x)",
                "diff(diff(g(x, y), y), x) + diff(f(x), x)",
            ),
            (
                r"f'(u) + f^{(2)}(u) + f^{\prime}(2u)",
                "diff(f(u), u) + diff(diff(f(u), u), u) + at(diff(f(x_), x_), x_, 2*u)",
            ),
            (r"h_n'(n)", "at(diff(h(n, x_), x_), x_, n)"),
            (r"\left. \frac{d}{ds} f(s) \right|_{s=0}", "at(diff(f(s), s), s, 0)"),
        ],
    );
}

#[test]
fn matrices() {
    assert_read(
        &manuscript(),
        &[
            (r"\pi^T \exp(\Lambda x) \mathbf{1}", "transpose(pi)*expm(Lambda*x)*ones(length(Lambda))"),
            (r"\boldsymbol{\pi}^\top e^{\mathbf{A} T} q + x^T", "transpose(pi)*expm(A*T)*q + x^T"),
            (r"[zI + A]_0^L", "at(z*eye(length(A)) + A, z, L) - at(z*eye(length(A)) + A, z, 0)"),
            (r"(sI - A)^{-1} A^{-2} I_n", "inv(s*eye(length(A)) - A)*inv(A)^2*eye(n)"),
            (r"\pi \exp{A x} \mathbf{e}", "pi*expm(A*x)*ones(length(A))"),
            (r"e^{\pi^T A q} + \det A", "exp(transpose(pi)*A*q) + det(A)"),
            (r"\begin{pmatrix} 1 & 0 \end{pmatrix} \begin{bmatrix} a \\ b \end{bmatrix}", "[1, 0]*[a, b]"),
            (r"\left(\begin{array}{cc} -a & a \\[2pt] 0 & b \\ \end{array}\right)^T", "transpose([[-a, a], [0, b]])"),
            (r"\begin{vmatrix} a & b \\ c & x \end{vmatrix}", "det([[a, b], [c, x]])"),
        ],
    );
}

#[test]
fn cases_indicators_and_chances() {
    assert_read(
        &manuscript(),
        &[
            (r"\begin{cases} 1, & \text{if } x < 0, \\ x & \text{otherwise.} \end{cases}", "if(x < 0, 1, x)"),
            (
                r"\left\{\begin{array}{ll} 1 & \text{for $0 < x$}, y \in [0, 1) \end{array}\right.",
                "if(0 < x and 0 <= y < 1, 1, 0/0)",
            ),
            (r"\mathbb{1}_{\{x < u\}} x + I(x > 0)", "if(x < u, 1, 0)*x + if(x > 0, 1, 0)"),
            (r"E(X | X < L)", "expectation(if(X < L, X, 0), X, X) / expectation(if(X < L, 1, 0), X, X)"),
            (r"1_{[a, b)}(t)", "if(a <= t < b, 1, 0)"),
            (r"x > 0 \land y > 0", "x > 0 and y > 0"),
            (r"\Pr(X > x) + \mathbb{E}X + \operatorname{Var}(X)", "survival(X, x) + mean(X) + variance(X)"),
            (r"\mathbb{E}[e^{-sY}] + P(Y < x)", "expectation(exp(-s*Y), X, X) + expectation(if(Y < x, 1, 0), X, X)"),
        ],
    );
}

#[test]
fn displays() {
    assert_read(
        &manuscript(),
        &[
            (r"\begin{equation*} \displaystyle a = b \,. \label{eq:a_1} \tag{3} \end{equation*}", "a == b"),
            (r"(A.5) \quad \begin{aligned} & a \\ &= b \end{aligned}", "a == b"),
            (r"(4.3) \quad a = b, \quad (A.2)", "a == b"),
            (
                r"\begin{align} a &= b \nonumber \\ &\quad + c, \\ &\stackrel{(2)}{\le} x. \end{align}",
                "a == b + c <= x",
            ),
            (r"\begin{eqnarray} a &=& b \times \\ && \times c \end{eqnarray}", "a == b*c"),
            (r"\begin{split} a &= 2 \left( b \right. \\ & \left. + c \right) \end{split}", "a == 2*(b + c)"),
            (r"\newcommand{\half}[1]{\frac{#1}{2}} \half{a + b}", "(a + b)/2"),
        ],
    );
}

#[test]
fn a_law_may_be_drawn_from_and_named_in_one_mean() {
    assert_read(
        &manuscript(),
        &[
            (r"\mathbb{E}[X - \mathbb{E}X]", "expectation(X_value - mean(X), X_value, X)"),
            (r"\mathbb{E}[X \, \mathbb{E}Z]", "expectation(X * mean(Z), X, X)"),
            (r"\Pr(X > \mathbb{E}X)", "survival(X, mean(X))"),
            (r"\mathbb{E}[X]^2", "mean(X)^2"),
            (r"\mathbb{V}\mathrm{ar}(X)", "variance(X)"),
        ],
    );
}

#[test]
fn the_habits_of_journals() {
    assert_read(
        &manuscript(),
        &[
            (r"\int_{\mathbb{R}_+} x \, X(dx)", "integral(x * density(X, x), x, 0, inf)"),
            (r"\int_{\mathbb{R}} x \, d\Phi(x)", "integral(x * diff(normal_cdf(x), x), x, -inf, inf)"),
            (r"\int_{(0, u]} x \, dx", "integral(x, x, 0, u)"),
            (r"\sum_{k=0}^{[n/2]} k", "sum(k, k, 0, floor(n/2))"),
            (r"\gamma(a, x)", "gamma_lower(a, x)"),
            (r"\bar\Phi(x)", "normal_cdf(-x)"),
            (r"\arctan x", "arctan(x)"),
            (r"[x - a]^2_+", "max(x - a, 0)^2"),
            (r"f(0^+)", "limit(at(f(y_), y_, 0 + 1/h), h, inf)"),
            (r"\frac{d^{n+1} f(x)}{dx^{n+1}}", "diff(f(x), x, n + 1)"),
            (r"A - q \pi / 2", "A - matrix(q[i] * pi[j], i, length(q), j, length(pi)) / 2"),
            (r"a = b ~~~ (4.3)", "a == b"),
            (r"\def\m{a b} \frac\m\m \sqrt[4]\m \m", "a*b/(a*b) * (a*b)^(1/4) * a * b"),
        ],
    );
}
