// Runs forms and buttons: one request at a time, with each error in its place.
import { Failure } from "../api.js";
import { t } from "../language.js";
import { button, h } from "./dom.js";

export const alertBox = () => h("p", { class: "alert", role: "alert" });

export function sentenceOf(error) {
  if (error instanceof Failure) return error.message;
  console.error(error);
  return t("serverTrouble");
}

// Runs a button's work. The button is not disabled meanwhile, which would drop the focus.
export async function attempt(control, alert, work) {
  if (control.hasAttribute("aria-busy")) return;
  control.setAttribute("aria-busy", "true");
  alert.textContent = "";
  try {
    await work();
  } catch (error) {
    alert.textContent = sentenceOf(error);
    if (alert.textContent) alert.scrollIntoView({ block: "nearest" });
  } finally {
    control.removeAttribute("aria-busy");
  }
}

// A button that attempts a piece of work.
export function actionButton(attributes, label, alert, work) {
  const control = button({ ...attributes, onclick: () => attempt(control, alert, work) }, label);
  return control;
}

// Shows each field's problem, moves to the first, and reports whether there was any.
function mark(fields, problemOf) {
  const faulty = fields.filter((field) => field.setError(problemOf(field)));
  faulty[0]?.focus();
  return faulty.length > 0;
}

// content is fields, as field.js makes them, and plain elements.
export function form({ submit, danger, onSubmit }, ...content) {
  const fields = content.filter((item) => item?.setError);
  const alert = alertBox();
  const submitButton = h("button", { type: "submit", class: danger ? "button danger" : "button" }, submit);

  async function send() {
    if (mark(fields, (field) => field.problem())) return;
    try {
      await onSubmit();
    } catch (error) {
      const refusal = (field) => field.names.map((name) => error.fields?.[name]?.[0]).find(Boolean);
      if (!mark(fields, refusal)) throw error;
    }
  }

  function onsubmit(event) {
    event.preventDefault();
    document.querySelector(".card > .notice")?.remove(); // it was about the step before
    attempt(submitButton, alert, send);
  }
  return h("form", { class: "stack", method: "post", novalidate: true, onsubmit },
    content.map((item) => item?.node ?? item), alert, submitButton);
}
