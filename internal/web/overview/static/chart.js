// A chart of days, drawn by the uPlot that the dashboard embeds for its logs.
import { h } from "./dom.js";
import { date, number, say, shortDate } from "./language.js";

const HEIGHT = 170;
const COLOURS = { main: "#3376e5", faint: "#3376e540", warning: "#e57534" };
const INK = { text: "#80898f", grid: "#80898f30" }; // for a light page and for a dark one

// Each series is {key, label, colour, line}. A later one's bars stand in front.
export function chart(days, series) {
  const caption = h("span.caption");
  const values = series.map(() => h("b"));
  const legend = h("p.legend", null, caption,
    series.map((s, i) => h("span", null, h("i.swatch", { style: `background: ${COLOURS[s.colour]}` }), say(s.label), values[i])));

  function point(at) {
    const day = days[at ?? days.length - 1];
    caption.textContent = day === days.at(-1) ? say("today") : date(day.day);
    series.forEach((s, i) => (values[i].textContent = number(day[s.key])));
  }
  point();

  const area = h("div.plot", { dir: "ltr", role: "img", "aria-label": series.map((s) => say(s.label)).join(", "), style: `height: ${HEIGHT}px` });
  const data = [days.map((_, i) => i), ...series.map((s) => days.map((day) => day[s.key]))];
  let plot;
  const sizes = new ResizeObserver(() => {
    if (!area.isConnected) return sizes.disconnect(), plot?.destroy();
    const size = { width: area.clientWidth, height: HEIGHT };
    if (plot) plot.setSize(size);
    else plot = new uPlot({ ...size, ...options(days, series, point) }, data, area);
  });
  sizes.observe(area);
  return [area, legend];
}

function options(days, series, point) {
  const axis = { stroke: INK.text, font: '11px "IBM Plex Sans", system-ui, sans-serif', ticks: { show: false } };
  const every = Math.ceil(days.length / 4);
  return {
    legend: { show: false },
    padding: [8, 16, 0, 0],
    cursor: { y: false, points: { show: false }, drag: { x: false } },
    hooks: { setCursor: [(plot) => point(plot.cursor.idx)] },
    scales: { x: { time: false, range: [-0.6, days.length - 0.4] }, y: { range: (_, least, most) => [0, Math.max(most * 1.05, 4)] } },
    axes: [
      {
        ...axis, size: 26, grid: { show: false },
        splits: () => days.map((_, i) => i).filter((i) => (days.length - 1 - i) % every === 0),
        values: (_, splits) => splits.map((i) => shortDate(days[i].day)),
      },
      {
        ...axis, size: 46, space: 34, grid: { stroke: INK.grid, width: 1 },
        incrs: [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7].flatMap((n) => [n, 2 * n, 5 * n]),
        values: (_, splits) => splits.map((n) => n.toLocaleString("en", { notation: "compact" })),
      },
    ],
    series: [{}, ...series.map((s) => ({
      points: { show: false },
      ...(s.line ? { stroke: COLOURS[s.colour], width: 2 } : { fill: COLOURS[s.colour], width: 0, paths: uPlot.paths.bars({ size: [0.72, 36], radius: 0.15 }) }),
    }))],
  };
}
