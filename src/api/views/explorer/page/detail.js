// All about the open item.

import { byId, counted, html } from "./dom.js";
import { badge, clauseInFull, clauseLine, linkTo, placeName } from "./notation.js";
import { proofTree } from "./proof.js";
import { bySystem, data, isEarley, rows } from "./record.js";

/** @import { Row } from "./record.js" */
/** @import { Child } from "./dom.js" */

const MOST_CHILDREN = 12;

/** @type {(row: Row) => HTMLElement} */
const itemLink = (row) => html("a", linkTo(row), [`item ${row.id}`]);

/** @type {(table: number) => HTMLElement} */
const tableLink = (table) => html("a", { href: "#", "data-table": table }, [`table ${table}`]);

/**
 * The step that derived a row, in words.
 * @param {Row} row
 * @returns {Child[]}
 */
function story({ inference, parents, source }) {
  if (bySystem && parents.length === 0) return ["An axiom."];
  if (bySystem)
    return [
      `By ${inference}`,
      ...parents.flatMap((row, place) => [place > 0 ? " and " : ", from ", itemLink(row)]),
      ".",
    ];
  const [parent, solution] = parents.map(itemLink);
  const clause = source === null ? "a built-in" : placeName(source);
  if (!parent) return [isEarley ? "The goal statement." : "The query opens the first table."];
  if (inference === "root") return ["The selected literal of ", parent, " opens this table."];
  if (inference === "instantiation")
    return ["The selected literal of ", parent, ` instantiates ${clause}.`];
  if (inference === "reduction")
    return ["The selected literal of ", parent, " is reduced by ", solution ?? clause, "."];
  return [
    "The selected literal of ",
    parent,
    " is resolved with ",
    solution && "the solution in ",
    solution ?? clause,
    ".",
  ];
}

/**
 * @param {string} id
 * @param {string} title
 * @param {Child} remark
 * @param {Child[]} contents Without any, the part is left out.
 */
function part(id, title, remark, contents) {
  const heading = html("h3", {}, [title, remark && html("small", {}, [remark])]);
  return contents.length > 0 && html("div", { id }, [heading, ...contents]);
}

/** @param {number} source */
function sourcePart(source) {
  const [file, line, before, clause, after] = data.sources[source];
  return part("source", "Source", `${file}:${line}`, [
    html("pre", {}, [before, html("mark", {}, [clause]), after]),
  ]);
}

/**
 * @param {Row} row
 * @param {number} time
 */
export function showDetail(row, time) {
  const title = [row.id === null ? "Clause" : `Item ${row.id}`, badge(row, true)];
  const table = !isEarley && html("small", {}, ["in ", tableLink(row.table)]);
  byId("detail-title").replaceChildren(...title, table || "");

  const lines = (/** @type {Row[]} */ list) =>
    list.map((row) => clauseLine(row, { future: row.index > time }));
  const children = rows.filter((other) => other.parents.includes(row));
  const excess =
    children.length > MOST_CHILDREN &&
    `the first ${MOST_CHILDREN} of ${counted(children.length, "clause")}`;
  const contents = html("div", {}, [
    clauseInFull(row),
    html("p", {}, [
      ...story(row),
      ...(row.awaits === null ? [] : [" It waits on ", tableLink(row.awaits), "."]),
      ...(row.blocker === null ? [] : [" It is blocked by ", itemLink(row.blocker), "."]),
    ]),
    row.answer !== null &&
      part("answer", "Answer", null, [html("code", { class: "answer" }, [row.answer])]),
    row.source !== null && sourcePart(row.source),
    part("parents", "Parents", null, lines(row.parents)),
    part("proof", "Proof", null, [proofTree(row)]),
    part("children", "Children", excess, lines(children.slice(0, MOST_CHILDREN))),
  ]);
  byId("detail").replaceChildren(contents);
}
