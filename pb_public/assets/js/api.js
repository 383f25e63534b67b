// Calls the mobile API, and words its failures.
import { fromNow, language, t } from "./language.js";

const PATIENCE_MS = 30_000;
const UPLOAD_PATIENCE_MS = 120_000;

export class Failure extends Error {
  // code is the reply's X-Error-Code, or "offline". fields has sentences by input.
  constructor(code, message, { status = 0, fields = {}, retryAfter = 0, challengeHelps = false } = {}) {
    super(message);
    Object.assign(this, { code, status, fields, retryAfter, challengeHelps });
  }

  // Puts a sentence of ours in place of the API's, which names its own fields.
  reword(field, sentence) {
    Object.assign(this, { message: sentence, fields: { [field]: [sentence] } });
  }
}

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
  return new Failure(code, message, { status, retryAfter, challengeHelps, fields: reply?.errors });
}
