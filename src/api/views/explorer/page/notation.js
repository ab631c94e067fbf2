// Clauses, in the notation of the strategy's paper.

import { classNames, clip, html } from "./dom.js";
import { data, isEarley } from "./record.js";

/** @import { Row } from "./record.js" */

const [ARROW, AND] = isEarley ? [" ⇐ ", " & "] : [" ← ", ", "];
/** More than this would not fit on a line, or be read. */
const [MOST_IN_LINE, LONGEST_IN_LINE, MOST_IN_FULL, LONGEST_IN_FULL] = [24, 300, 200, 5000];

/** @param {number} literal */
export function abridged(literal) {
  const [whole, short] = data.literals[literal];
  return clip(short ?? whole, LONGEST_IN_LINE);
}

/** @param {number} source */
export function placeName(source) {
  const [file, line] = data.sources[source];
  return `${file.split(/[/\\]/).at(-1)}:${line}`;
}

/**
 * @param {Row} row
 * @param {number} place
 * @param {(string | Node)[]} text
 */
function marked(row, place, text) {
  const marks = { selected: row.selected.includes(place), delayed: row.delayed.includes(place) };
  return html("span", { class: classNames(marks) }, text);
}

/**
 * Under lemma tables an item shows its tag, and under Earley deduction its rule of inference.
 * @param {Row} row
 * @param {boolean} inFull
 */
export function badge(row, inFull) {
  const name = row.tag === null ? "blocked" : isEarley ? row.inference : row.tag;
  const letter = row.tag === null ? "×" : name[0].toUpperCase();
  return html("span", { class: `badge ${row.tag ?? ""}`, title: name }, [inFull ? name : letter]);
}

/** @param {Row} row */
export function numberOf(row) {
  return isEarley ? `(${row.id ?? "–"})` : `${row.table}.${row.id ?? "–"}`;
}

/**
 * A clause on one line, which opens it when clicked.
 * @param {Row} row
 * @param {Record<string, boolean>} classes
 */
export function clauseLine(row, classes = {}) {
  const body = row.body
    .slice(0, MOST_IN_LINE)
    .flatMap((literal, place) => [
      html("span", { class: "arrow" }, [place === 0 ? ARROW : AND]),
      marked(row, place, [abridged(literal)]),
    ]);
  const attributes = { class: classNames({ row: true, blocked: row.blocker, ...classes }) };
  return html("a", { ...attributes, ...linkTo(row) }, [
    html("span", { class: "number" }, [numberOf(row)]),
    badge(row, false),
    html("code", {}, [abridged(row.head), ...body, row.body.length > MOST_IN_LINE && `${AND}…`]),
    row.answer !== null && html("small", { class: "answer" }, ["answer"]),
    row.blocker && html("small", {}, [`by ${row.blocker.id}`]),
  ]);
}

/**
 * A clause with a line for each literal.
 * @param {Row} row
 */
export function clauseInFull(row) {
  const whole = (/** @type {number} */ literal) =>
    clip(data.literals[literal][0], LONGEST_IN_FULL)
      .split(/(?<=,)/)
      .flatMap((piece) => [piece, html("wbr")]);
  const body = row.body
    .slice(0, MOST_IN_FULL)
    .map((literal, place) =>
      html("div", {}, [
        marked(row, place, whole(literal)),
        place + 1 < row.body.length && AND.trimEnd(),
      ]),
    );
  const rest = row.body.length > MOST_IN_FULL && html("div", {}, ["…"]);
  return html("code", { class: "clause" }, [
    ...whole(row.head),
    body.length > 0 && ARROW,
    ...body,
    rest,
  ]);
}

/**
 * The attributes of a link that opens a row.
 * @param {Row} row
 */
export function linkTo(row) {
  return { href: `#${(row.blocker ?? row).id}`, "data-row": row.index };
}
