//! The names that the language knows, with their signatures.

#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub meaning: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Function(Function),
    Algebra(MatrixFunction),
    Law(LawName),
    OfLaw(LawQuantity),
    Model(ModelName),
    /// A quantity in the register of `model`. Its first argument, `m`, is the model.
    Quantity(&'static str),
}

macro_rules! signatures {
    ($(#[$doc:meta])* $kind:ident { $($variant:ident = $name:literal [$($parameter:literal),*] $meaning:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $kind { $($variant),* }

        impl $kind {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn signature(self) -> Signature {
                match self {
                    $(Self::$variant => Signature { name: $name, parameters: &[$($parameter),*], meaning: $meaning }),*
                }
            }
        }
    };
}

signatures! {
    /// Functions of numbers. `min` and `max` take any number of arguments, or one list.
    Function {
        Exp = "exp" ["x"] "e to the power x",
        Log = "log" ["x"] "The natural logarithm",
        Sqrt = "sqrt" ["x"] "The square root",
        Sin = "sin" ["x"] "The sine",
        Cos = "cos" ["x"] "The cosine",
        Tan = "tan" ["x"] "The tangent",
        Arcsin = "arcsin" ["x"] "The inverse sine, from -pi/2 to pi/2",
        Arccos = "arccos" ["x"] "The inverse cosine, from 0 to pi",
        Arctan = "arctan" ["x"] "The inverse tangent, between -pi/2 and pi/2",
        Sinh = "sinh" ["x"] "The hyperbolic sine",
        Cosh = "cosh" ["x"] "The hyperbolic cosine",
        Tanh = "tanh" ["x"] "The hyperbolic tangent",
        Abs = "abs" ["x"] "The absolute value",
        Min = "min" ["a", "b"] "The least of its arguments, or of a list",
        Max = "max" ["a", "b"] "The greatest of its arguments, or of a list",
        Floor = "floor" ["x"] "The greatest integer that is at most x",
        Factorial = "factorial" ["n"] "n!, which is gamma(n + 1)",
        Binomial = "binomial" ["n", "k"] "The binomial coefficient",
        Gamma = "gamma" ["x"] "The Gamma function",
        Beta = "beta" ["a", "b"] "The Beta function",
        Erf = "erf" ["x"] "The error function",
        Erfc = "erfc" ["x"] "1 - erf(x)",
        NormalCdf = "normal_cdf" ["x"] "The standard normal distribution function",
        NormalQuantile = "normal_quantile" ["p"] "The inverse of normal_cdf",
        BesselI = "bessel_i" ["nu", "x"] "The modified Bessel function of the first kind",
        GammaP = "gamma_p" ["a", "x"] "The regularised lower incomplete Gamma function",
        GammaQ = "gamma_q" ["a", "x"] "The regularised upper incomplete Gamma function",
        BetaI = "beta_i" ["a", "b", "x"] "The regularised incomplete Beta function",
        GammaLower = "gamma_lower" ["a", "x"] "The lower incomplete Gamma function, not regularised",
        GammaUpper = "gamma_upper" ["a", "x"] "The upper incomplete Gamma function, not regularised",
        BetaLower = "beta_lower" ["a", "b", "x"] "The incomplete Beta function, not regularised",
        GammaPInv = "gamma_p_inv" ["a", "p"] "The x with gamma_p(a, x) = p",
        GammaQInv = "gamma_q_inv" ["a", "q"] "The x with gamma_q(a, x) = q",
        BetaIInv = "beta_i_inv" ["a", "b", "p"] "The x with beta_i(a, b, x) = p",
    }
}

signatures! {
    /// Functions of lists and matrices.
    MatrixFunction {
        Expm = "expm" ["A"] "The matrix exponential",
        Inv = "inv" ["A"] "The inverse matrix",
        Transpose = "transpose" ["A"] "The transposed matrix; a list stays as it is",
        Det = "det" ["A"] "The determinant",
        Eye = "eye" ["n"] "The identity matrix of order n",
        Ones = "ones" ["n"] "A list of n ones",
        Length = "length" ["v"] "The number of entries of a list, or of rows of a matrix",
    }
}

signatures! {
    /// Laws, and the one kind of waits that is not a law.
    LawName {
        Exponential = "Exponential" ["rate"] "The exponential law",
        Erlang = "Erlang" ["shape", "rate"] "A sum of `shape` exponentials",
        Hyperexponential = "Hyperexponential" ["weights", "rates"] "A mixture of exponentials",
        Coxian = "Coxian" ["advance", "exit"] "Phases in a row, with n - 1 rates to the next and n rates out",
        PhaseType = "PhaseType" ["initial", "generator"] "The time until a Markov chain is absorbed",
        Gamma = "Gamma" ["shape", "rate"] "The Gamma law",
        Deterministic = "Deterministic" ["value"] "Always the same value",
        Uniform = "Uniform" ["low", "high"] "The uniform law",
        Weibull = "Weibull" ["shape", "scale"] "Survival exp(-(x/scale)^shape)",
        Lognormal = "Lognormal" ["mu", "sigma"] "The exponential of a normal variable",
        Lomax = "Lomax" ["shape", "scale"] "Survival (1 + x/scale)^-shape",
        Mixture = "Mixture" ["weights", "laws"] "One of several laws, at random",
        MixedPoisson = "MixedPoisson" ["law"] "Waits of a Cohort: a Poisson process whose intensity is drawn once from the law",
    }
}

signatures! {
    /// Quantities of a law.
    LawQuantity {
        Cdf = "cdf" ["law", "x"] "P(X <= x)",
        Survival = "survival" ["law", "x"] "P(X > x)",
        Density = "density" ["law", "x"] "The density at x",
        Mean = "mean" ["law"] "E X",
        Variance = "variance" ["law"] "Var X",
        Mgf = "mgf" ["law", "s"] "E exp(sX)",
    }
}

signatures! {
    /// Models. `arrival_rate` may be left out.
    ModelName {
        Loans = "Loans" ["size", "maturity", "premium", "default", "arrival_rate"] "A book of loans that arrive as a Poisson process",
        MixedLoans = "MixedLoans" ["weights", "books", "arrival_rate"] "Each deal takes the terms of one of several Loans, at random",
        RegimeLoans = "RegimeLoans" ["generator", "books"] "Loans whose terms follow a Markov chain that starts in its first state",
        Insurer = "Insurer" ["premium", "waits", "claims"] "The Sparre Andersen model",
        Cohort = "Cohort" ["rate", "waits", "losses"] "Borrowers who repay at `rate`, thinned out by disasters",
    }
}

signatures! {
    /// The first argument is the body and the second its variable; `matrix` binds its fourth too.
    Binder {
        Sum = "sum" ["e", "k", "a", "b"] "The sum for k from a to b, which may be inf",
        Prod = "prod" ["e", "k", "a", "b"] "The product for k from a to b, which may be inf",
        Integral = "integral" ["e", "x", "a", "b"] "The integral from a to b",
        Diff = "diff" ["e", "x"] "The derivative at the current value of x; diff(e, x, n) is that of order n",
        Limit = "limit" ["e", "x", "a"] "The limit as x tends to a",
        Root = "root" ["e", "x", "a", "b"] "The x between a and b at which e is 0",
        Minimum = "minimum" ["e", "x", "a", "b"] "The least value of e between a and b",
        Maximum = "maximum" ["e", "x", "a", "b"] "The greatest value of e between a and b",
        Laplace = "laplace" ["e", "t", "s"] "The Laplace transform in t, at s",
        InverseLaplace = "inverse_laplace" ["e", "s", "t"] "The function whose transform in s is e, at t",
        Expectation = "expectation" ["e", "x", "law"] "The mean of e when x has that law",
        Vector = "vector" ["e", "k", "n"] "The list of e for k from 1 to n",
        Matrix = "matrix" ["e", "i", "n", "j", "m"] "The matrix of e for i from 1 to n and j from 1 to m",
    }
}

impl std::fmt::Display for Signature {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}({})", self.name, self.parameters.join(", "))
    }
}

