// The proof tree of an item, in the program's own clauses.
//
// An item's first parents lead back to the start of its clause. Each step on that chain resolved
// some literals, and put the new ones in front. Replaying the chain hangs each literal under the
// one that it came from. A literal that was solved by a solution has that solution's tree.

import { html } from "./dom.js";
import { abridged, linkTo, placeName } from "./notation.js";
import { bySystem, data } from "./record.js";

/** @import { Row } from "./record.js" */

/**
 * @typedef {object} Goal
 * @property {number} literal
 * @property {"unproved" | "sleeping" | "woken" | "merged" | "proved"} state
 * @property {Row} [step] The item that resolving it gave.
 * @property {Row} [solution] What it was resolved with, until that has been unfolded.
 * @property {Goal[]} children Until then: the residue that it inherited.
 */

/** How many goals one click shows. */
const UNFOLDED_AT_ONCE = 40;
/** To replay a longer chain at every step would make the keys sluggish. */
const LONGEST_UNASKED = 3000;

/** @type {(row: Row) => boolean} */
const isStart = (row) => ["goal", "root", "instantiation"].includes(row.inference);

/** @type {(literal: number) => Goal} */
const newGoal = (literal) => ({ literal, state: "unproved", children: [] });

/**
 * Under a deduction system a goal is an item, and its children are that item's antecedents.
 * @type {(row: Row) => Goal}
 */
const itemGoal = (row) => ({ literal: row.head, state: "proved", step: row, children: [] });

/**
 * @param {Row} item
 * @returns {{root: Goal, open: Goal[]}} The tree, and its leaves that are the item's body.
 */
function replay(item) {
  const chain = [item];
  for (let row = item; !isStart(row); chain.push(row)) {
    row = row.parents[0];
  }
  const [start, ...steps] = chain.reverse();
  let open = start.body.map(newGoal);
  // A table's first item is `Goal ← Goal`, which needs only one node.
  const isTrivial = start.inference === "root" && open.length === 1;
  /** @type {Goal} */
  const root = isTrivial
    ? open[0]
    : { literal: item.head, state: "proved", step: start, children: open };
  for (const step of steps) open = resolve(open, step);
  if (steps.length > 0) root.literal = item.head;
  open.forEach(
    (goal, place) => (goal.state = item.delayed.includes(place) ? "sleeping" : "unproved"),
  );
  return { root, open };
}

/**
 * @param {Goal[]} open The body of the step's first parent.
 * @param {Row} step
 * @returns {Goal[]} The body of the step.
 */
function resolve(open, step) {
  const [parent, solution] = step.parents;
  const nameOf = (/** @type {number} */ literal) => data.literals[literal][0].split("(", 1)[0];
  const [kept, body] = [/** @type {Goal[]} */ ([]), [...step.body]];
  for (let place = open.length - 1; place >= 0; place -= 1) {
    const [goal, last] = [open[place], body.at(-1)];
    if (parent.selected.includes(place)) {
      goal.state = "merged";
    } else if (
      last === undefined ||
      (parent.delayed.includes(place) && nameOf(last) !== nameOf(goal.literal))
    ) {
      // A built-in that may prune takes along the delayed literals that it could wake.
      goal.state = "woken";
    } else {
      goal.literal = last;
      kept.push(goal);
      body.pop();
    }
  }
  const [goal, children] = [open[parent.selected[0]], body.map(newGoal)];
  Object.assign(goal, {
    state: "proved",
    step,
    solution,
    children,
    literal: solution?.head ?? step.resolved ?? goal.literal,
  });
  return [...children, ...kept.reverse()];
}

/**
 * Puts in the tree of the solution that solved a goal. Its residue went on in the consumer.
 * @param {Goal} goal
 */
function unfold(goal) {
  if (bySystem) return goal.step?.parents.map(itemGoal) ?? [];
  if (goal.solution) {
    const { root, open } = replay(goal.solution);
    open.forEach((leaf, place) => Object.assign(leaf, goal.children[place]));
    Object.assign(goal, { children: root.children, solution: undefined });
  }
  return goal.children.filter((child) => child.state !== "merged").map(chosenBranch);
}

/**
 * A disjunction whose step left one goal says nothing that the goal does not.
 * @param {Goal} goal
 */
function chosenBranch(goal) {
  const isChoice = (/** @type {Goal} */ { step, literal, children }) =>
    step?.source === null &&
    step.parents.length === 1 &&
    children.length === 1 &&
    abridged(literal).startsWith("(");
  while (isChoice(goal)) goal = goal.children[0];
  return goal;
}

/**
 * The program clause that a solution began with.
 * @param {Row} solution
 */
function firstSource(solution) {
  let row = solution;
  while (!isStart(row) && row.parents[0].inference !== "root") {
    row = row.parents[0];
  }
  return row.source;
}

/** @param {Goal} goal */
function reasonFor({ state, step }) {
  if (!step) return [state === "unproved" ? "to be proved" : state];
  if (bySystem) return [html("a", linkTo(step), [step.inference])];
  const solution = step.parents.at(1);
  const source = solution ? firstSource(solution) : step.source;
  const other = ["goal", "root"].includes(step.inference) ? "the goal" : "built in";
  const place = source === null ? !solution && other : placeName(source);
  if (solution)
    return [html("a", linkTo(solution), [`item ${solution.id}`]), place && ` · ${place}`];
  return [html("a", linkTo(step), [place])];
}

/**
 * A goal's element, which draws its children when it is first opened.
 * @param {Goal} goal
 * @returns {Branch}
 */
function branch(goal) {
  const children = unfold(goal);
  const button =
    children.length > 0 &&
    html("button", { "aria-expanded": "false", "aria-label": "Fold or unfold" }, ["▸"]);
  const list = html("ul");
  const element = html("li", {}, [
    button,
    html("code", { class: goal.state === "sleeping" ? "delayed" : "" }, [abridged(goal.literal)]),
    html("small", { class: "reason" }, reasonFor(goal)),
    button && list,
  ]);
  const show = (/** @type {Branch[]} */ branches) => {
    list.replaceChildren();
    for (const { element } of branches) list.append(element);
    if (button) button.textContent = branches.length > 0 ? "▾" : "▸";
    if (button) button.ariaExpanded = `${branches.length > 0}`;
    return branches;
  };
  const self = { element, open: () => show(children.map(branch)) };
  if (button) button.addEventListener("click", () => (list.firstChild ? show([]) : grow(self)));
  return self;
}

/** @typedef {{element: HTMLElement, open: () => Branch[]}} Branch */

/**
 * Opens the levels nearest to a branch first.
 * @param {Branch} top
 */
function grow(top) {
  const queue = [top];
  for (let next = 0; next < queue.length && queue.length < UNFOLDED_AT_ONCE; next += 1) {
    for (const child of queue[next].open()) queue.push(child);
  }
}

/** @param {Row} item */
function drawTree(item) {
  const top = branch(bySystem ? itemGoal(item) : replay(item).root);
  grow(top);
  return html("ul", { class: "proof" }, [top.element]);
}

/** @param {Row} item */
export function proofTree(item) {
  let [row, steps] = [item, 0];
  for (; steps < LONGEST_UNASKED && row.parents.length > 0 && !isStart(row); steps += 1)
    row = row.parents[0];
  if (steps < LONGEST_UNASKED) return drawTree(item);
  const button = html("button", {}, ["Show this long proof"]);
  button.addEventListener("click", () => button.replaceWith(drawTree(item)));
  return button;
}
