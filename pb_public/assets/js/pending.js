// The code that is under way. It outlives a reload, since a phone may drop the
// page while its owner reads the SMS.
import settings from "./settings.js";
import { forThisTab } from "./storage.js";

const stored = forThisTab("pending");
let checkedCode = null; // a secret, so only in memory

// { purpose, body, shown, withPassword, from, resendAt, code }, or null.
export function pending() {
  const step = stored.get();
  return step && { ...step, code: checkedCode };
}

export function setPending(step) {
  stored.set(step);
  checkedCode = null;
}

export function keepCheckedCode(code) {
  checkedCode = code;
}

export function holdResend(seconds = settings.codeCooldown) {
  const step = stored.get();
  if (step) stored.set({ ...step, resendAt: Date.now() + seconds * 1000 });
}