/// What the name of a call stands for, unless a definition hides it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Builtin(Builtin),
    Binder(Binder),
    If,
    /// `at(e, x, a)`: e with x set to a.
    At,
}

pub const IF: Signature =
    Signature { name: "if", parameters: &["test", "a", "b"], meaning: "a if the test holds, and otherwise b" };

pub const AT: Signature = Signature { name: "at", parameters: &["e", "x", "a"], meaning: "e with x set to a" };

/// One way to call a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    pub name: &'static str,
    pub callee: Callee,
    pub parameters: Vec<&'static str>,
}

/// Every way to call a name of the language. The forms of one name stand together, shortest first.
pub fn forms() -> &'static [Form] {
    static FORMS: std::sync::LazyLock<Vec<Form>> = std::sync::LazyLock::new(all_forms);
    &FORMS
}

fn all_forms() -> Vec<Form> {
    let form = |about: Signature, callee| Form { name: about.name, callee, parameters: about.parameters.to_vec() };
    let builtin = |about, builtin| form(about, Callee::Builtin(builtin));
    let mut forms = vec![form(IF, Callee::If), form(AT, Callee::At)];
    forms.extend(Function::ALL.iter().map(|&it| builtin(it.signature(), Builtin::Function(it))));
    forms.extend(MatrixFunction::ALL.iter().map(|&it| builtin(it.signature(), Builtin::Algebra(it))));
    forms.extend(LawName::ALL.iter().map(|&it| builtin(it.signature(), Builtin::Law(it))));
    forms.extend(LawQuantity::ALL.iter().map(|&it| builtin(it.signature(), Builtin::OfLaw(it))));
    forms.extend(Binder::ALL.iter().map(|&it| form(it.signature(), Callee::Binder(it))));
    forms.push(Form { name: "diff", callee: Callee::Binder(Binder::Diff), parameters: vec!["e", "x", "n"] });
    for &model in ModelName::ALL {
        let whole = builtin(model.signature(), Builtin::Model(model));
        if let Some(required) = whole.parameters.strip_suffix(&["arrival_rate"]) {
            forms.push(Form { parameters: required.to_vec(), ..whole });
        }
        forms.push(whole);
    }
    forms.extend(ruincheck_models::quantities().map(|plan| plan.about()).map(|about| Form {
        name: about.name,
        callee: Callee::Builtin(Builtin::Quantity(about.name)),
        parameters: [&["m"], about.parameters].concat(),
    }));
    forms.sort_by_key(|form| (form.name, form.parameters.len(), form.parameters.clone()));
    forms.dedup();
    forms
}
