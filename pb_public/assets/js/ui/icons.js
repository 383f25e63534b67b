// Line icons on a 24-unit grid.
const paths = {
  next: "M9 6l6 6-6 6",
  back: "M15 6l-6 6 6 6",
  down: "M7 10l5 5 5-5",
  eye: "M2 12q4-7 10-7t10 7q-4 7-10 7T2 12zm7 0a3 3 0 106 0 3 3 0 00-6 0",
  eyeShut: "M2 12q4-7 10-7t10 7q-4 7-10 7T2 12zM4 3l16 18",
  person: "M8 8a4 4 0 108 0 4 4 0 00-8 0M4.5 21q1-6 7.5-6t7.5 6",
  phone: "M8 2.5h8q2 0 2 2v15q0 2-2 2H8q-2 0-2-2v-15q0-2 2-2zM11 18h2",
  email: "M5 5h14q2 0 2 2v10q0 2-2 2H5q-2 0-2-2V7q0-2 2-2zM3.5 7.5l8.5 6 8.5-6",
  lock: "M7 10.5h10q2 0 2 2V19q0 2-2 2H7q-2 0-2-2v-6.5q0-2 2-2zm1 0V7a4 4 0 018 0v3.5M12 15v2",
  computer: "M5 4h14q2 0 2 2v8q0 2-2 2H5q-2 0-2-2V6q0-2 2-2zm7 12v4m-4 0h8",
  globe: "M3 12a9 9 0 1018 0 9 9 0 00-18 0h18m-9-9q-8 9 0 18 8-9 0-18",
  bell: "M4 17.5h16q-2-2-2-5V9A6 6 0 006 9v3.5q0 3-2 5zm6 3.5h4",
  leave: "M10 4H6Q4 4 4 6v12q0 2 2 2h4m0-8h11m-4-4l4 4-4 4",
  shield: "M12 3l8 3v6q0 6-8 9-8-3-8-9V6zm-3.5 9l2.5 2.5 4.5-5",
  key: "M3 15.5a4.5 4.5 0 109 0 4.5 4.5 0 00-9 0m7.7-3.2L20 3m-3 3l3 3m-6 0l2 2",
  list: "M9 6h11M9 12h11M9 18h11M4 6h1m-1 6h1m-1 6h1",
  plus: "M12 5v14M5 12h14",
  download: "M12 4v11m-4-4l4 4 4-4M5 20h14",
  warning: "M12 4l9.5 16h-19zm0 6v4m0 3v.1",
  bin: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13m-8 4v5m4-5v5",
};

const SVG = "http://www.w3.org/2000/svg";

export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("class", `icon icon-${name}`);
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", paths[name]);
  return svg;
}
