// h makes an element. A child that is a string is always text, never markup.
export function h(name, attributes, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.map((c) => `ov-${c}`));
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (key.startsWith("on")) element[key] = value;
    else if (value !== undefined) element.setAttribute(key, value);
  }
  element.append(...present(children));
  return element;
}

export const present = (children) => children.flat(Infinity).filter(Boolean);

export const icon = (name) => h("i", { class: `ri-${name}`, "aria-hidden": true });

// own keeps someone else's text, or a phone, in its own direction.
export const own = (text) => text && h("bdi", null, text);

export const chip = (tone, ...children) => h("span.chip", { "data-tone": tone }, children);

export const card = (name, title, ...children) => h(`section.card.${name}`, null, h("h2", null, title), children);

export const hint = (...children) => h("p.hint", null, children);

// details sets the parts of a line of small print apart.
export const details = (...parts) => h("p.hint.details", null, parts.filter(Boolean).map((part) => h("span", null, part)));

// problem shows a provider's own words.
export const problem = (text) => text && h("p.problem", null, own(text));

// records gives the attributes of a link to one of the dashboard's lists. It picks the
// collection beforehand, since the dashboard drops the filter when its collection changes.
export const records = (collection, query) => ({
  href: `#/collections?${new URLSearchParams({ collection, ...query })}`,
  onclick: () => void (app.store.activeCollection = collection),
});

export function addStyle(name) {
  const link = h("link", { rel: "stylesheet", href: new URL(name, import.meta.url) });
  document.head.append(link);
  return new Promise((resolve) => (link.onload = link.onerror = resolve));
}
