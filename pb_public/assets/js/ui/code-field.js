// Fields for codes, which send their form as soon as a code is whole.
import { foldDigits, t } from "../language.js";
import { whileShown } from "../navigation.js";
import settings from "../settings.js";
import { button } from "./dom.js";
import { field } from "./field.js";

const APP_DIGITS = 6;
const RECOVERY_DIGITS = 12;

function digitsField(options, attributes, isWhole) {
  const made = field({ dir: "ltr", missing: t("codeMissing"), ...options }, { autocomplete: "one-time-code", inputmode: "numeric", ...attributes });
  const { input } = made;
  let sent = null; // a wrong code costs a try, so none goes twice by itself

  input.addEventListener("input", () => {
    const digits = foldDigits(input.value).replace(/\D/g, "");
    if (digits !== input.value) input.value = digits;
    if (!digits) sent = null;
    if (!isWhole(digits.length) || digits === sent) return;
    const unfilled = [...input.form.elements].find((other) => other.required && !other.value);
    if (unfilled) return unfilled.focus();
    sent = digits;
    input.form.requestSubmit();
  });
  made.node.classList.add("digits");

  function put(text) {
    input.value = text;
    input.dispatchEvent(new Event("input"));
  }
  return { ...made, put };
}

// A code that we sent. Where the browser can read it from the SMS, it does so until the signal aborts.
export function codeField({ id = "code", bySms, signal = whileShown(), ...attributes }) {
  // A test number's fixed code may have any of the lengths, whatever the setting.
  const check = (code) => !/^\d{4,6}$/.test(code) && t("codeLength", { length: settings.codeLength });
  const made = digitsField({ id, names: ["code"], label: t("code"), check }, attributes, (length) => length === settings.codeLength);

  async function listen() {
    const sms = await navigator.credentials.get({ otp: { transport: ["sms"] }, signal }).catch(() => null);
    if (!sms || signal.aborted) return;
    made.put(sms.code);
    listen();
  }
  if (bySms && "OTPCredential" in window) listen();
  return made;
}

// The first code of an authenticator app.
export function appCodeField() {
  const check = (code) => code.length !== APP_DIGITS && t("codeLength", { length: APP_DIGITS });
  return digitsField({ id: "code", label: t("appCode"), missing: t("appCodeMissing"), check }, {}, (length) => length === APP_DIGITS);
}

// The app's code, with a link that swaps it for a recovery code.
export function secondStepField({ hasApp = true, ...attributes } = {}) {
  let recovery = !hasApp;
  const fits = (length) => length === RECOVERY_DIGITS || (length === APP_DIGITS && !recovery);
  const check = (code) => !fits(code.length) && t("codeLength", { length: recovery ? RECOVERY_DIGITS : APP_DIGITS });
  const swap = button({ class: "link swap", hidden: !hasApp, onclick });
  const made = digitsField({ id: "mfa_code", action: swap, missing: t("appCodeMissing"), check }, attributes, fits);

  function update() {
    made.node.querySelector("label").textContent = t(recovery ? "recoveryCode" : "appCode");
    made.node.classList.toggle("long", recovery);
    swap.textContent = t(recovery ? "useApp" : "useRecoveryCode");
  }
  function onclick() {
    recovery = !recovery;
    update();
    made.put("");
    made.focus();
  }
  update();
  return made;
}
