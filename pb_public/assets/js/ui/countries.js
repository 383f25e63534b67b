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

function matching(typed) {
  const wanted = plain(typed).replace(/^00/, "+");
  const byName = (a, b) => (b.code === "SY") - (a.code === "SY") || countryName(a).localeCompare(countryName(b), language());
  return all.filter((c) => plain(`${c.name_en} ${c.name_ar} +${c.phone_code}`).includes(wanted)).sort(byName);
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
    search.node, status, alert, retry, list);

  function row(country) {
    function onclick() {
      dialog.close();
      onPick(country);
    }
    return h("li", {}, button({ onclick, value: country.code, "aria-current": country.code === current.code && "true" },
      countryName(country), ltr(`+${country.phone_code}`, "muted")));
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
  search.input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // or it would go on to submit the form behind
    list.querySelector("button")?.click();
  });
  document.getElementById("screen").append(dialog);
  dialog.showModal();
  load();
}
