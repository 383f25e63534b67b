// Who is signed in: the token, its renewal and the profile.
import { call } from "./api.js";
import { t } from "./language.js";
import { go, redraw } from "./navigation.js";
import { setPending } from "./pending.js";
import { forThisTab } from "./storage.js";
import { forgetDraft } from "./ui/identity.js";

const token = forThisTab("token");
const entry = forThisTab("entry");
let user = null;
let renewal = null;

export const isSignedIn = () => token.get() !== null;

// The phone or the email that this tab signed in with, as it was typed.
export const signedInAs = () => entry.get() ?? "";

function become(newToken, newUser, newEntry) {
  token.set(newToken);
  entry.set(newEntry);
  user = newUser;
  setPending(null);
  forgetDraft();
}

// Opens a session through one of the routes that give a token.
export async function openSession(path, body) {
  const { token: granted, ...profile } = await call("POST", path, { ...body, type: "web" });
  become(granted, profile, body.phone ?? body.email);
}

export const forgetSession = () => become(null, null, null);

export async function signOut() {
  // Only this tab has the token, so dropping it signs out even without a connection.
  await asUser("POST", "logout").catch(() => {});
  forgetSession();
  go("", t("signedOut"));
}

// A refresh retires the old token, so calls that fail together share one.
function renew(expired) {
  if (token.get() !== expired) return null;
  renewal ??= call("POST", "token/refresh", undefined, expired)
    .then((data) => token.get() === expired && token.set(data.token))
    .finally(() => (renewal = null));
  return renewal;
}

async function callRenewing(method, path, body) {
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

// Calls a route as the user. A dead session leads to the sign-in screen.
export async function asUser(method, path, body) {
  try {
    return await callRenewing(method, path, body);
  } catch (error) {
    const barred = error.code === "account_banned" || error.code === "account_disabled";
    if ((barred || error.status === 401) && isSignedIn()) {
      forgetSession();
      redraw(barred ? error.message : t("sessionEnded"));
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
