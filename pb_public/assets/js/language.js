// The page's language, its sentences, and how it writes numbers and times.
import settings from "./settings.js";
import { forThisBrowser } from "./storage.js";
import ar from "./texts/ar.js";
import en from "./texts/en.js";

const texts = { ar, en };
const chosen = forThisBrowser("language");

let current = [
  new URLSearchParams(location.search).get("lang"),
  chosen.get(),
  ...navigator.languages.map((tag) => tag.split("-")[0]),
  "ar",
].find((tag) => Object.hasOwn(texts, tag));

export const language = () => current;

export function setLanguage(tag) {
  current = tag;
  chosen.set(tag);
  const address = new URL(location);
  address.searchParams.delete("lang"); // or a reload would undo the choice
  history.replaceState(null, "", address);
}

// A sentence as a list of parts, since a {placeholder} may stand for an element.
export function parts(id, values = {}) {
  return texts[current][id].split(/\{(\w+)\}/).map((part, i) => (i % 2 ? values[part] : part));
}

export const t = (id, values) => parts(id, values).join("");

export const appName = () => settings.appName || t("miftah");

// Levantine month names, with the digits that phone numbers and codes have.
const locale = () => (current === "ar" ? "ar-SY-u-nu-latn" : "en-GB");

export const dateAndTime = (iso) =>
  new Date(iso).toLocaleString(locale(), { day: "numeric", month: "short", year: "numeric", hour: "numeric", minute: "2-digit" });

export const days = (count) => count.toLocaleString(locale(), { style: "unit", unit: "day", unitDisplay: "long" });

// "in 40 seconds", rounded up.
export function fromNow(seconds) {
  const [size, unit] = seconds > 5400 ? [3600, "hour"] : seconds > 90 ? [60, "minute"] : [1, "second"];
  return new Intl.RelativeTimeFormat(locale()).format(Math.ceil(seconds / size), unit);
}

// Arabic-Indic and Persian digits both have their value in the last four bits.
export const foldDigits = (text) => text.replace(/[٠-٩۰-۹]/g, (digit) => digit.charCodeAt(0) & 0xf);
