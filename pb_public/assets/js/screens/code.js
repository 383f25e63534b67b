// Entering a code, whatever it is for.
import { purposes } from "../codes.js";
import { parts, t } from "../language.js";
import { holdResend, pending } from "../pending.js";
import { card } from "../ui/card.js";
import { codeField } from "../ui/code-field.js";
import { announce, button, h, ltr } from "../ui/dom.js";
import { passwordField } from "../ui/field.js";
import { alertBox, attempt, form } from "../ui/form.js";

export function enterCode() {
  const { purpose, body, shown, withPassword, from } = pending();
  const { send, spend } = purposes[purpose];
  const password = withPassword && passwordField({ label: t("thatPassword") }, { "data-focus": true });
  const code = codeField({ bySms: !shown.includes("@"), "aria-describedby": "lead", "data-focus": true });
  const onSubmit = () => spend({ ...body, code: code.value(), ...(password && { password: password.value() }) });
  // The API does not say whether a reset found an account, so neither can we.
  const lead = parts(purpose === "reset" ? "codeMaybeSent" : "codeSent", { to: ltr(shown, "value") });

  return card({ title: t("codeTitle"), lead, back: from },
    h("div", { class: "stack" },
      form({ submit: t("confirm"), onSubmit }, password, code),
      resender(() => send(body), code)));
}

const secondsLeft = () => Math.max(0, Math.ceil(((pending()?.resendAt ?? 0) - Date.now()) / 1000));

function clock(seconds) {
  const units = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].slice(seconds < 3600 ? 1 : 0);
  return units.map((n, i) => String(n).padStart(i ? 2 : 1, "0")).join(":");
}

function resender(send, code) {
  const alert = alertBox();
  const sent = h("p", { class: "notice", hidden: true }, t("codeResent"));
  const control = button({ id: "resend", class: "button quiet", onclick: () => secondsLeft() || attempt(control, alert, resend) });
  let shown;

  async function resend() {
    sent.hidden = true;
    try {
      await send();
      holdResend();
    } catch (error) {
      if (error.retryAfter) holdResend(error.retryAfter);
      throw error;
    } finally {
      tick();
    }
    sent.hidden = false;
    announce(t("codeResent"));
    code.put("");
    code.focus();
  }

  // Only the end of the wait is announced: a voice that counts would drown the rest.
  function tick() {
    const left = secondsLeft();
    if (left === shown) return;
    if (shown && !left) announce(t("canResend"));
    shown = left;
    control.setAttribute("aria-disabled", left > 0);
    control.replaceChildren(h("span", {}, left ? parts("resendIn", { time: ltr(clock(left)) }) : t("resend")));
  }
  const timer = setInterval(() => (control.isConnected ? tick() : clearInterval(timer)), 250);
  tick();
  return [control, sent, alert];
}
