// The frame of a screen, and the pieces that several screens show.
import { t } from "../language.js";
import { h, link } from "./dom.js";
import { icon } from "./icons.js";

// back names the screen to return to. heading replaces the title and the lead.
export function card({ title, lead, back, heading }, ...content) {
  return h("div", { class: "card", "data-title": title },
    back !== undefined && link(back, [icon("back"), t("back")], "link back"),
    h("div", { class: "heading stack tight" },
      heading ?? [h("h1", { tabindex: -1 }, title), lead && h("p", { id: "lead", class: "muted" }, lead)]),
    content);
}

export const footnote = (...content) => h("p", { class: "footnote" }, content);

export const caution = (sentence) => h("p", { class: "caution" }, icon("warning"), sentence);

// byIcon has a sentence for each icon's name.
export const facts = (byIcon, className = "") =>
  h("ul", { class: `facts ${className}` }, Object.entries(byIcon).map(([name, text]) => h("li", {}, icon(name), text)));

export const section = (title, ...content) => h("section", {}, h("h2", {}, title), content);
export const rows = (...items) => h("ul", { class: "rows" }, items.flat().filter(Boolean).map((item) => h("li", {}, item)));
export const rowLink = (screen, ...content) => link(screen, [rowContent(...content), icon("next")], "row");

// The inside of a row: an icon, a title and lines of detail.
export const rowContent = (iconName, title, ...details) => [
  h("span", { class: "tile" }, icon(iconName)),
  h("span", { class: "row-text" },
    h("span", { class: "row-title" }, title),
    details.filter(Boolean).map((detail) => h("span", { class: "muted small" }, detail))),
];

export const phoneOf = (user) => user.phone && (user.phone_code ? `+${user.phone_code} ${user.phone}` : user.phone);

export function avatar(user) {
  if (user.avatar) {
    // The API names MIFTAH_PUBLIC_URL, but the file is on this host too, and the policy allows no other.
    return h("img", { class: "avatar", alt: t("yourPhoto"), src: user.avatar.slice(user.avatar.lastIndexOf("api/files/")) });
  }
  const initial = user.full_name?.match(/^\p{L}/u)?.[0].toUpperCase();
  return h("span", { class: "avatar", "aria-hidden": "true" }, initial ?? icon("person"));
}
