// All that loads after the first screen.
import "./main.js"; // so that the bundler makes one file of what both need

export { account } from "./screens/account.js";
export { authenticator } from "./screens/authenticator.js";
export { changeEmail, changePhone } from "./screens/change.js";
export { enterCode } from "./screens/code.js";
export { deleteAccount, deleted } from "./screens/delete.js";
export { devices } from "./screens/devices.js";
export { addPasskey, passkeyOffer } from "./screens/passkey.js";
export { changePassword } from "./screens/password.js";
export { profile } from "./screens/profile.js";
export { reauthenticate } from "./screens/reauth.js";
export { recoveryCodes } from "./screens/recovery-codes.js";
export { forgot, newPassword } from "./screens/reset.js";
export { secondStep } from "./screens/second-step.js";
export { security } from "./screens/security.js";
export { twoStep } from "./screens/two-step.js";
