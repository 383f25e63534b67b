// How the server is doing: what needs attention now, and then the days.
import { chart } from "./chart.js";
import { card, chip, details, h, hint, icon, own, problem, records } from "./dom.js";
import { clock, country, named, number, percent, relative, say } from "./language.js";

const RANGES = ["7", "30", "90"];
const ICONS = { sms: "message-2-line", email: "mail-line", webhook: "webhook-line", push: "notification-3-line" };

export function summary(s, pickDays) {
  const sum = (key) => s.days.reduce((total, day) => total + day[key], 0);
  const figure = (value, note) => h("p.figure", null, h("strong", null, number(value)), h("span.hint", null, note));
  return [
    h("div.pair", null, budgets(s), queues(s)),
    h("div.period", null,
      h("div.ranges", { role: "group", "aria-label": say("period") }, RANGES.map((days) =>
        h("button.button", { type: "button", "data-days": days, "aria-pressed": s.days.length === Number(days), onclick: () => pickDays(days) }, say(`days${days}`)))),
      hint(say("utc", clock(s.now)))),
    h("div.charts", null,
      card("sign-ups", say("signUps"), figure(sum("sign_ups"), say("ofBegun", number(sum("sign_ups_begun")))),
        chart(s.days, [{ key: "sign_ups_begun", label: "begun", colour: "faint" }, { key: "sign_ups", label: "finished", colour: "main" }])),
      card("sign-ins", say("signIns"), figure(sum("sign_ins"), say("andRefused", number(sum("sign_ins_refused")))),
        chart(s.days, [{ key: "sign_ins", label: "accepted", colour: "main" }, { key: "sign_ins_refused", label: "refused", colour: "warning", line: true }])),
      card("codes", say("codes"), figure(sum("codes_sent"), sum("codes_sent") > 0 && say("shareEntered", percent(sum("codes_entered"), sum("codes_sent")))),
        chart(s.days, [{ key: "codes_sent", label: "sent", colour: "faint" }, { key: "codes_entered", label: "entered", colour: "main" }]))),
    providers(s),
  ];
}

// mark is where the reserve begins.
function meter(tone, part, whole, mark) {
  const share = (n) => `${whole ? Math.min((100 * n) / whole, 100) : 0}%`;
  return h("div.meter", { "data-tone": tone, "aria-hidden": true },
    h("span", { style: `width: ${share(part)}` }), mark > 0 && h("i", { style: `inset-inline-start: ${share(mark)}` }));
}

function budgets({ sms, now }) {
  const [server, ...countries] = sms.budgets;
  if (!sms.enforced) {
    return card("budget", say("budget"), h("p.figure", null, h("strong", null, number(server.spent)), h("span.hint", null, say("sentToday"))), hint(say("noBudget")));
  }
  const left = (b) => Math.max(b.limit - b.spent, 0);
  const tone = (b) => (left(b) === 0 ? "bad" : left(b) <= b.reserve ? "warning" : "good");
  const bar = (b) => meter(tone(b), left(b), b.limit, b.reserve);
  const alarm = (b) => tone(b) !== "good" && chip(tone(b), say(left(b) ? "onlyReserve" : "spent"));
  return card("budget", say("budget"),
    h("p.figure", null, h("strong", null, number(left(server))), h("span.hint", null, say("leftOf", number(server.limit))), alarm(server)),
    bar(server),
    details(server.reserve > 0 && say("reserve", number(server.reserve)), say("renews", relative(sms.renews, now))),
    countries.toSorted((a, b) => (a.country === "*") - (b.country === "*")).map((b) => h("div.country", null,
      h("span", null, country(b.country), " ", alarm(b)), bar(b), h("span.hint", null, `${number(left(b))} ${say("leftOf", number(b.limit))}`))));
}

function queues({ queues, demoted, now }) {
  return card("queues", say("queues"),
    h("ul.list", null, queues.map((q) => {
      const count = (n) => number(n) + (q.capped && n === Math.max(q.waiting, q.failed) ? "+" : "");
      const link = (states, content) => h("a", records("outbox", { filter: `channel = '${q.channel}' && (${states})` }), content);
      return h("li", { "data-channel": q.channel },
        h("div.line", null,
          h("span.name", null, icon(ICONS[q.channel]), named("channel", q.channel)),
          q.waiting > 0 && link("state = 'waiting'", chip("warning", say("waiting", count(q.waiting), relative(q.waiting_since, now)))),
          q.failed > 0 && link("state = 'failed' || error ~ 'expired%'", chip("bad", say("failedToday", count(q.failed)))),
          q.waiting + q.failed === 0 && chip("good", icon("check-line"), say("clear"))),
        problem(q.error));
    })),
    demoted.map((d) => h("p.note", { "data-tone": "warning" }, icon("arrow-down-circle-line"), d.text)));
}

function providers({ codes }) {
  if (codes.length === 0) return card("providers", say("byProvider"), hint(say("noCodes")));
  const tone = (c) => (c.entered >= 0.75 * c.sent ? "good" : c.entered >= 0.5 * c.sent ? "warning" : "bad");
  const count = (n) => h("td.count", null, n ? number(n) : "–");
  return card("providers", say("byProvider"), h("div.scroll", { tabindex: 0 }, h("table", null,
    h("thead", null, h("tr", null,
      ["provider", "operator"].map((id) => h("th", null, say(id))),
      ["sent", "entered", "resent", "failed"].map((id) => h("th.count", null, say(id))),
      h("th", null, say("rate")))),
    h("tbody", null, codes.toSorted((a, b) => b.sent - a.sent).map((c) => h("tr", null,
      h("td", null, own(c.provider || "–")),
      h("td", null, own(named("operator", c.operator))),
      [c.sent, c.entered, c.resent, c.failed].map(count),
      h("td", null, h("div.rate", null, meter(tone(c), c.entered, c.sent), own(percent(c.entered, c.sent))))))))));
}
