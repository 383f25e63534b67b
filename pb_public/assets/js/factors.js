// Adds factors, for a session or for a sign-in that may only enrol.
import { call } from "./api.js";
import { describeDevice } from "./device-names.js";
import { replace } from "./navigation.js";
import { makePasskey } from "./passkeys.js";
import { asUser, forgetSession, onlyInMemory } from "./session.js";
import { beforeItLapses, isEnrolling } from "./sign-in.js";

export const asHolder = (method, path, body) =>
  isEnrolling() ? beforeItLapses(({ token }) => call(method, path, body, token)) : asUser(method, path, body);

export const thisDevice = () => describeDevice({ agent: navigator.userAgent }).name;

// Gives the server's reply, which has recovery codes if two-step came with the passkey.
export async function registerPasskey({ name = thisDevice(), twoStep = false } = {}) {
  const { options } = await asHolder("POST", "account/passkeys/options");
  return asHolder("POST", "account/passkeys", { credential: await makePasskey(options), name, two_step: twoStep });
}

export function showRecoveryCodes({ recovery_codes }, notice) {
  if (isEnrolling()) forgetSession(); // its token has done its work
  Object.assign(onlyInMemory, { recoveryCodes: recovery_codes, authenticator: null });
  replace("recovery-codes", notice);
}
