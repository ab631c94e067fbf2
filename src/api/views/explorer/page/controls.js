// The buttons, the keys and the links. The page starts here.

import { arcs } from "./chart.js";
import { byId, inputById } from "./dom.js";
import { EVERYTHING, Explorer, introduce } from "./explorer.js";
import { abridged } from "./notation.js";
import { answers, countBy, data, isEarley, items, rows, search, tables } from "./record.js";

const MILLISECONDS_A_STEP = 700;

/** @param {Explorer} explorer */
function actionsOn(explorer) {
  let [zoom, timer] = [1, 0];
  const root = document.documentElement;
  const pause = () => {
    clearInterval(timer);
    [timer, byId("play").textContent] = [0, "Play"];
  };
  const resize = (/** @type {number} */ factor) => {
    zoom = Math.min(Math.max(zoom * factor, 0.6), 2.5);
    root.style.setProperty("--zoom", `${zoom}`);
    explorer.layOut();
  };
  const neighbour = (/** @type {number | undefined} */ row) =>
    row !== undefined && explorer.show(row);
  return {
    start: () => explorer.goTo(0),
    end: () => explorer.goTo(rows.length - 1),
    next: (steps = 1) => explorer.goTo(explorer.time + steps),
    back: (steps = 1) => explorer.goTo(explorer.time - steps),
    nextAnswer: () =>
      explorer.goTo(answers[countBy(answers, explorer.time)] ?? answers[0] ?? explorer.time),
    up: () => neighbour(explorer.scope.rows[countBy(explorer.scope.rows, explorer.open - 1) - 1]),
    down: () => neighbour(explorer.scope.rows[countBy(explorer.scope.rows, explorer.open)]),
    parent: () => neighbour(rows[explorer.open].parents[0]?.index),
    smaller: () => resize(1 / 1.125),
    larger: () => resize(1.125),
    find: () => inputById("search").select(),
    all() {
      inputById("search").value = "";
      explorer.list(EVERYTHING);
    },
    enlarge() {
      const isLarge = arcs.length > 0 && byId("chart-pane").classList.toggle("large");
      byId("enlarge").textContent = isLarge ? "Shrink" : "Enlarge";
    },
    theme() {
      const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
      root.style.colorScheme = (root.style.colorScheme || preferred) === "dark" ? "light" : "dark";
    },
    play() {
      if (timer) return pause();
      if (explorer.time === rows.length - 1) explorer.goTo(0);
      byId("play").textContent = "Pause";
      timer = setInterval(() => {
        explorer.goTo(explorer.time + 1);
        if (explorer.time === rows.length - 1) pause();
      }, MILLISECONDS_A_STEP);
    },
  };
}

/** @typedef {keyof ReturnType<typeof actionsOn>} Action */

/** @type {Action[]} Each has a button with its name. */
const BUTTONS = [
  "start",
  "back",
  "play",
  "next",
  "end",
  "smaller",
  "larger",
  "theme",
  "enlarge",
  "all",
];

/** @type {Record<string, Action | undefined>} A presenter's clicker sends the page keys. */
const KEYS = {
  ArrowRight: "next",
  PageDown: "next",
  ArrowLeft: "back",
  PageUp: "back",
  Home: "start",
  End: "end",
  ArrowUp: "up",
  ArrowDown: "down",
  " ": "play",
  a: "nextAnswer",
  c: "enlarge",
  p: "parent",
  t: "theme",
  "/": "find",
  "+": "larger",
  "=": "larger",
  "-": "smaller",
  Escape: "all",
};

/** @param {Explorer} explorer */
function bindActions(explorer) {
  const actions = actionsOn(explorer);
  for (const name of BUTTONS) byId(name).addEventListener("click", () => actions[name]());
  inputById("time").addEventListener("input", () =>
    explorer.goTo(inputById("time").valueAsNumber - 1),
  );
  document.addEventListener("keydown", (event) => {
    const name = KEYS[event.key];
    const isTyping = event.target === byId("search") && !["all", "up", "down"].includes(name ?? "");
    const isPressing = event.target instanceof HTMLButtonElement && name === "play";
    if (!name || isTyping || isPressing || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (name === "all") byId("search").blur();
    actions[name](event.shiftKey ? 10 : 1);
  });
}

/** @param {Explorer} explorer */
function bindSearch(explorer) {
  const box = inputById("search");
  const numbered = () => items[Number(box.value) - 1];
  box.addEventListener("input", () => {
    const text = box.value.trim();
    if (!text) return explorer.list(EVERYTHING);
    const found = new Set([...search(text), ...(numbered() ? [numbered().index] : [])]);
    explorer.list({ rows: [...found].sort((a, b) => a - b), name: `matching ${text}` });
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    const [item, found] = [numbered(), explorer.scope.rows];
    if (item) {
      box.value = "";
      box.blur();
      explorer.list(EVERYTHING);
    }
    const row = item?.index ?? found[countBy(found, explorer.open)] ?? found[0];
    if (row !== undefined) explorer.show(row);
  });
}

/**
 * An item is a link to `#ID`, so the browser's Back button retraces a walk through the parents.
 * @param {Explorer} explorer
 */
function bindLinks(explorer) {
  const follow = () => {
    const item = items[Number(location.hash.slice(1)) - 1];
    if (item) explorer.show(item.index);
  };
  addEventListener("popstate", follow);
  document.addEventListener("click", (event) => {
    const link =
      event.target instanceof Element &&
      event.target.closest("[data-row], [data-table], [data-arc]");
    if (!link) return;
    event.preventDefault();
    const [row, table, arc] = ["row", "table", "arc"].map((kind) =>
      Number(link.getAttribute(`data-${kind}`) ?? NaN),
    );
    if (rows[row]) {
      const here = rows[explorer.open];
      history.replaceState(null, "", `#${(here.blocker ?? here).id}`);
      history.pushState(null, "", link.getAttribute("href"));
      return explorer.show(row);
    }
    inputById("search").value = "";
    explorer.list(arcs[arc] ? scopeOfArc(arc) : scopeOfTable(table, explorer));
  });
  follow();
}

/** @param {number} number */
function scopeOfArc(number) {
  const { from, to, isComplete, rows } = arcs[number];
  const span = `${data.about.first + from} to ${data.about.first + to}`;
  return { rows: [...new Set(rows)], name: `${isComplete ? "found" : "in progress"} from ${span}` };
}

/**
 * @param {number} number
 * @param {Explorer} explorer
 */
function scopeOfTable(number, explorer) {
  const table = tables.get(number);
  if (!table || table === explorer.scope.table) return EVERYTHING;
  return {
    rows: table.rows,
    name: isEarley ? `for ${abridged(table.key)}` : `in table ${number}`,
    table,
  };
}

introduce();
if (rows.length > 0) {
  const explorer = new Explorer();
  explorer.goTo(0);
  bindActions(explorer);
  bindSearch(explorer);
  bindLinks(explorer);
}
