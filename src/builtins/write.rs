//! Writing terms and characters, to a stream or into a term.

use rustc_hash::FxHashMap;

use super::writing::text_within_limits;
use super::{args, hand_over, proceed_if, streams, text};
use crate::host::streams::{Device, Sink, Stream, StreamId};
use crate::machine::builtin::{Builtin, Outcome, Reply, det, nondet};
use crate::machine::{Call, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::syntax::{ModuleSyntax, Quotes as Form, WriteOptions, variable_name};
use crate::term::{Atom, Cell, Formal, Functor, Number, Terms, to_count};

/// Each of the first group may take a stream as an extra first argument.
pub const BUILTINS: &[Builtin] = &[
    det("nl", 0, Effect, nl),
    det("nl", 1, Effect, nl),
    det("write", 1, Effect, write),
    det("write", 2, Effect, write),
    det("writeln", 1, Effect, writeln),
    det("writeln", 2, Effect, writeln),
    det("writeq", 1, Effect, writeq),
    det("writeq", 2, Effect, writeq),
    nondet("print", 1, Effect, print),
    nondet("print", 2, Effect, print),
    det("write_canonical", 1, Effect, write_canonical),
    det("write_canonical", 2, Effect, write_canonical),
    det("write_term", 2, Effect, write_term),
    det("write_term", 3, Effect, write_term),
    det("tab", 1, Effect, tab),
    det("tab", 2, Effect, tab),
    det("put_char", 1, Effect, put),
    det("put_char", 2, Effect, put),
    det("put_code", 1, Effect, put),
    det("put_code", 2, Effect, put),
    det("put", 1, Effect, put),
    det("put", 2, Effect, put),
    det("put_byte", 1, Effect, put_byte),
    det("put_byte", 2, Effect, put_byte),
    // Output into a term.
    det("$letter_names", 2, Pure, list_letter_names),
    det("normalize_space", 2, Pure, normalize_space),
    det("$begin_capture", 3, Effect, begin_capture),
    det("$end_capture", 3, Effect, end_capture),
];

/// Where `format/3` and its kin send their text.
#[derive(Clone, Copy)]
pub enum Target {
    Stream(StreamId),
    /// `atom(Result)`, `codes(Result, Tail)` and so on.
    Term {
        form: Form,
        result: Cell,
        tail: Cell,
    },
}

impl Target {
    pub fn named(call: &mut Call, term: Cell) -> Result<Target, Formal> {
        let parts = call.terms.as_compound(term).map(|(f, args)| (call.terms.name(f.name()), args));
        let (form, result, tail) = match parts {
            Some(("atom", &[result])) => (Form::Atom, result, Cell::NIL),
            Some(("string", &[result])) => (Form::String, result, Cell::NIL),
            Some(("codes", &[result])) => (Form::Codes, result, Cell::NIL),
            Some(("chars", &[result])) => (Form::Chars, result, Cell::NIL),
            Some(("codes", &[result, tail])) => (Form::Codes, result, tail),
            Some(("chars", &[result, tail])) => (Form::Chars, result, tail),
            Some((name, _)) if name != "$stream" => {
                return Err(call.terms.domain_error("output_sink", term));
            }
            _ => return streams::output(call, term).map(Target::Stream),
        };
        Ok(Target::Term { form, result, tail })
    }

    pub fn send(self, call: &mut Call, text: &str) -> Outcome {
        match self {
            Target::Stream(id) => streams::print(call, id, text).map(|()| true),
            Target::Term { form, result, tail } => {
                let value = text::build_with_tail(call, form, text, tail)?;
                Ok(call.terms.unify(result, value))
            }
        }
    }
}

/// The stream and the last `N` arguments. With no stream before them, it is the current output.
fn destination<const N: usize>(
    call: &mut Call,
    args: &[Cell],
) -> Result<(Target, [Cell; N]), Formal> {
    let id =
        if args.len() > N { streams::output(call, args[0])? } else { streams::of(call).output };
    Ok((Target::Stream(id), std::array::from_fn(|index| args[args.len() - N + index])))
}

fn nl(call: &mut Call, args: &[Cell]) -> Outcome {
    destination::<0>(call, args)?.0.send(call, "\n")
}

fn write(call: &mut Call, args: &[Cell]) -> Outcome {
    write_with(call, args, &WriteOptions::write(), "")
}

fn writeln(call: &mut Call, args: &[Cell]) -> Outcome {
    write_with(call, args, &WriteOptions::write(), "\n")
}

fn writeq(call: &mut Call, args: &[Cell]) -> Outcome {
    write_with(call, args, &WriteOptions::writeq(), "")
}

fn write_with(call: &mut Call, args: &[Cell], options: &WriteOptions, ending: &str) -> Outcome {
    let (target, [term]) = destination(call, args)?;
    let text = text_within_limits(call, term, options)? + ending;
    target.send(call, &text)
}

/// Whether the program defines the hook `portray/1`.
pub fn has_portray(call: &Call) -> bool {
    let name = call.terms.symbols.find("portray");
    name.is_some_and(|name| call.program.lookup(Atom::USER, Functor::new(name, 1)).is_some())
}

fn print(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    match destination(call, args)? {
        (Target::Stream(id), [term]) if has_portray(call) => {
            let stream = streams::handle(call.terms, id);
            Ok(hand_over(call, "$portray", &[stream, term]))
        }
        _ => writeq(call, args).map(proceed_if),
    }
}

fn write_canonical(call: &mut Call, args: &[Cell]) -> Outcome {
    let (target, [term]) = destination(call, args)?;
    let text = canonical_text(call, term)?;
    target.send(call, &text)
}

pub fn canonical_text(call: &mut Call, term: Cell) -> Result<String, Stop> {
    let names = letter_names(call.terms, term);
    text_within_limits(
        call,
        term,
        &WriteOptions { names: Some(&names), ..WriteOptions::canonical() },
    )
}

/// `_` for each variable that occurs once in `term`, and `A`, `B`, … for the others.
fn letter_names(terms: &Terms, term: Cell) -> FxHashMap<Cell, String> {
    let mut counts = FxHashMap::<Cell, usize>::default();
    // A compound met a second time repeats all its variables, and a third time adds nothing.
    let mut stack = vec![term];
    while let Some(part) = stack.pop().map(|part| terms.deref(part)) {
        if part.is_pointer() {
            let count = counts.entry(part).and_modify(|count| *count += 1).or_insert(1);
            stack.extend(
                terms.as_compound(part).filter(|_| *count <= 2).map_or(&[][..], |(_, args)| args),
            );
        }
    }
    let mut letters = (0..).map(variable_name);
    let name = |var| {
        let letter = if counts.get(&var) > Some(&1) { letters.next() } else { None };
        (var, letter.unwrap_or_else(|| "_".to_owned()))
    };
    terms.variables(term).into_iter().map(name).collect()
}

/// [`letter_names`] as a list for the option `variable_names`.
fn list_letter_names(call: &mut Call, args: &[Cell]) -> Outcome {
    let mut equations = Vec::new();
    for (var, name) in letter_names(call.terms, args[0]) {
        let name = call.terms.atom(&name);
        equations.push(call.terms.compound(Atom::EQUALS, &[name, var]));
    }
    let list = call.terms.list(&equations);
    Ok(call.terms.unify(args[1], list))
}

fn write_term(call: &mut Call, args: &[Cell]) -> Outcome {
    let (target, [term, options]) = destination(call, args)?;
    let text = text_with_options(call, term, options)?;
    target.send(call, &text)
}

/// The text of `term` under a list of the options of `write_term/2`.
pub fn text_with_options(call: &mut Call, term: Cell, list: Cell) -> Result<String, Stop> {
    let (mut options, mut names) = (WriteOptions::default(), FxHashMap::default());
    let (mut full_stop, mut new_line) = (false, false);
    let terms = &mut *call.terms;
    let given = args::options(terms, list)?;
    for &(ref name, value) in &given {
        match name.as_str() {
            "quoted" => options.quoted = args::boolean(terms, value)?,
            "ignore_ops" => options.ignore_ops = args::boolean(terms, value)?,
            "numbervars" => options.number_vars = args::boolean(terms, value)?,
            "fullstop" => full_stop = args::boolean(terms, value)?,
            "nl" => new_line = args::boolean(terms, value)?,
            "max_depth" => options.max_depth = Some(args::size(terms, value)?),
            "priority" => options.priority = Some(args::size(terms, value)?.min(1200) as u16),
            "variable_names" => names = given_names(terms, value)?,
            "spacing" => {
                let styles = [("standard", false), ("next_argument", true)];
                options.spacing = args::choice(terms, value, "spacing", &styles)?;
            }
            _ => {}
        }
    }
    let options = WriteOptions { names: Some(&names), shows_named: true, ..options };
    let mut text =
        with_module_option(call, &given, |call| text_within_limits(call, term, &options))?;
    if full_stop {
        text = with_full_stop(text);
    }
    Ok(text
        + if new_line {
            "\n"
        } else if full_stop {
            " "
        } else {
            ""
        })
}

/// Runs `job` with the operators and quotes of the module that the option `module(M)` names.
pub fn with_module_option<T>(
    call: &mut Call,
    options: &[(String, Cell)],
    job: impl FnOnce(&mut Call) -> T,
) -> T {
    let named = options.iter().find(|(name, _)| name == "module");
    let Some(module) = named.and_then(|&(_, module)| call.terms.as_atom(module)) else {
        return job(call);
    };
    let modules = call.parts.get_mut::<ModuleSyntax>();
    // A module that was never loaded has no syntax of its own.
    if !modules.is_waiting(module) {
        return job(call);
    }
    let outer = modules.enter(call.syntax, module);
    let result = job(call);
    call.parts.get_mut::<ModuleSyntax>().enter(call.syntax, outer);
    result
}

/// After a symbol, a full stop needs a space so as not to become part of it.
fn with_full_stop(text: String) -> String {
    let stop = if text.ends_with(|c| "#$&*+-./:<=>?@\\^~".contains(c)) { " ." } else { "." };
    text + stop
}

/// Reads a list of `Name = Variable`. The first name for a variable counts.
fn given_names(terms: &mut Terms, list: Cell) -> Result<FxHashMap<Cell, String>, Formal> {
    let named = args::options(terms, list)?.into_iter().rev();
    Ok(named.map(|(name, var)| (terms.deref(var), name)).filter(|(var, _)| var.is_var()).collect())
}

fn tab(call: &mut Call, args: &[Cell]) -> Outcome {
    let (target, [width]) = destination(call, args)?;
    let Number::Int(count) = call.evaluate(width)? else {
        return Err(call.terms.type_error("integer", width).into());
    };
    let count = to_count(count).unwrap_or(0);
    call.make_room(text::cells_for(count))?;
    target.send(call, &" ".repeat(count))
}

fn put(call: &mut Call, args: &[Cell]) -> Outcome {
    let (target, [c]) = destination(call, args)?;
    let c = text::character_or_code(call.terms, c)?;
    target.send(call, c.encode_utf8(&mut [0; 4]))
}

fn put_byte(call: &mut Call, args: &[Cell]) -> Outcome {
    let (target, [byte]) = destination(call, args)?;
    let value = call.terms.deref(byte).as_small_int().and_then(|value| u8::try_from(value).ok());
    let value = value.ok_or_else(|| call.terms.type_error("byte", byte))?;
    // In UTF-8, only a byte below 128 is also a character.
    if let Target::Stream(id) = target
        && !value.is_ascii()
        && streams::of(call).get(id).is_some_and(|stream| !stream.is_narrow)
    {
        let stream = streams::handle(call.terms, id);
        return Err(call.terms.permission_error("output", "text_stream", stream).into());
    }
    target.send(call, char::from(value).encode_utf8(&mut [0; 4]))
}

fn normalize_space(call: &mut Call, args: &[Cell]) -> Outcome {
    let target = Target::named(call, args[0])?;
    let given = text::of_any(call, args[1])?;
    target.send(call, &given.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// `'$begin_capture'(+Target, -Capture, -Earlier)` makes a new buffer the current output.
fn begin_capture(call: &mut Call, args: &[Cell]) -> Outcome {
    Target::named(call, args[0])?;
    let capture = streams::of(call).add(Stream::new(Device::Sink(Sink::Memory(String::new()))));
    let earlier = std::mem::replace(&mut streams::of(call).output, capture);
    let [capture, earlier] = [capture, earlier].map(|id| streams::handle(call.terms, id));
    Ok(call.terms.unify(args[1], capture) && call.terms.unify(args[2], earlier))
}

/// `'$end_capture'(+Capture, +Earlier, -String)`. The goal may have closed either stream.
fn end_capture(call: &mut Call, args: &[Cell]) -> Outcome {
    let capture = streams::named(call, args[0]).ok().and_then(|id| streams::of(call).remove(id));
    streams::of(call).output = streams::output(call, args[1]).unwrap_or(StreamId::OUTPUT);
    match capture.map(|stream| stream.device) {
        Some(Device::Sink(Sink::Memory(captured))) => {
            text::unify(call, args[2], Form::String, &captured)
        }
        _ => text::unify(call, args[2], Form::String, ""),
    }
}
