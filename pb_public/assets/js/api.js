// Calls the mobile API, and words its failures.
import { fromNow, language, t } from "./language.js";

const PATIENCE_MS = 30_000;
const UPLOAD_PATIENCE_MS = 120_000;

export class Failure extends Error {
  // code is the reply's X-Error-Code, or "offline". fields has sentences by input.
  // demand has the mfa_token of a sign-in that is to go on.
  constructor(code, message, { status = 0, fields = {}, retryAfter = 0, challengeHelps = false, demand = null } = {}) {
    super(message);
    Object.assign(this, { code, status, fields, retryAfter, challengeHelps, demand });
  }

  // Puts a sentence of ours in place of the API's, which names its own fields.
  reword(field, sentence) {
    Object.assign(this, { message: sentence, fields: { [field]: [sentence] } });
  }
}

// Stops a piece of work that its owner has called off, which needs no sentence.
export const cancelled = () => new Failure("cancelled", "");

// Gives the reply's data, or throws a Failure. Where a proof of work may get a code sent, it solves one and asks again.
export async function call(method, path, body, token) {
  try {
    return await callOnce(method, path, body, token);
  } catch (error) {
    if (!error.challengeHelps || !crypto.subtle) throw error; // only HTTPS and localhost have it
    const [{ solve }, challenge] = await Promise.all([import("./challenge.js").catch(offline), callOnce("GET", "challenge")]);
    return callOnce(method, path, { ...body, altcha: await solve(challenge) }, token);
  }
}

function offline() {
  throw new Failure("offline", t("offline"));
}

async function callOnce(method, path, body, token) {
  const isUpload = body instanceof FormData;
  const headers = { "Accept-Language": language(), "User-Type": "client" };
  if (token) headers.Authorization = `Bearer ${token}`;
  if (body && !isUpload) headers["Content-Type"] = "application/json";

  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), isUpload ? UPLOAD_PATIENCE_MS : PATIENCE_MS);
  let response, text;
  try {
    response = await fetch(`api/${path}`, { method, headers, body: isUpload ? body : JSON.stringify(body), signal: abort.signal });
    text = await response.text();
  } catch {
    offline();
  } finally {
    clearTimeout(timer);
  }

  const reply = parse(text);
  if (response.ok && reply?.status === "success") return reply.data;
  throw failureOf(response, reply);
}

// A proxy's or a captive portal's answer is not JSON.
function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

function failureOf({ status, headers }, reply) {
  const code = headers.get("X-Error-Code") ?? "";
  const retryAfter = Number(headers.get("Retry-After")) || 0;
  let message = (status < 500 && reply?.message) || t("serverTrouble");
  if (code === "invalid_credentials") message = t("wrongCredentials");
  if (status === 429 && retryAfter) message = t("tooMany", { when: fromNow(retryAfter) });
  const challengeHelps = code === "challenge_required" || headers.has("X-Challenge-Helps");
  const demand = reply?.data?.mfa_token ? reply.data : null;
  return new Failure(code, message, { status, retryAfter, challengeHelps, demand, fields: reply?.errors });
}
