//! The commands of LaTeX that are known, by what they do.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::{Bracket, Font, Gap, Kind};
use crate::Relation;
use crate::plain::characters::{greek_name, greek_names, plain};

#[derive(Clone, Debug)]
pub(super) enum Effect {
    Shows(Kind),
    Space(Gap),
    /// Changes only the look.
    Nothing,
    /// Its argument is no part of the formula.
    Annotates(Gap),
    /// Its argument stands as if the command were not there.
    Wraps,
    Font(Font),
    /// Sets the font for the rest of its group.
    Switch(Font),
    /// Needs the nodes around it.
    Structure,
}

const OPERATOR_NAMES: &str = "exp log ln sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan det \
                              min max sup inf lim Pr";
const OTHER_LETTERS: &str = "varepsilon varphi vartheta varrho varsigma varpi varkappa ell";

const SIGNS: &[(&str, char)] = &[
    ("cdot cdotp times ast star", '*'),
    ("div slash", '/'),
    ("vert lvert rvert", '|'),
    ("mid", '∣'),
    ("%", '%'),
    ("_", '‿'),
    ("\\ cr newline", '\n'),
    ("infty", '∞'),
    ("sum", '∑'),
    ("prod", '∏'),
    ("int intop", '∫'),
    ("partial", '∂'),
    ("prime", '\''),
    ("top intercal", '⊤'),
    ("wedge", '∧'),
    ("vee", '∨'),
    ("in", '∈'),
    ("forall", '∀'),
    ("to rightarrow longrightarrow", '→'),
    ("downarrow searrow", '↓'),
    ("uparrow nearrow", '↑'),
    ("dots ldots cdots vdots ddots dotsb dotsc dotsm", '…'),
    ("pm mp", '±'),
    ("sim", '∼'),
    ("colon", ':'),
];

const RELATIONS: &[(&str, Relation)] = &[
    ("equiv coloneqq eqqcolon triangleq", Relation::Equal),
    ("ne neq", Relation::NotEqual),
    ("lt", Relation::Less),
    ("gt", Relation::Greater),
    ("le leq leqslant leqq", Relation::AtMost),
    ("ge geq geqslant geqq", Relation::AtLeast),
    ("approx simeq", Relation::About),
];

const ACCENTS: &[(&str, &str)] = &[
    ("tilde widetilde", "tilde"),
    ("hat widehat", "hat"),
    ("bar overline", "bar"),
    ("underline", "under"),
    ("check widecheck", "check"),
    ("breve", "breve"),
    ("dot", "dot"),
    ("ddot", "ddot"),
    ("vec", "vec"),
];

const EFFECTS: &[(&str, Effect)] = &[
    ("{ lbrace", Effect::Shows(Kind::Open(Bracket::Curly))),
    ("} rbrace", Effect::Shows(Kind::Close(Bracket::Curly))),
    ("lbrack", Effect::Shows(Kind::Open(Bracket::Square))),
    ("rbrack", Effect::Shows(Kind::Close(Bracket::Square))),
    ("lfloor", Effect::Shows(Kind::Open(Bracket::Floor))),
    ("rfloor", Effect::Shows(Kind::Close(Bracket::Floor))),
    ("lceil", Effect::Shows(Kind::Open(Bracket::Ceiling))),
    ("rceil", Effect::Shows(Kind::Close(Bracket::Ceiling))),
    (", : ; > space thinspace medspace thickspace enspace", Effect::Space(Gap::Thin)),
    ("quad qquad hfill eqno", Effect::Space(Gap::Wide)),
    (
        "! [ ] ( ) / displaystyle textstyle scriptstyle limits nolimits nonumber notag allowbreak displaybreak \
         big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm middle \
         square Box blacksquare qed qedhere strut mathstrut relax xspace small normalsize negthinspace",
        Effect::Nothing,
    ),
    ("label tag color vspace vphantom", Effect::Annotates(Gap::None)),
    ("phantom hphantom mspace", Effect::Annotates(Gap::Thin)),
    ("hspace", Effect::Annotates(Gap::Wide)),
    ("ensuremath lefteqn mathop mathrel mathbin mathord smash mathclap substack", Effect::Wraps),
    (
        "mathrm text textrm textup textnormal textit mbox hbox operatorname mathsf mathit mathtt",
        Effect::Font(Font::Upright),
    ),
    ("mathbf boldsymbol bm pmb textbf mathbfit", Effect::Font(Font::Bold)),
    ("mathbb mathds mathbbm Bbb", Effect::Font(Font::Blackboard)),
    ("mathcal mathscr", Effect::Font(Font::Calligraphic)),
    ("rm sf it", Effect::Switch(Font::Upright)),
    ("bf", Effect::Switch(Font::Bold)),
    ("cal", Effect::Switch(Font::Calligraphic)),
    (
        "frac dfrac tfrac cfrac nicefrac sfrac binom dbinom tbinom sqrt over choose boxed underbrace overbrace \
         stackrel overset left right begin end not textcolor iint iiint limsup liminf land lor eqref ref",
        Effect::Structure,
    ),
];

