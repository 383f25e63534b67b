// Chooses the screen for the address, and for who is looking.
import { later } from "./load.js";
import { addressOf, isDeletionPage } from "./navigation.js";
import { pending } from "./pending.js";
import { signIn, signInByCode } from "./screens/sign-in.js";
import { signUp } from "./screens/sign-up.js";
import { isSignedIn, onlyInMemory } from "./session.js";
import settings from "./settings.js";
import { isEnrolling, leadOnTo, waiting } from "./sign-in.js";

const lazy = (name) => async () => (await later())[name]();

const forGuests = () => ({
  "sign-up": signUp,
  "sign-in-by-code": settings.codeSignIn && signInByCode,
  forgot: lazy("forgot"),
  "second-step": waiting() && lazy("secondStep"),
  deleted: onlyInMemory.hasDeleted && lazy("deleted"), // a link must not be able to say that an account is gone
});
const forEnrolling = { authenticator: lazy("authenticator") };
const forMembers = {
  profile: lazy("profile"),
  phone: lazy("changePhone"),
  email: lazy("changeEmail"),
  password: lazy("changePassword"),
  security: lazy("security"),
  "two-step": lazy("twoStep"),
  authenticator: lazy("authenticator"),
  passkey: lazy("addPasskey"),
  "passkey-offer": lazy("passkeyOffer"),
  devices: lazy("devices"),
  delete: lazy("deleteAccount"),
};

export function choose() {
  const name = location.hash.slice(1);
  const among = (screens) => Object.hasOwn(screens, name) && screens[name];

  if (name === "code" && pending()) return lazy("enterCode");
  if (name === "new-password" && pending()) return lazy(pending().code ? "newPassword" : "enterCode");
  if (name === "recovery-codes" && onlyInMemory.recoveryCodes) return lazy("recoveryCodes");
  if (isEnrolling()) return among(forEnrolling) || lazy("twoStep");

  const found = among(isSignedIn() ? forMembers : forGuests());
  if (found) return found;
  if (among(forMembers)) leadOnTo(name);
  else if (name) history.replaceState(null, "", addressOf(""));
  return isSignedIn() ? lazy(isDeletionPage ? "deleteAccount" : "account") : signIn;
}
