// Makes elements. Text only ever becomes a text node or an attribute's value, so it cannot turn into markup.

/**
 * @template {Element} E
 * @param {Element} parent
 * @param {E} element
 * @param {Attributes} attributes
 * @param {string} text
 */
function append(parent, element, attributes, text) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(typeof value === "number" ? Math.round(100 * value) / 100 : value));
  }
  if (text) element.textContent = text;
  return parent.appendChild(element);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 * @param {Attributes} attributes
 */
export function addHtml(parent, tag, attributes = {}, text = "") {
  return append(parent, document.createElement(tag), attributes, text);
}

/**
 * @param {Element} parent
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @returns {SVGElement}
 */
export function addSvg(parent, tag, attributes = {}, text = "") {
  return append(parent, document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, text);
}

/**
 * A button, whose `name` is its text.
 * @param {Element} parent
 * @param {string} name
 * @param {() => void} onClick
 */
export function addButton(parent, name, onClick) {
  const button = addHtml(parent, "button", { type: "button", name }, name);
  button.addEventListener("click", onClick);
  return button;
}

/**
 * A labelled list to choose from. It is hidden if it leaves no choice.
 * @template T
 */
export class Choice {
  /**
   * @param {Element} parent
   * @param {string} name
   * @param {[T, string][]} options Each value with its text.
   * @param {() => void} onChange
   */
  constructor(parent, name, options, onChange) {
    this.label = addHtml(parent, "label", {}, `${name} `);
    this.label.hidden = options.length < 2;
    this.values = options.map(([value]) => value);
    this.select = addHtml(this.label, "select", { name });
    for (const [, text] of options) addHtml(this.select, "option", {}, text);
    this.select.addEventListener("change", onChange);
  }

  get value() {
    return this.values[this.select.selectedIndex];
  }

  set value(value) {
    this.select.selectedIndex = Math.max(0, this.values.indexOf(value));
  }
}

/**
 * Keeps the choices different: one that is given another's value hands that other its own.
 * @template T
 * @param {Choice<T>[]} choices
 */
export function keepDistinct(choices) {
  let before = choices.map((choice) => choice.value);
  for (const [changed, choice] of choices.entries()) {
    const swap = () => {
      const twin = choices.find((other) => other !== choice && other.value === choice.value);
      if (twin) twin.value = before[changed];
      before = choices.map((each) => each.value);
    };
    // On the label and while capturing, so that it comes before the choice's own listener.
    choice.label.addEventListener("change", swap, true);
  }
}
