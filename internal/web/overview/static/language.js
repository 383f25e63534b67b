// The page's language, and its numbers and times. The dashboard itself is in English alone.
import { h } from "./dom.js";
import texts from "./texts.js";

const KEY = "miftahOverviewLanguage";
const UNITS = [["day", 86400], ["hour", 3600], ["minute", 60], ["second", 1]];

export let language = (localStorage.getItem(KEY) ?? navigator.language).startsWith("ar") ? "ar" : "en";

export function switchLanguage() {
  language = language === "ar" ? "en" : "ar";
  localStorage.setItem(KEY, language);
}

// Digits are Latin in both, like those of the phones beside them.
const locale = () => (language === "ar" ? "ar-SY-u-nu-latn" : "en-GB");

export const say = (id, ...values) => texts[language][id].replace(/\{(\d)\}/g, (_, i) => values[i]);

export const number = (n, options) => n.toLocaleString(locale(), options);

export const percent = (part, whole) => (whole ? `${Math.round((100 * part) / whole)}%` : "–");

export const date = (day) => new Date(day).toLocaleDateString(locale(), { day: "numeric", month: "short", timeZone: "UTC" });

// Syria's names of the months are too long for an axis.
export const shortDate = (day) => (language === "ar" ? `${Number(day.slice(8))}/${Number(day.slice(5, 7))}` : date(day));

export const moment = (at) => new Date(at).toLocaleString(locale(), { dateStyle: "medium", timeStyle: "short" });

export const clock = (at) => new Date(at).toLocaleTimeString(locale(), { timeStyle: "short" });

// relative goes by the server's clock, which may not be the browser's.
export function relative(at, now) {
  const seconds = (Date.parse(at) - Date.parse(now)) / 1000;
  const [unit, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? UNITS.at(-1);
  return new Intl.RelativeTimeFormat(locale(), { numeric: "auto" }).format(Math.round(seconds / size), unit);
}

export function when(at, now) {
  const near = Math.abs(Date.parse(at) - Date.parse(now)) < 86400_000;
  return h("time", { datetime: at, title: moment(at) }, near ? relative(at, now) : moment(at));
}

export function country(code) {
  return /^[A-Z]{2}$/.test(code) ? new Intl.DisplayNames(locale(), { type: "region" }).of(code) : say("otherCountries");
}

// named words a value that the server gives, or leaves it as it is.
export const named = (group, value) => texts[language][`${group}.${value}`] ?? value;
