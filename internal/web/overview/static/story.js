// One person's story. The answer to "I never got my code" comes first.
import { card, chip, details, h, hint, icon, own, problem, records } from "./dom.js";
import { clock, moment, named, number, relative, say, when } from "./language.js";

const SHOWN = 6;
const ICONS = { good: "checkbox-circle-fill", neutral: "information-fill", warning: "error-warning-fill", bad: "close-circle-fill" };
const STATES = { active: "good", pending: "warning" };
const SYSTEMS = { iPhone: /iPhone/, iPad: /iPad/, Android: /Android/, Windows: /Windows/, Mac: /Macintosh/, Linux: /Linux/ };
const BROWSERS = { Edge: /Edg/, Firefox: /Firefox|FxiOS/, Chrome: /Chrome|CriOS/, Safari: /Safari/ };

export function story(s) {
  return [
    h("section.answer", { "data-tone": s.findings[0].tone, "aria-live": "polite" },
      h("h2", null, own(s.subject), s.operator && h("span.hint", null, own(named("operator", s.operator)))),
      s.findings.map((f) => finding(f, s.now))),
    h("div.story", { "data-accounts": s.accounts.length },
      s.accounts.length > 0 && h("div.column", null, s.accounts.map((a) => account(a, s.now))),
      card("messages", say("messages"), list(s.messages.map((m) => message(m, s)), "noMessages")),
      card("trail", say("trail"), list(s.trail.map((e) => event(e, s.now)), "noTrail"))),
  ];
}

function finding(f, now) {
  return h("div.finding", { "data-tone": f.tone, "data-code": f.code }, icon(ICONS[f.tone]), h("div", null,
    h("p.verdict", null, f.text),
    (f.at || f.until) && details(f.at && [say("asked"), " ", when(f.at, now)], f.until && say("until", moment(f.until), relative(f.until, now))),
    problem(f.error),
    f.advice && h("p", null, f.advice)));
}

// list shows the first few, and the rest on request.
function list(items, empty) {
  if (items.length === 0) return hint(say(empty));
  const shown = h("ul.list", null, items.slice(0, SHOWN));
  const more = h("button.button.more", { type: "button", onclick: () => (shown.append(...items.slice(SHOWN)), more.remove()) }, say("more", items.length - SHOWN));
  return [shown, items.length > SHOWN && more];
}

function account(a, now) {
  const row = (label, ...value) => [h("dt", null, say(label)), h("dd", null, value)];
  const proof = (proven) => chip(proven ? "good" : "neutral", say(proven ? "proven" : "unproven"));
  const f = a.factors;
  const ways = [
    f.password && say("password"),
    f.totp && say("totp"),
    ...f.passkeys.map((name) => [say("passkey"), " ", own(name)]),
    f.recovery_codes > 0 && say("recoveryCodes", number(f.recovery_codes)),
    ...f.providers.map(own),
  ].filter(Boolean);

  return card("account", [own(a.name) || say("noName"), chip(STATES[a.state] ?? "bad", named("state", a.state))],
    h("dl", null,
      a.phone && row("phone", own(a.phone), proof(a.phone_proven)),
      a.email && row("email", own(a.email), proof(a.email_proven)),
      a.username && row("username", own(a.username)),
      row("role", a.role),
      row("language", named("language", a.locale || "ar")),
      row("created", when(a.created, now)),
      row("twoStep", chip(f.two_step ? "good" : "neutral", say(f.two_step ? "on" : "off"))),
      row("factors", ways.length > 0 ? ways.map((way) => chip("neutral", way)) : say("codesOnly"))),
    h("a.button", records("users", { record: a.id }), icon("pencil-line"), say("edit", a.number)),
    h("h3", null, say("devices")),
    list(a.devices.map((d) => device(d, now)), "noDevices"));
}

function deviceName({ agent, type }) {
  const first = (table) => Object.keys(table).find((name) => table[name].test(agent));
  const browser = agent.startsWith("Mozilla/") && [first(BROWSERS), first(SYSTEMS)].filter(Boolean).join(" · ");
  return browser || agent || type || say("unknownDevice");
}

function device(d, now) {
  return h("li", null,
    h("div.line", null,
      h("span.name", { title: d.agent }, icon(/android|ios|huawei|mobile/i.test(d.type + d.agent) ? "smartphone-line" : "computer-line"), own(deviceName(d))),
      when(d.last_used, now)),
    details(say("signedInWith", d.method), own(d.ip), d.push && say("push")));
}

function message(m, { subject, now }) {
  const eventful = m.attempts.length > 1 || m.attempts[0]?.ref;
  return h("li.entry", { "data-tone": m.tone, "data-fate": m.fate },
    h("div.line", null, h("span.name", null, m.what), when(m.at, now)),
    details(h("span.fate", null, m.text), m.to !== subject && ["sms", "email"].includes(m.channel) && own(m.to)),
    m.tone !== "good" && problem(m.error),
    eventful && h("details", null, h("summary.hint", null, say("attempts", m.attempts.length)),
      attempts(m.attempts)));
}

// attempts gives one line to all those that ended alike.
function attempts(all) {
  const alike = Map.groupBy(all, (a) => JSON.stringify([a.provider, a.text, a.ref, a.error]));
  return [...alike.values()].map(([a, ...repeats]) => [
    details(clock(a.at), own(a.provider), a.text, repeats.length > 0 && own(`×${repeats.length + 1}`), own(a.ref)),
    problem(a.error),
  ]);
}

function event(e, now) {
  return h("li.entry", { "data-tone": e.tone, "data-action": e.action },
    h("div.line", null, h("span", null, e.text), when(e.at, now)),
    details(e.by && [say("by"), " ", own(e.by)], own(e.door), own(e.ip)));
}
