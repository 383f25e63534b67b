// Labelled inputs. A field has a node, a value, a problem that it can see by
// itself, and the names under which the API refuses it.
import { t } from "../language.js";
import settings from "../settings.js";
import { button, h } from "./dom.js";
import { icon } from "./icons.js";

function withError(node, input, names, problem) {
  const error = node.appendChild(h("p", { id: `${input.id}-error`, class: "error", "aria-live": "polite" }));
  input.setAttribute("aria-describedby", `${error.id} ${input.getAttribute("aria-describedby") ?? ""}`.trim());

  function setError(sentence) {
    error.textContent = sentence || "";
    node.classList.toggle("invalid", Boolean(sentence));
    input.setAttribute("aria-invalid", Boolean(sentence));
    return Boolean(sentence);
  }
  input.addEventListener("input", () => setError(""));
  return { node, input, names, setError, value: () => input.value, problem: () => problem(input.value), focus: () => input.focus() };
}

// missing is the sentence for an empty field. Without one, the field is optional.
export function field({ id, label, hint, missing, names = [id], check, action, before, after, dir }, attributes) {
  const input = h("input", { id, name: id, required: Boolean(missing), "aria-describedby": hint && `${id}-hint`, ...attributes });
  const node = h("div", { class: `field ${id}` },
    h("div", { class: "label-row" }, h("label", { for: id }, label), action),
    h("div", { class: "control", dir }, before, input, after),
    hint && h("p", { id: `${id}-hint`, class: "muted small" }, hint));
  const isEmpty = (value) => (attributes.type === "password" ? value : value.trim()) === "";
  return withError(node, input, names, (value) => (isEmpty(value) ? missing : check?.(value)));
}

// missing is the sentence for a box that must be ticked and is not.
export function checkbox({ id, label, missing }) {
  const input = h("input", { id, type: "checkbox", required: Boolean(missing) });
  const node = h("div", { class: "field" }, h("label", { class: "check" }, input, label));
  return withError(node, input, [], () => !input.checked && missing);
}

export const nameField = ({ label, missing, value }) =>
  field({ id: "full_name", label, missing }, { autocomplete: "name", dir: "auto", value });

export function passwordField(options, attributes) {
  const reveal = button({ "aria-label": t("showPassword"), "aria-pressed": "false", onclick }, icon("eye"));
  const made = field(
    { id: "password", label: t("password"), missing: t("passwordMissing"), dir: "ltr", after: reveal, ...options },
    { type: "password", autocomplete: "current-password", autocapitalize: "none", spellcheck: "false", ...attributes });

  function onclick() {
    const shown = made.input.type === "password";
    made.input.type = shown ? "text" : "password";
    reveal.setAttribute("aria-pressed", shown);
    reveal.replaceChildren(icon(shown ? "eyeShut" : "eye"));
  }
  return made;
}

// Password managers read the lengths and the rules, and make a password that fits.
export function newPasswordField(label) {
  const limits = { min: settings.passwordMin, max: settings.passwordMax };
  function check(value) {
    const length = [...value].length;
    return (length < limits.min && t("passwordShort", limits)) || (length > limits.max && t("passwordLong", limits));
  }
  const made = passwordField(
    { label, check, hint: t("passwordHint", limits) },
    { autocomplete: "new-password", minlength: limits.min, maxlength: limits.max, passwordrules: `minlength: ${limits.min}; maxlength: ${limits.max};` });
  // maxlength would cut what a person types or pastes without a word, so it is lifted for that moment.
  made.input.addEventListener("beforeinput", ({ target }) => {
    target.removeAttribute("maxlength");
    setTimeout(() => (target.maxLength = limits.max));
  });
  return made;
}

// Tells a password manager whose password a form is about.
export const ownerField = (username) => h("input", { name: "username", autocomplete: "username", value: username, hidden: true });
