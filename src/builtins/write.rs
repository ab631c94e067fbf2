//! Writing terms and characters, to a stream or into a term.

use rustc_hash::FxHashMap;

use super::{Builtin, Outcome, args, control, det, hand_over, proceed_if, streams, text};
use crate::host::streams::{Device, Sink, Stream, StreamId};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::syntax::{Quotes as Form, WriteOptions, variable_name};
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
    control("print", 1, Effect, print),
    control("print", 2, Effect, print),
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
    pub fn named(m: &mut Machine, term: Cell) -> Result<Target, Formal> {
        let parts = m.terms.as_compound(term).map(|(f, args)| (m.terms.name(f.name()), args));
        let (form, result, tail) = match parts {
            Some(("atom", &[result])) => (Form::Atom, result, Cell::NIL),
            Some(("string", &[result])) => (Form::String, result, Cell::NIL),
            Some(("codes", &[result])) => (Form::Codes, result, Cell::NIL),
            Some(("chars", &[result])) => (Form::Chars, result, Cell::NIL),
            Some(("codes", &[result, tail])) => (Form::Codes, result, tail),
            Some(("chars", &[result, tail])) => (Form::Chars, result, tail),
            Some((name, _)) if name != "$stream" => {
                return Err(m.terms.domain_error("output_sink", term));
            }
            _ => return streams::output(m, term).map(Target::Stream),
        };
        Ok(Target::Term { form, result, tail })
    }

    pub fn send(self, m: &mut Machine, text: &str) -> Outcome {
        match self {
            Target::Stream(id) => streams::print(m, id, text).map(|()| true),
            Target::Term { form, result, tail } => {
                let value = text::build_with_tail(m, form, text, tail)?;
                Ok(m.terms.unify(result, value))
            }
        }
    }
}

/// The stream and the last `N` arguments. With no stream before them, it is the current output.
fn destination<const N: usize>(
    m: &mut Machine,
    args: &[Cell],
) -> Result<(Target, [Cell; N]), Formal> {
    let id = if args.len() > N { streams::output(m, args[0])? } else { streams::of(m).output };
    Ok((Target::Stream(id), std::array::from_fn(|index| args[args.len() - N + index])))
}

fn nl(m: &mut Machine, args: &[Cell]) -> Outcome {
    destination::<0>(m, args)?.0.send(m, "\n")
}

fn write(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_with(m, args, &WriteOptions::write(), "")
}

fn writeln(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_with(m, args, &WriteOptions::write(), "\n")
}

fn writeq(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_with(m, args, &WriteOptions::writeq(), "")
}

fn write_with(m: &mut Machine, args: &[Cell], options: &WriteOptions, ending: &str) -> Outcome {
    let (target, [term]) = destination(m, args)?;
    let text = m.text_within_limits(term, options)? + ending;
    target.send(m, &text)
}

/// Whether the program defines the hook `portray/1`.
pub fn has_portray(m: &Machine) -> bool {
    let name = m.terms.symbols.find("portray");
    name.is_some_and(|name| m.program.lookup(Atom::USER, Functor::new(name, 1)).is_some())
}

fn print(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    match destination(m, args)? {
        (Target::Stream(id), [term]) if has_portray(m) => {
            let stream = streams::handle(&mut m.terms, id);
            Ok(hand_over(m, "$portray", &[stream, term]))
        }
        _ => writeq(m, args).map(proceed_if),
    }
}

fn write_canonical(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (target, [term]) = destination(m, args)?;
    let text = canonical_text(m, term)?;
    target.send(m, &text)
}

pub fn canonical_text(m: &mut Machine, term: Cell) -> Result<String, Stop> {
    let names = letter_names(&m.terms, term);
    m.text_within_limits(term, &WriteOptions { names: Some(&names), ..WriteOptions::canonical() })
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
fn list_letter_names(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut equations = Vec::new();
    for (var, name) in letter_names(&m.terms, args[0]) {
        let name = m.terms.atom(&name);
        equations.push(m.terms.compound(Atom::EQUALS, &[name, var]));
    }
    let list = m.terms.list(&equations);
    Ok(m.terms.unify(args[1], list))
}

fn write_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (target, [term, options]) = destination(m, args)?;
    let text = text_with_options(m, term, options)?;
    target.send(m, &text)
}

/// The text of `term` under a list of the options of `write_term/2`.
pub fn text_with_options(m: &mut Machine, term: Cell, list: Cell) -> Result<String, Stop> {
    let (mut options, mut names) = (WriteOptions::default(), FxHashMap::default());
    let (mut full_stop, mut new_line) = (false, false);
    let terms = &mut m.terms;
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
    let mut text = m.with_module_option(&given, |m| m.text_within_limits(term, &options))?;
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

fn tab(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (target, [width]) = destination(m, args)?;
    let Number::Int(count) = m.evaluate(width)? else {
        return Err(m.terms.type_error("integer", width).into());
    };
    let count = to_count(count).unwrap_or(0);
    m.make_room(text::cells_for(count))?;
    target.send(m, &" ".repeat(count))
}

fn put(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (target, [c]) = destination(m, args)?;
    let c = text::character_or_code(&mut m.terms, c)?;
    target.send(m, c.encode_utf8(&mut [0; 4]))
}

fn put_byte(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (target, [byte]) = destination(m, args)?;
    let value = m.terms.deref(byte).as_small_int().and_then(|value| u8::try_from(value).ok());
    let value = value.ok_or_else(|| m.terms.type_error("byte", byte))?;
    // In UTF-8, only a byte below 128 is also a character.
    if let Target::Stream(id) = target
        && !value.is_ascii()
        && streams::of(m).get(id).is_some_and(|stream| !stream.is_narrow)
    {
        let stream = streams::handle(&mut m.terms, id);
        return Err(m.terms.permission_error("output", "text_stream", stream).into());
    }
    target.send(m, char::from(value).encode_utf8(&mut [0; 4]))
}

fn normalize_space(m: &mut Machine, args: &[Cell]) -> Outcome {
    let target = Target::named(m, args[0])?;
    let given = text::of_any(m, args[1])?;
    target.send(m, &given.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// `'$begin_capture'(+Target, -Capture, -Earlier)` makes a new buffer the current output.
fn begin_capture(m: &mut Machine, args: &[Cell]) -> Outcome {
    Target::named(m, args[0])?;
    let capture = streams::of(m).add(Stream::new(Device::Sink(Sink::Memory(String::new()))));
    let earlier = std::mem::replace(&mut streams::of(m).output, capture);
    let [capture, earlier] = [capture, earlier].map(|id| streams::handle(&mut m.terms, id));
    Ok(m.terms.unify(args[1], capture) && m.terms.unify(args[2], earlier))
}

/// `'$end_capture'(+Capture, +Earlier, -String)`. The goal may have closed either stream.
fn end_capture(m: &mut Machine, args: &[Cell]) -> Outcome {
    let capture = streams::named(m, args[0]).ok().and_then(|id| streams::of(m).remove(id));
    streams::of(m).output = streams::output(m, args[1]).unwrap_or(StreamId::OUTPUT);
    match capture.map(|stream| stream.device) {
        Some(Device::Sink(Sink::Memory(captured))) => {
            text::unify(m, args[2], Form::String, &captured)
        }
        _ => text::unify(m, args[2], Form::String, ""),
    }
}
