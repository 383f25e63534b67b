// Builds elements. Strings always become text, never markup.
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const button = (attributes, ...children) => h("button", { type: "button", ...attributes }, children);

export const link = (screen, text, className = "link") => h("a", { href: `#${screen}`, class: className }, text);

// A phone number, an address or a time, which reads left to right in any sentence.
export const ltr = (text, className = "") =>
  h("bdi", { dir: "ltr", class: text.startsWith("+") ? `${className} phone-number` : className }, text);

// Tells a screen reader, even if it is what was said last.
export function announce(sentence) {
  document.getElementById("announcer").replaceChildren(h("p", {}, sentence));
}
