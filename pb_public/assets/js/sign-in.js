// Takes any sign-in to its end: a session, a second step, or a first factor.
import { call } from "./api.js";
import { t } from "./language.js";
import { go, isDeletionPage, replace } from "./navigation.js";
import { askPasskey, canUsePasskeys } from "./passkeys.js";
import { asUser, become, forgetSession, oldToken, unfinished } from "./session.js";
import { forThisTab } from "./storage.js";

const wanted = forThisTab("wanted");

// { token, enrol, entry, bySms }, or null.
export const waiting = () => unfinished.get();
export const isEnrolling = () => Boolean(waiting()?.enrol);

// Keeps a member's screen that a guest asked for, to show after the sign-in.
export const leadOnTo = (name) => wanted.set(name);

// Opens a session through one of the routes that give a token, and goes on to the next screen.
export async function signInAt(path, body, { notice, bySms, entry = body.phone ?? body.email ?? null } = {}) {
  try {
    const { token, ...profile } = await call("POST", path, { ...body, type: "web" }, oldToken());
    become(token, profile, entry);
  } catch (error) {
    if (!error.demand) throw error;
    const { mfa_token: token, mfa_enrol: enrol } = error.demand;
    forgetSession();
    unfinished.set({ token, enrol, entry, bySms });
    return go(enrol ? "" : "second-step", notice);
  }
  const next = wanted.get() ?? (bySms && (await lacksPasskey()) ? "passkey-offer" : "");
  wanted.set(null);
  replace(next, notice);
}

async function lacksPasskey() {
  if (isDeletionPage || !canUsePasskeys) return false;
  return asUser("GET", "account/factors").then(({ passkeys }) => passkeys.length === 0, () => false);
}

export async function signInByPasskey() {
  const credential = await askPasskey();
  try {
    await signInAt("auth/passkey/verify", { credential });
  } catch (error) {
    if (error.code === "invalid_credentials") error.message = t("passkeyUnknown");
    throw error;
  }
}

// Runs a call that uses the token of an unfinished sign-in, which is brief.
export async function beforeItLapses(work) {
  try {
    return await work(waiting());
  } catch (error) {
    if (error.status === 401) {
      forgetSession();
      replace("", t("signInLapsed"));
    }
    throw error;
  }
}
