// The fields that name an account: a phone with its country, or an email.
import { foldDigits, t } from "../language.js";
import { forThisBrowser } from "../storage.js";
import { countryName, pickCountry } from "./countries.js";
import { button, h } from "./dom.js";
import { field } from "./field.js";
import { icon } from "./icons.js";

const SYRIA = { code: "SY", phone_code: "963", name_en: "Syria", name_ar: "سوريا" };
const lastCountry = forThisBrowser("country");

// What was typed follows its owner from screen to screen.
let draft = {};
export function forgetDraft() {
  draft = {};
}

export function drafted(made) {
  made.input.value = draft[made.input.id] ?? "";
  made.input.addEventListener("input", () => (draft[made.input.id] = made.input.value));
  return made;
}

// body() is the field as the API takes it, and shown() as a person reads it.
export function phoneField({ label = t("phone"), autocomplete = "username", action } = {}) {
  let country = lastCountry.get() ?? SYRIA;
  const picker = button({ class: "country", "aria-haspopup": "dialog", onclick });
  const made = drafted(field(
    { id: "phone", label, action, missing: t("phoneMissing"), names: ["phone", "phone_code", "auth"], dir: "ltr", before: picker },
    { type: "tel", autocomplete }));
  const number = () => foldDigits(made.value()).replace(/\p{Cf}/gu, "").trim();
  const hasOwnCode = () => /^(\+|00)/.test(number());

  function update() {
    picker.hidden = hasOwnCode();
    picker.replaceChildren(`+${country.phone_code}`, icon("down"));
    picker.setAttribute("aria-label", t("countryIs", { name: countryName(country), code: `+${country.phone_code}` }));
  }
  function onclick() {
    pickCountry(country, (picked) => {
      lastCountry.set((country = picked));
      update();
      made.focus();
    });
  }
  made.input.addEventListener("input", update);
  update();

  return {
    ...made,
    body: () => ({ phone: number(), phone_code: country.code }),
    shown: () => (hasOwnCode() ? number() : `+${country.phone_code} ${number().replace(new RegExp(`^0|^${country.phone_code}(?=\\d{9})`), "")}`),
  };
}

export function emailField({ label = t("email"), autocomplete = "username", action } = {}) {
  const made = drafted(field(
    { id: "email", label, action, missing: t("emailMissing"), names: ["email", "auth"], dir: "ltr" },
    { type: "text", inputmode: "email", autocomplete, autocapitalize: "none", spellcheck: "false" }));
  const shown = () => made.value().trim();
  return { ...made, shown, body: () => ({ email: shown() }) };
}

// A phone, with a link that swaps it for an email.
export function phoneOrEmailField() {
  const swapLink = (text) => button({ class: "link swap", onclick: swap }, text);
  const phone = phoneField({ action: swapLink(t("useEmail")) });
  const email = emailField({ action: swapLink(t("usePhone")) });
  const current = () => (draft.byEmail ? email : phone);
  const node = h("div", {}, current().node);

  function swap() {
    draft.byEmail = !draft.byEmail;
    node.replaceChildren(current().node);
    current().focus();
  }
  // A password manager fills whichever is showing with the name that it saved.
  phone.input.addEventListener("input", () => {
    if (!phone.value().includes("@")) return;
    email.input.value = draft.email = phone.value();
    phone.input.value = draft.phone = "";
    swap();
  });

  const either = { node, names: ["phone", "phone_code", "email"] };
  for (const method of ["problem", "setError", "focus", "body", "shown"]) either[method] = (arg) => current()[method](arg);
  return either;
}
