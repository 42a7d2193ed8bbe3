// What a mark or a map says when it is hovered over or tapped.

import { addHtml, addSvg } from "./dom.js";
import { INK } from "./styles.js";

/** A mark further than this many pixels from the pointer is not meant. */
const REACH = 12;

export function hideTip() {
  for (const shown of document.querySelectorAll("#tip, .hovered")) shown.remove();
}

/**
 * @param {Tip} tip
 * @param {PointerEvent} event
 */
function showTip({ title, facts }, event) {
  const box = addHtml(document.body, "div", { id: "tip", role: "tooltip" });
  addHtml(box, "strong", {}, title);
  const list = addHtml(box, "dl");
  for (const [name, value] of facts) {
    addHtml(list, "dt", {}, name);
    addHtml(list, "dd", {}, value);
  }
  const beside = (/** @type {number} */ at, /** @type {number} */ size, /** @type {number} */ room) =>
    Math.max(4, at + 16 + size < room ? at + 16 : at - 16 - size);
  const left = beside(event.clientX, box.offsetWidth, document.documentElement.clientWidth);
  const top = beside(event.clientY, box.offsetHeight, document.documentElement.clientHeight);
  box.style.transform = `translate(${left + scrollX}px, ${top + scrollY}px)`;
}

/**
 * Shows the tip of whatever `find` gives for the pointer's place in a group, which may also mark that thing with an
 * element of the class "hovered".
 * @param {SVGElement} group
 * @param {(x: number, y: number) => Tip | undefined} find
 */
export function onHover(group, find) {
  const look = (/** @type {PointerEvent} */ event) => {
    hideTip();
    const toScreen = /** @type {SVGGElement} */ (group).getScreenCTM();
    if (!toScreen || (event.type === "pointermove" && event.buttons > 0)) return;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toScreen.inverse());
    const tip = find(x, y);
    if (tip) showTip(tip, event);
  };
  group.addEventListener("pointermove", look);
  group.addEventListener("pointerdown", look);
  // A finger leaves as it lifts, and its tip has to stay.
  group.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hideTip());
}

/**
 * Makes a panel show the tip of the nearest target or, if none is near, of what `fallback` gives.
 * @param {Pick<Panel, "group" | "width" | "height">} panel
 * @param {Target[]} targets Of two in one place, the later counts.
 * @param {(x: number, y: number) => Target | undefined} fallback
 */
export function hoverOver({ group, width, height }, targets, fallback = () => undefined) {
  const area = { x: -8, y: -8, width: width + 16, height: height + 16 };
  addSvg(group, "rect", { ...area, class: "hover-area", fill: "none", "pointer-events": "all" });
  onHover(group, (x, y) => {
    const other = fallback(x, y);
    let found = other;
    let nearest = other ? REACH / 2 : REACH;
    for (const target of targets) {
      const distance = Math.hypot(target.x - x, target.y - y);
      if (distance <= nearest) [found, nearest] = [target, distance];
    }
    if (!found) return undefined;
    const ring = { cx: found.x, cy: found.y, r: 7, fill: "none", stroke: INK, "stroke-width": 1.5 };
    addSvg(group, "circle", { ...ring, class: "hovered", "pointer-events": "none" });
    return found.tip();
  });
}
