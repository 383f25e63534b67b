// What each purpose of a code does to send it and to spend it.
import { call } from "./api.js";
import { t } from "./language.js";
import { go } from "./navigation.js";
import { holdResend, keepCheckedCode, setPending } from "./pending.js";
import { asUser, withProfile } from "./session.js";
import { signInAt } from "./sign-in.js";
import { forgetDraft } from "./ui/identity.js";

// Either step of a change can find the phone or the email taken.
const sayTaken = (body) => (error) => {
  if (error.code === "already_taken") error.reword("auth", t(body.auth_type === "phone" ? "phoneTaken" : "emailTaken"));
  throw error;
};

export const purposes = {
  activation: {
    send: (body) => call("POST", "auth/send", body),
    spend: (body) => signInAt("auth/verify", body, { notice: t("welcome") }),
  },
  signIn: {
    send: (body) => call("POST", "auth/code/send", body),
    spend: (body) => signInAt("auth/code/verify", body, { bySms: true }),
  },
  reset: {
    send: (body) => call("POST", "password/forget", body),
    async spend(body) {
      await call("POST", "password/verify", body);
      keepCheckedCode(body.code);
      go("new-password");
    },
  },
  change: {
    send: (body) => asUser("POST", "profile/send/otp", body).catch(sayTaken(body)),
    async spend(body) {
      await withProfile("POST", "profile/update/auth", body).catch(sayTaken(body));
      setPending(null);
      forgetDraft();
      go("", t(body.auth_type === "phone" ? "phoneSaved" : "emailSaved"));
    },
  },
};

// Goes to the code screen for a code that has been sent. shown is its destination.
export function awaitCode(purpose, body, shown, { notice, wait, withPassword } = {}) {
  setPending({ purpose, body, shown, withPassword, from: location.hash.slice(1) });
  holdResend(wait);
  go("code", notice);
}

export async function sendCode(purpose, body, shown, { withPassword } = {}) {
  try {
    await purposes[purpose].send(body);
    awaitCode(purpose, body, shown, { withPassword });
  } catch (error) {
    if (error.code !== "code_cooldown") throw error;
    awaitCode(purpose, body, shown, { notice: t("codeAlreadySent"), wait: error.retryAfter, withPassword });
  }
}
