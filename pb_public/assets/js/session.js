// Who is signed in: the token, its renewal and the profile.
import { call } from "./api.js";
import { t } from "./language.js";
import { later } from "./load.js";
import { go, redraw } from "./navigation.js";
import { setPending } from "./pending.js";
import settings from "./settings.js";
import { forThisTab } from "./storage.js";
import { forgetDraft } from "./ui/identity.js";

const token = forThisTab("token");
const renewAt = forThisTab("renewAt");
const entry = forThisTab("entry");
const lapsed = forThisTab("lapsed");
let user = null;
let renewal = null;
let reauth = null;

// A sign-in that waits for its second step, or for the account's first factor.
export const unfinished = forThisTab("unfinished");

// What one screen hands to the next and is never stored: secrets, above all.
export let onlyInMemory = {};

export const isSignedIn = () => token.get() !== null;

// The phone or the email that this tab signed in with, as it was typed.
export const signedInAs = () => entry.get() ?? "";

// What a sign-in sends along, where the server then ends that token's session.
export const oldToken = () => (settings.signInEndsBearer ? (token.get() ?? lapsed.get()) : null);

// Half the token's life, by this device's clock, which may not agree with the server's.
function halfway(jwt) {
  const { iat, exp } = JSON.parse(atob(jwt.split(".")[1].replaceAll("-", "+").replaceAll("_", "/")));
  return Date.now() + (exp - iat) * 500;
}

function keep(newToken) {
  token.set(newToken);
  renewAt.set(newToken && !settings.refreshExpired ? halfway(newToken) : null);
}

export function become(newToken, newUser, newEntry) {
  keep(newToken);
  entry.set(newEntry);
  if (newToken) lapsed.set(null);
  unfinished.set(null);
  user = newUser;
  onlyInMemory = {};
  setPending(null);
  forgetDraft();
}

export const forgetSession = () => become(null, null, null);

// Only this tab has the token, so dropping it signs out even without a connection.
async function endSession() {
  if (isSignedIn()) await callRenewing("POST", "logout").catch(() => {});
  forgetSession();
}

export async function signOut() {
  await endSession();
  go("", t("signedOut"));
}

// A refresh retires the old token, so calls that fail together share one.
function renew(old) {
  if (token.get() !== old) return null;
  renewal ??= call("POST", "token/refresh", undefined, old)
    .then((data) => token.get() === old && keep(data.token))
    .finally(() => (renewal = null));
  return renewal;
}

async function callRenewing(method, path, body) {
  if (Date.now() > (renewAt.get() ?? Infinity)) await renew(token.get());
  const used = token.get();
  try {
    return await call(method, path, body, used);
  } catch (error) {
    const overtaken = error.status === 401 && (renewal || token.get() !== used);
    if (error.code !== "token_expired" && !overtaken) throw error;
    await renew(used);
    return call(method, path, body, token.get());
  }
}

// Calls a route as the user. A stale session is asked to prove itself, and the
// call is made again. A dead one leads to the sign-in screen.
export async function asUser(method, path, body) {
  try {
    return await callRenewing(method, path, body);
  } catch (error) {
    if (!isSignedIn()) throw error;
    if (error.code === "reauth_required") {
      await (reauth ??= later().then((screens) => screens.reauthenticate()).finally(() => (reauth = null)));
      return asUser(method, path, body);
    }
    if (error.code === "mfa_required" && path !== "account/reauth") {
      await endSession();
      redraw(t("signInToEnrol"));
    } else if (error.code === "account_banned" || error.code === "account_disabled") {
      forgetSession();
      redraw(error.message);
    } else if (error.status === 401) {
      lapsed.set(oldToken());
      forgetSession();
      redraw(t("sessionEnded"));
    }
    throw error;
  }
}

// Calls a route that answers with the profile, and keeps that.
export async function withProfile(method, path, body) {
  user = await asUser(method, path, body);
  return user;
}

export const loadUser = () => withProfile("GET", "profile");
export const currentUser = async () => user ?? loadUser();
