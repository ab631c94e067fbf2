//! Atoms, and those that the engine knows by name.

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

impl Atom {
    #[inline(always)]
    pub const fn from_index(index: usize) -> Atom {
        debug_assert!(index <= u32::MAX as usize);
        Atom(index as u32)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

macro_rules! known_atoms {
    ($($constant:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant),* }
        impl Atom { $(pub const $constant: Atom = Atom(Known::$constant as u32);)* }
        /// The text of each, in the order of their numbers.
        pub(super) const KNOWN: &[&str] = &[$($text),*];
    };
}

known_atoms! {
    // No text reads as one of those before `CONS`: `[]` and `'[]'` differ, as in SWI-Prolog.
    FLOAT_BOX = "$float",
    BIG_BOX = "$big",
    RATIONAL_BOX = "$rational",
    STRING_BOX = "$string",
    NIL = "[]",
    // A treebank's categories, which must not be taken for the constructs of those names.
    COMMA_CATEGORY = ",",
    SEMICOLON_CATEGORY = ";",
    BAR_CATEGORY = "|",
    ARROW_CATEGORY = "->",
    SOFT_ARROW_CATEGORY = "*->",
    COLON_CATEGORY = ":",
    EQUALS_CATEGORY = "=",

    CONS = "[|]",
    CURLY = "{}",
    COMMA = ",",
    SEMICOLON = ";",
    BAR = "|",
    ARROW = "->",
    SOFT_ARROW = "*->",
    NECK = ":-",
    QUERY = "?-",
    RULE = "-->",
    CUT = "!",
    NOT = "\\+",
    COLON = ":",
    EQUALS = "=",
    LESS = "<",
    GREATER = ">",
    PLUS = "+",
    MINUS = "-",
    SLASH = "/",
    DOUBLE_SLASH = "//",
    CARET = "^",
    TRUE = "true",
    FALSE = "false",
    FAIL = "fail",
    CALL = "call",
    PHRASE = "phrase",
    ERROR = "error",
    USER = "user",
    SYSTEM = "system",
    EARLOG = "earlog",
    UNDEFINED = "undefined",
    NUMBERED_VAR = "$VAR",

    // The values of features, and the categories of CCG. `features.rs` gives their arguments.
    SPECIAL = "@",
    TUPLE = "$tuple",
    CONCATENATION = "$concatenation",
    SET = "$set",
    UNION = "$union",
    CONSTANT = "$constant",
    FREE = "$free",
    BOUND = "$bound",
    APPLICATION = "$application",
    BINDER = "$binder",
    NEGATION = "$negation",
    CONNECTIVE = "$connective",
    BASIC = "$basic",
    FORWARD = "$forward",
    BACKWARD = "$backward",

    // Descriptions of typed structures. `constraints/typed/notation.rs` gives their arguments.
    STRUCTURE = "$structure",
    AND = "&",
    TILDE = "~",

    // The attributes of constraint solvers.
    LINEAR = "$linear",
    SLEEPER = "$sleeper",
    ATTRIBUTE = "$attribute",
    ATTRIBUTES = "$attributes",
    TYPED = "$typed",
    FD = "$fd",
    FD_PROPAGATOR = "$propagator",
}
