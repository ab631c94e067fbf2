//! On random sequences of categories, `ccg` has one derivation for each reading, and `ccg-plain`
//! has them all. The reference builds every derivation, and tells them apart by their λ-terms.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use fastrand::Rng;

use crate::support::run_file;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Category {
    Basic(char),
    /// The result, the slash and the argument.
    Function(Rc<Category>, char, Rc<Category>),
}

use Category::{Basic, Function};

impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Basic(name) => write!(f, "{name}"),
            Function(result, slash, argument) => write!(f, "({result}{slash}{argument})"),
        }
    }
}

fn function(result: &Category, slash: char, argument: &Category) -> Category {
    Function(result.clone().into(), slash, argument.clone().into())
}

/// A λ-term, as a value. It is given the number of binders round it, so as to name its own.
#[derive(Clone)]
enum Meaning {
    Text(Rc<dyn Fn(usize) -> String>),
    Lambda(Rc<dyn Fn(Meaning) -> Meaning>),
}

impl Meaning {
    fn constant(name: String) -> Meaning {
        Meaning::Text(Rc::new(move |_| name.clone()))
    }

    fn apply(&self, argument: Meaning) -> Meaning {
        match self.clone() {
            Meaning::Lambda(body) => body(argument),
            Meaning::Text(head) => Meaning::Text(Rc::new(move |depth| {
                format!("({} {})", head(depth), argument.normal_form(depth))
            })),
        }
    }

    /// With η-reduction, so that `λx.(f x)` is `f`.
    fn normal_form(&self, depth: usize) -> String {
        let Meaning::Text(text) = self else {
            let body = self.apply(Meaning::constant(format!("x{depth}"))).normal_form(depth + 1);
            let is_eta = body.starts_with('(') && body.ends_with(&format!(" x{depth})"));
            return if is_eta { self.without_last(depth) } else { format!("λ{body}") };
        };
        text(depth)
    }

    fn without_last(&self, depth: usize) -> String {
        let body = self.apply(Meaning::constant("_".into())).normal_form(depth);
        body[1..body.len() - " _)".len()].to_owned()
    }
}

#[derive(Clone)]
struct Sign {
    category: Category,
    meaning: Meaning,
    /// Whether its last argument is the one that some raised category seeks.
    seeks_function: bool,
    /// The direction, if it is raised or is a composition with such a sign in that direction.
    has_raised: Option<char>,
}

fn plain(category: Category, meaning: Meaning) -> Sign {
    Sign { category, meaning, seeks_function: false, has_raised: None }
}

fn combine(functor: &Sign, slash: char, other: &Sign) -> Vec<Sign> {
    let Function(result, own, argument) = &functor.category else { return vec![] };
    let (f, g, mut signs) = (functor.meaning.clone(), other.meaning.clone(), Vec::new());
    if *own == slash && **argument == other.category {
        signs.push(plain((**result).clone(), f.apply(g.clone())));
    }
    if let Function(inner, other_slash, last) = &other.category
        && *own == slash
        && inner == argument
        && (*other_slash == slash || functor.has_raised != Some(slash) && !other.seeks_function)
    {
        let composed = Meaning::Lambda(Rc::new(move |x| f.apply(g.apply(x))));
        let has_raised =
            [functor, other].iter().any(|it| it.has_raised == Some(slash)).then_some(slash);
        signs.push(Sign {
            has_raised,
            seeks_function: other.seeks_function,
            ..plain(function(result, *other_slash, last), composed)
        });
    }
    signs
}

/// Every derivation of the words from `from` on. A basic category is raised over `functions`.
fn derivations(words: &[Category], from: usize, functions: &BTreeSet<Category>) -> Vec<Sign> {
    let mut signs = Vec::new();
    if let [only] = words {
        signs.push(plain(only.clone(), Meaning::constant(format!("w{from}"))));
    }
    for split in 1..words.len() {
        let rights = derivations(&words[split..], from + split, functions);
        for left in derivations(&words[..split], from, functions) {
            for right in &rights {
                signs.extend([combine(&left, '/', right), combine(right, '\\', &left)].concat());
            }
        }
    }
    for Sign { category, meaning, .. } in signs.clone() {
        for over in functions {
            if let Function(result, slash, argument) = over
                && **argument == category
            {
                let meaning = meaning.clone();
                let raised = Meaning::Lambda(Rc::new(move |f| f.apply(meaning.clone())));
                let slash = if *slash == '/' { '\\' } else { '/' };
                signs.push(Sign {
                    seeks_function: true,
                    has_raised: Some(slash),
                    ..plain(function(result, slash, over), raised)
                });
            }
        }
    }
    signs
}

/// Categories that reduce to `goal`, by applications and compositions run backwards.
fn draw(rng: &mut Rng, goal: Category, length: usize) -> Vec<Category> {
    if length == 1 {
        return vec![goal];
    }
    let slash = rng.choice(['/', '\\']).unwrap();
    let mut between = Basic(rng.choice(['s', 's', 'n']).unwrap());
    if rng.u8(..4) == 0 {
        between = function(&Basic('s'), rng.choice(['/', '\\']).unwrap(), &between);
    }
    let mut parts = match &goal {
        Function(result, own, last) if rng.bool() => {
            [function(result, slash, &between), function(&between, *own, last)]
        }
        _ => [function(&goal, slash, &between), between],
    };
    parts.rotate_left(usize::from(slash == '\\'));
    let ([left, right], split) = (parts, rng.usize(1..length));
    [draw(rng, left, split), draw(rng, right, length - split)].concat()
}

#[test]
fn the_normal_form_keeps_one_derivation_of_each_reading() {
    let (mut lexicon, mut sentences, mut expected) = (String::new(), Vec::new(), [vec![], vec![]]);
    for seed in 0..150 {
        let words = draw(&mut Rng::with_seed(seed), Basic('s'), 3 + seed as usize % 4);
        let names: Vec<String> = (0..words.len()).map(|place| format!("w{seed}_{place}")).collect();
        lexicon.extend(names.iter().zip(&words).map(|(name, it)| format!("lex({name}, {it}).\n")));
        sentences.extend(["-s".to_owned(), names.join(" ")]);

        let result = |it: &Category| {
            if let Function(result, ..) = it { Some((**result).clone()) } else { None }
        };
        let spines =
            words.iter().flat_map(|word| std::iter::successors(Some(word.clone()), result));
        let functions =
            spines.filter(|it| matches!(it, Function(_, _, last) if matches!(**last, Basic(_))));
        let parses = |functions| {
            derivations(&words, 0, &functions).into_iter().filter(|it| it.category == Basic('s'))
        };
        let readings: BTreeSet<String> =
            parses(functions.collect()).map(|it| it.meaning.normal_form(0)).collect();
        expected[0].push(readings.len().to_string());
        expected[1].push(parses(BTreeSet::new()).count().to_string());
    }
    assert!(expected[0].iter().filter(|&count| count != "1").count() > 10);
    for (system, expected) in ["ccg", "ccg-plain"].into_iter().zip(expected) {
        let mut options = vec!["--system", system, "--count", "--format", "json"];
        options.extend(sentences.iter().map(String::as_str));
        let counts = run_file("parse", ("g.pl", &lexicon), &options).counts();
        assert_eq!(counts.len(), expected.len());
        for (seed, (count, expected)) in counts.iter().zip(&expected).enumerate() {
            let own = lexicon.lines().filter(|line| line.starts_with(&format!("lex(w{seed}_")));
            assert_eq!(count, expected, "{system}: {}", own.collect::<String>());
        }
    }
}