/// Each name that `table` lists, with its entry.
fn entries<T: Clone>(table: &'static [(&'static str, T)]) -> impl Iterator<Item = (&'static str, T)> {
    table.iter().flat_map(|(names, entry)| names.split(' ').map(|name| (name, entry.clone())))
}

static COMMANDS: LazyLock<BTreeMap<&str, Effect>> = LazyLock::new(|| {
    let letter = |font| move |name: &'static str| (name, Kind::Letter(name.into(), font));
    let shown = (greek_names().chain(OTHER_LETTERS.split(' ')).map(letter(Font::Italic)))
        .chain(OPERATOR_NAMES.split(' ').map(letter(Font::Upright)))
        .chain(entries(SIGNS).map(|(name, sign)| (name, Kind::Sign(sign))))
        .chain(entries(RELATIONS).map(|(name, relation)| (name, Kind::Relation(relation))));
    let accents = entries(ACCENTS).map(|(name, _)| (name, Effect::Structure));
    shown.map(|(name, kind)| (name, Effect::Shows(kind))).chain(accents).chain(entries(EFFECTS)).collect()
});

pub(super) fn effect(command: &str) -> Option<Effect> {
    if command.trim().is_empty() { Some(Effect::Space(Gap::Thin)) } else { COMMANDS.get(command).cloned() }
}

pub(super) fn commands() -> impl Iterator<Item = &'static str> {
    COMMANDS.keys().copied()
}

/// What an accent adds to a name.
pub(super) fn accent_name(command: &str) -> Option<&'static str> {
    entries(ACCENTS).find(|entry| entry.0 == command).map(|entry| entry.1)
}

/// What a character shows, apart from its font.
pub(super) fn character(character: char) -> Kind {
    if let Some(name) = greek_name(character) {
        return Kind::Letter(name.into(), Font::Italic);
    }
    match plain(character) {
        digit @ '0'..='9' => Kind::Digit(digit),
        letter if letter.is_ascii_alphabetic() => Kind::Letter(letter.to_string().into(), Font::Italic),
        '(' => Kind::Open(Bracket::Round),
        ')' => Kind::Close(Bracket::Round),
        '[' => Kind::Open(Bracket::Square),
        ']' => Kind::Close(Bracket::Square),
        '{' => Kind::Open(Bracket::Brace),
        '}' => Kind::Close(Bracket::Brace),
        '=' => Kind::Relation(Relation::Equal),
        '<' => Kind::Relation(Relation::Less),
        '>' => Kind::Relation(Relation::Greater),
        '≠' => Kind::Relation(Relation::NotEqual),
        '≤' | '⩽' => Kind::Relation(Relation::AtMost),
        '≥' | '⩾' => Kind::Relation(Relation::AtLeast),
        '≈' | '≃' => Kind::Relation(Relation::About),
        sign => Kind::Sign(sign),
    }
}
