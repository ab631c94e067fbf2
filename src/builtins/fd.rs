//! What `library(clpfd)` asks of the solver of finite domains.

use crate::constraints::{Comparison, FiniteDomains, Selection, Solver};
use crate::machine::builtin::{Builtin, Outcome, on_terms};
use crate::program::Nature::{Delay, Pure};
use crate::term::{Cell, Terms};

/// The first two only constrain. The others look at domains, and so can tell what has been posted.
pub const BUILTINS: &[Builtin] = &[
    on_terms("$fd_post", 1, Delay, |terms, a| Ok(FiniteDomains.tell(terms, a[0], a[0])?)),
    on_terms("$fd_compare", 3, Delay, |terms, a| {
        let (_, comparison) = numbered(terms, a[0], &Comparison::ALL)?;
        Ok(FiniteDomains.compare(terms, comparison, a[1], a[2])?)
    }),
    on_terms("$fd_choose", 6, Pure, choose),
    on_terms("$fd_reflect", 3, Pure, reflect),
];

#[inline(always)]
fn numbered<T: Copy>(terms: &mut Terms, number: Cell, all: &[T]) -> Result<T, crate::term::Formal> {
    let index = terms.deref(number).as_small_int().and_then(|it| usize::try_from(it).ok());
    index.and_then(|it| all.get(it).copied()).ok_or_else(|| terms.domain_error("option", number))
}

/// `'$fd_choose'(+Selection, +Variables, -Variable, -Min, -Max, -Unbound)`. If the variables are
/// all bound, `Unbound` is `[]`.
fn choose(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let selection = numbered(terms, args[0], &Selection::ALL)?;
    let choice = FiniteDomains.choose(terms, selection, args[1]).unwrap_or([Cell::NIL; 4]);
    Ok(args[2..].iter().zip(choice).all(|(&arg, value)| terms.unify(arg, value)))
}

/// `'$fd_reflect'(+Question, +Subject, -Answer)`.
fn reflect(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let question = terms.expect_atom(args[0])?;
    let answer = match terms.name(question) {
        "domain" => Some(FiniteDomains.domain_of(terms, args[1])?),
        "degree" => FiniteDomains.degree_of(terms, args[1]).map(Cell::count),
        _ => Some(FiniteDomains.describe(terms, args[1])?),
    };
    Ok(answer.is_some_and(|answer| terms.unify(args[2], answer)))
}
