// Asks a stale session to prove itself, over whatever screen is showing.
import { parts, t } from "../language.js";
import { askPasskey } from "../passkeys.js";
import { asUser, currentUser, signOut } from "../session.js";
import { footnote, phoneOf } from "../ui/card.js";
import { codeField, secondStepField } from "../ui/code-field.js";
import { h, ltr } from "../ui/dom.js";
import { ownerField, passwordField } from "../ui/field.js";
import { actionButton, alertBox, form } from "../ui/form.js";
import { sheet } from "../ui/sheet.js";
import { savedName } from "./password.js";
import { passkeyButton } from "./sign-in.js";

// Resolves once the session is fresh.
export async function reauthenticate() {
  const [user, factors, { is_set: hasPassword }] =
    await Promise.all([currentUser(), asUser("GET", "account/factors"), asUser("GET", "profile/password")]);

  return sheet(t("reauthTitle"), (done, closed) => {
    const prove = (body) => asUser("POST", "account/reauth", body).then(done);
    const lead = h("p", { class: "muted", role: "status" }, t("reauthLead"));
    const holder = h("div", { hidden: !hasPassword });
    const alert = alertBox();
    let code = null;

    function askFor(first, ...hidden) {
      const second = factors.two_step && secondStepField({ hasApp: factors.totp });
      const onSubmit = () => prove({ [first.names[0]]: first.value(), ...(second && { mfa_code: second.value() }) });
      holder.replaceChildren(form({ submit: t("confirm"), onSubmit }, ...hidden, first, second));
    }

    async function sendCode() {
      const sent = await asUser("POST", "account/reauth/send").catch((error) => {
        if (error.code !== "code_cooldown" || code) throw error; // else one from a moment ago still works
      });
      const to = sent && (sent.auth_type === "phone" ? phoneOf(user) : user.email);
      lead.replaceChildren(...(to ? parts("codeSent", { to: ltr(to, "value") }) : [t("codeAlreadySent")]));
      if (!code) askFor((code = codeField({ id: "reauth_code", bySms: sent?.auth_type !== "email", signal: closed })));
      holder.hidden = false;
      send.textContent = t("resend");
      code.put("");
      code.focus();
    }
    const send = actionButton({ id: "send-code", class: "button quiet" }, t("sendMeACode"), alert, sendCode);

    // The ids are the dialog's own, since the screen beneath may have such fields too.
    if (hasPassword) askFor(passwordField({ id: "reauth_password", names: ["password"] }, { autofocus: true }), ownerField(savedName(user)));
    return [
      lead, holder,
      factors.passkeys.length > 0 && passkeyButton(t("usePasskey"), async () => prove({ credential: await askPasskey() })),
      send, alert,
      footnote(t("notYou"), " ", actionButton({ id: "not-you", class: "link" }, t("signOut"), alert, signOut)),
    ];
  });
}
