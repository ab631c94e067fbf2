// What the page shows: a time, an open row, and the rows that are listed.

import { Chart, arcs } from "./chart.js";
import { showDetail } from "./detail.js";
import { byId, classNames, counted, html, inputById } from "./dom.js";
import { List } from "./list.js";
import { abridged, clauseLine, numberOf } from "./notation.js";
import { answers, bySystem, countBy, data, isEarley, items, rows, tables } from "./record.js";

/** @import { Table } from "./record.js" */

/**
 * @typedef {object} Scope
 * @property {number[]} rows
 * @property {string} name Empty for all the rows.
 * @property {Table} [table]
 */

/** @type {Scope} */
export const EVERYTHING = { rows: rows.map((row) => row.index), name: "" };

export class Explorer {
  /** The newest row that exists. Later ones are faint. */
  time = 0;
  open = 0;
  scope = EVERYTHING;
  tables = [...tables.values()];
  chart = new Chart(byId("chart"));

  itemList = new List(byId("items"), (place) => {
    const index = this.scope.rows[place];
    return clauseLine(rows[index], {
      open: index === this.open,
      now: index === this.time,
      future: index > this.time,
    });
  });

  tableList = new List(byId("tables"), (place) => this.tableLine(this.tables[place]));

  constructor() {
    this.tableList.length = this.tables.length;
    const widest = rows.reduce((most, row) => Math.max(most, numberOf(row).length), 0);
    byId("items").style.setProperty("--digits", `${widest}ch`);
    byId("chart-pane").hidden = arcs.length === 0;
    byId("chart-pane").classList.toggle("wide", data.about.words.length > 4);
    new ResizeObserver(() => this.layOut()).observe(byId("chart-pane"));
  }

  layOut() {
    if (arcs.length > 0) this.chart.layOut();
    this.chart.draw(this.time, this.open);
    this.list(this.scope);
  }

  /** @param {number} time */
  goTo(time) {
    this.time = Math.min(Math.max(time, 0), rows.length - 1);
    this.show(this.time);
  }

  /**
   * Opens a row, and goes forward to it if it does not exist yet.
   * @param {number} index
   */
  show(index) {
    [this.open, this.time] = [index, Math.max(this.time, index)];
    this.tableList.reveal(this.tables.findIndex((table) => table.number === rows[index].table));
    this.list(this.scope);
    this.chart.draw(this.time, index);
    showDetail(rows[index], this.time);
  }

  /** @param {Scope} scope */
  list(scope) {
    this.scope = scope;
    this.itemList.length = scope.rows.length;
    this.itemList.reveal(Math.max(0, countBy(scope.rows, this.open) - 1));
    this.draw();
  }

  draw() {
    const { time, scope } = this;
    const count = `${countBy(scope.rows, time).toLocaleString("en")} of ${scope.rows.length.toLocaleString("en")}`;
    byId("scope").textContent = scope.name ? `${scope.name}: ${count}` : count;
    byId("all").hidden = scope === EVERYTHING;
    byId("clock").textContent =
      `step ${(time + 1).toLocaleString("en")} of ${rows.length.toLocaleString("en")}`;
    inputById("time").valueAsNumber = time + 1;
    this.itemList.draw();
    this.tableList.draw();
  }

  /** @param {Table} table */
  tableLine(table) {
    const [size, solutions, waiting] = [table.rows, table.solutions, table.waiting].map((list) =>
      countBy(list, this.time),
    );
    const classes = {
      row: true,
      open: table === this.scope.table,
      now: table.number === rows[this.open].table,
      future: size === 0,
    };
    const counts = `${counted(size, "item")}, ${counted(solutions, isEarley ? "unit clause" : "solution")}`;
    const title = `${abridged(table.key)}\n${counts}${isEarley ? "" : `, ${waiting} waiting on it`}`;
    return html("a", { class: classNames(classes), href: "#", "data-table": table.number, title }, [
      !isEarley && html("span", { class: "number" }, [`${table.number}`]),
      html("code", {}, [abridged(table.key)]),
      solutions > 0 && html("span", { class: "badge solution" }, [`${solutions}`]),
      html("small", {}, [`${size}`]),
    ]);
  }
}

/** Fills in what never changes. */
export function introduce() {
  const { subject, strategy, warning } = data.about;
  const procedure = { lemma: "Lemma tables", earley: "Earley deduction", sld: "SLD resolution" }[
    strategy
  ];
  const totals = [
    counted(items.length, "item"),
    !isEarley && counted(tables.size, "table"),
    counted(answers.length, "answer"),
  ];
  document.title = `${subject} · earlog`;
  byId("subject").textContent = byId("subject").title = subject;
  byId("summary").textContent = [bySystem ? "Deduction system" : procedure, ...totals]
    .filter(Boolean)
    .join(" · ");
  byId("tables-title").replaceChildren(
    isEarley ? "Predicates" : "Tables",
    html("small", {}, [`${isEarley ? "unit clauses" : "solutions"} and items`]),
  );
  byId("warning").textContent = `This derivation may be incomplete: it was ${warning}.`;
  byId("warning").hidden = warning === null;
  byId("clock").style.minWidth = `${8 + 2 * rows.length.toLocaleString("en").length}ch`;
  inputById("time").max = `${rows.length}`;
  const marks = new Set(
    answers.map((row) => Math.round((400 * row) / Math.max(1, rows.length - 1)) / 4),
  );
  byId("marks").replaceChildren(
    ...[...marks].map((percent) => html("i", { style: `left:${percent}%`, title: "An answer" })),
  );
}
