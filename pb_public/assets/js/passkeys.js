// Talks to the device's authenticator. It does WebAuthn's JSON by hand, since
// the browsers of older phones have passkeys and no parser for it.
import { call, Failure } from "./api.js";
import { t } from "./language.js";
import { whileShown } from "./navigation.js";
import settings from "./settings.js";

export const canUsePasskeys =
  "PublicKeyCredential" in window && settings.passkeyOrigins.some((origin) => new URL(origin).origin === location.origin);

export const bytesOf = (base64) => Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
const textOf = (buffer) => btoa(String.fromCharCode(...new Uint8Array(buffer))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
const withId = (item) => ({ ...item, id: bytesOf(item.id) });

async function ceremony(kind, options, answers) {
  let credential;
  try {
    credential = await navigator.credentials[kind]({ publicKey: { ...options, challenge: bytesOf(options.challenge) }, signal: whileShown() });
  } catch (error) { // a browser does not say whether it was called off or found nothing
    throw new Failure("passkey", t(error.name === "InvalidStateError" ? "passkeyAlreadyHere" : "passkeyStopped"));
  }
  const { id, type, response } = credential;
  const given = answers.filter((name) => response[name]).map((name) => [name, textOf(response[name])]);
  return {
    id, rawId: id, type, authenticatorAttachment: credential.authenticatorAttachment,
    response: { ...Object.fromEntries(given), transports: response.getTransports?.() },
  };
}

// Gives the credential of a new passkey.
export const makePasskey = (options) =>
  ceremony("create", { ...options, user: withId(options.user), excludeCredentials: options.excludeCredentials?.map(withId) },
    ["clientDataJSON", "attestationObject"]);

// Gives the credential that proves a passkey of the person's choice.
export async function askPasskey() {
  const { options } = await call("POST", "auth/passkey/options");
  return ceremony("get", options, ["clientDataJSON", "authenticatorData", "signature", "userHandle"]);
}
