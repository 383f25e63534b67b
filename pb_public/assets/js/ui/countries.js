// The country picker. Its list is long, so it loads only when asked for.
import { call } from "../api.js";
import { foldDigits, language, t } from "../language.js";
import { button, h, ltr } from "./dom.js";
import { field } from "./field.js";
import { alertBox, attempt } from "./form.js";

let all = null;

export const countryName = (country) => country[`name_${language()}`];

// Without accents, hamzas and the letters that people swap.
const plain = (text) =>
  foldDigits(text).toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ة", "ه").replaceAll("ى", "ي").trim();

// Names that start with what was typed come first, and Syria before its equals.
function matching(typed) {
  const wanted = plain(typed).replace(/^(00|\+)?(?=\d)/, "+");
  const names = (country) => [country.name_en, country.name_ar, `+${country.phone_code}`].map(plain);
  const rank = (country) => 2 * names(country).some((name) => name.startsWith(wanted)) + (country.code === "SY");
  return all
    .filter((country) => names(country).some((name) => name.includes(wanted)))
    .map((country) => ({ country, rank: rank(country), name: countryName(country) }))
    .sort((a, b) => b.rank - a.rank || a.name.localeCompare(b.name, language()))
    .map(({ country }) => country);
}

export function pickCountry(current, onPick) {
  const search = field({ id: "country-search", label: t("countrySearch") }, { type: "search", autocomplete: "off", autofocus: true });
  const list = h("ul", { class: "countries" });
  const status = h("p", { class: "muted small", role: "status" }, t("loading"));
  const alert = alertBox();
  const retry = button({ class: "button quiet", hidden: true, onclick: load }, t("tryAgain"));
  const dialog = h("dialog", { "aria-labelledby": "country-title", onclose: () => dialog.remove() },
    h("div", { class: "label-row" },
      h("h2", { id: "country-title" }, t("country")),
      button({ class: "button quiet compact", onclick: () => dialog.close() }, t("close"))),
    h("form", { role: "search", onsubmit }, search.node), status, alert, retry, list);

  function row(country) {
    function onclick() {
      dialog.close();
      onPick(country);
    }
    return h("li", {}, button({ onclick, value: country.code, "aria-current": country.code === current.code && "true" },
      countryName(country), ltr(`+${country.phone_code}`, "muted")));
  }

  function onsubmit(event) {
    event.preventDefault();
    if (search.value()) list.querySelector("button")?.click();
  }

  function fill() {
    if (!all) return;
    const found = matching(search.value());
    list.replaceChildren(...found.map(row));
    status.textContent = found.length ? t("countriesFound", { count: found.length }) : t("noCountry");
    status.classList.toggle("unseen", found.length > 0);
  }

  async function load() {
    await attempt(retry, alert, async () => (all ??= await call("GET", "countries")));
    retry.hidden = Boolean(all);
    status.textContent = "";
    fill();
    search.focus();
  }

  search.input.addEventListener("input", fill);
  document.getElementById("screen").append(dialog);
  dialog.showModal();
  load();
}
