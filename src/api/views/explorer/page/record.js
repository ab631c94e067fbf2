// The derivation, and the indexes that make any moment of it quick to show.
//
// A row is a clause that was derived or blocked, and time is the number of a row, from 0. Every
// list of rows is in that order, so how much of it exists at a given time is a binary search.

import { byId } from "./dom.js";

/**
 * @typedef {"goal" | "instantiation" | "reduction" | "root" | "program" | "table" | string} Inference
 *   A deduction system names its own.
 * @typedef {"program" | "table" | "solution"} Tag
 * @typedef {[file: string, line: number, before: string, clause: string, after: string]} Source
 *
 * @typedef {object} Data What ../record.rs writes. Items go by their ids.
 * @property {{subject: string, strategy: "lemma" | "earley" | "sld", warning: string | null,
 *   bySystem: boolean, words: string[], first: number}} about
 * @property {string[][]} literals Each whole, and then abridged if that differs.
 * @property {Source[]} sources
 * @property {[inference: Inference, tag: Tag | null, blockedBy: number | null, from: number[],
 *   source: number | null, resolved: number | null, table: number, awaits: number | null,
 *   literals: number[], selected: number[], delayed: number[], answer: string | null][]} rows
 * @property {[row: number, label: number, from: number, to: number, isComplete: boolean][]} arcs
 *
 * @typedef {object} Table Under Earley deduction, the clauses for one predicate.
 * @property {number} number
 * @property {number} key A literal.
 * @property {number[]} rows
 * @property {number[]} solutions
 * @property {number[]} waiting The rows that wait for its solutions.
 *
 * @typedef {object} Row
 * @property {number} index
 * @property {number | null} id A blocked clause has none.
 * @property {Inference} inference
 * @property {Tag | null} tag
 * @property {Row | null} blocker
 * @property {Row[]} parents
 * @property {number | null} source
 * @property {number | null} resolved The literal that the source clause was used for.
 * @property {number} table
 * @property {number | null} awaits
 * @property {number} head A literal.
 * @property {number[]} body
 * @property {number[]} selected Places in the body.
 * @property {number[]} delayed
 * @property {string | null} answer
 */

/** @type {Data} */
export const data = JSON.parse(byId("record").textContent ?? "");
export const isEarley = data.about.strategy === "earley";
export const { bySystem } = data.about;

/** @type {Row[]} */
export const rows = [];
/** @type {Row[]} The item with id 1 comes first. */
export const items = [];
/** @type {Map<number, Table>} */
export const tables = new Map();
/** @type {number[]} */
export const answers = [];

for (const [index, entry] of data.rows.entries()) {
  const [
    inference,
    tag,
    blockedBy,
    from,
    source,
    resolved,
    table,
    awaits,
    literals,
    selected,
    delayed,
    answer,
  ] = entry;
  const id = blockedBy === null ? items.length + 1 : null;
  const blocker = blockedBy === null ? null : items[blockedBy - 1];
  const [parents, head, body] = [
    from.map((parent) => items[parent - 1]),
    literals[0],
    literals.slice(1),
  ];
  const row = {
    index,
    id,
    inference,
    tag,
    blocker,
    parents,
    source,
    resolved,
    table,
    awaits,
    head,
    body,
    selected,
    delayed,
    answer,
  };
  rows.push(row);
  if (id !== null) items.push(row);
  if (answer !== null) answers.push(index);

  const own = tables.get(table) ?? {
    number: table,
    key: isEarley ? table : head,
    rows: [],
    solutions: [],
    waiting: [],
  };
  tables.set(table, own);
  own.rows.push(index);
  if (tag === "solution") own.solutions.push(index);
}
for (const { index, awaits } of rows) if (awaits !== null) tables.get(awaits)?.waiting.push(index);

/**
 * How many of some rows exist at a time.
 * @param {number[]} list
 * @param {number} time
 */
export function countBy(list, time) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The rows that have each of some words in a literal, or as the FILE:LINE of their source.
 * @param {string} text
 */
export function search(text) {
  const tests = text.split(/\s+/).map((word) => {
    // As in an editor, a capital makes case count.
    const fold = word === word.toLowerCase();
    const has = (/** @type {string} */ text) => (fold ? text.toLowerCase() : text).includes(word);
    const inLiteral = data.literals.map((texts) => texts.some(has));
    const inSource = data.sources.map(
      ([file, line]) => word.includes(":") && `${file}:${line}`.endsWith(word),
    );
    return (/** @type {Row} */ { head, body, source }) =>
      inLiteral[head] ||
      body.some((literal) => inLiteral[literal]) ||
      (source !== null && inSource[source]);
  });
  return rows.filter((row) => tests.every((test) => test(row))).map((row) => row.index);
}
