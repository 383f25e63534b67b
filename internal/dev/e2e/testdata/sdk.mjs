// Drives a server with the official SDK: node sdk.mjs NODE_MODULES URL SUPERUSER_HEADER
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { join } from "node:path";

const [modules, url, superuser] = process.argv.slice(2);
const require = createRequire(join(modules, "_"));
globalThis.EventSource = require("eventsource").EventSource;
const PocketBase = require("pocketbase/cjs");

const root = new PocketBase(url);
root.authStore.save(superuser);
const note = (owner, text) => root.collection("notes").create({ owner, text });
const texts = async (pb) => (await pb.collection("notes").getFullList({ filter: "owner != ''" })).map((n) => n.text);

// listen gives a function that waits for the text of the next note.
async function listen(pb) {
  const heard = [];
  let wake = () => {};
  await pb.collection("notes").subscribe("*", (e) => {
    heard.push(e.record.text);
    wake();
  });
  return async () => {
    while (!heard.length) await new Promise((resolve) => (wake = resolve));
    return heard.shift();
  };
}

async function worksUntil(phone, typed, stop) {
  const password = "open-sesame-7";
  const { id } = await root.collection("users").create({ phone, password, passwordConfirm: password });
  const pb = new PocketBase(url);
  const users = pb.collection("users");

  await assert.rejects(users.authWithPassword(typed, "wrong"), { status: 400, message: "Failed to authenticate." });
  await users.authWithPassword(typed, password);
  await users.authRefresh();
  assert.ok(pb.authStore.isValid);
  assert.equal(pb.authStore.isSuperuser, false);
  assert.equal(pb.authStore.record.phone, phone);

  const next = await listen(pb);
  await note("someone else", "theirs");
  await note(id, "mine");
  assert.equal(await next(), "mine");
  assert.deepEqual(await texts(pb), ["mine"]);
  const withFile = await root.collection("notes").create({ owner: id, text: "file", file: new File(["private"], "a.txt") });
  assert.equal(await next(), "file");
  const address = pb.files.getURL(withFile, withFile.file, { token: await pb.files.getToken() });
  assert.equal(await (await fetch(address)).text(), "private");

  await stop(pb, id);

  await note(id, "too late");
  await note("", "public");
  assert.equal(await next(), "public");
  assert.deepEqual(await texts(pb), []);
  assert.equal((await fetch(address)).status, 404);
  await assert.rejects(users.authRefresh(), { status: 401 });
  await pb.realtime.unsubscribe();
}

await worksUntil("+963944567890", "0944 567 890", (pb) => pb.send("/api/logout", { method: "POST" }));
await worksUntil("+963933111222", "٠٩٣٣١١١٢٢٢", (_, id) => root.collection("users").update(id, { is_banned: true }));
console.log("done");
