const PANEL = { width: 150, height: 130, gap: 24, left: 44, top: 34 };
const ITERATIONS = 10;
const SERIES = [
  { label: "full method, held out", colour: "#0969da", dash: "none", of: ({ full }) => full.map((one) => one.heldOut) },
  { label: "full method, training", colour: "#0969da", dash: "2 3", of: ({ full }) => full.map((one) => one.train) },
  {
    label: "single steps, held out",
    colour: "#bc4c00",
    dash: "none",
    of: ({ stepwise }) => stepwise.map((one) => one.heldOut),
  },
];

const text = (x, y, words, anchor = "middle") => `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
const line = (points, { colour, dash }) =>
  `<polyline points="${points.join(" ")}" fill="none" stroke="${colour}" stroke-width="1.5" stroke-dasharray="${dash}"/>`;

/** F1 at each iteration, a panel for each corpus. */
export function convergenceChart(curves) {
  const width = PANEL.left + curves.length * (PANEL.width + PANEL.gap);
  const bottom = PANEL.top + PANEL.height;
  const legend = SERIES.flatMap((series, index) => {
    const x = PANEL.left + index * 190;
    return [
      line([`${x},${bottom + 52}`, `${x + 24},${bottom + 52}`], series),
      text(x + 30, bottom + 56, series.label, "start"),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${bottom + 70}" font-family="sans-serif" font-size="11">`,
    "<title>Mean F1 at each iteration of evolution</title>",
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...[0, 0.5, 1].map((f1) => text(PANEL.left - 8, bottom - f1 * PANEL.height + 4, f1.toFixed(1), "end")),
    text(PANEL.left - 8, PANEL.top - 14, "F1", "end"),
    ...curves.flatMap(panel),
    text(width / 2, bottom + 32, "iteration"),
    ...legend,
    "</svg>\n",
  ].join("\n");
}

function panel(curve, index) {
  const left = PANEL.left + index * (PANEL.width + PANEL.gap);
  const x = (iteration) => left + (iteration / ITERATIONS) * PANEL.width;
  const point = (f1, iteration) => `${x(iteration)},${(PANEL.top + (1 - f1) * PANEL.height).toFixed(1)}`;
  const toTheEnd = (scores) => Array.from({ length: ITERATIONS + 1 }, (_, n) => scores[n] ?? scores.at(-1));
  return [
    text(x(ITERATIONS / 2), PANEL.top - 14, curve.name),
    ...[0, 0.5, 1].map((f1) => line([point(f1, 0), point(f1, ITERATIONS)], { colour: "#e1e4e8", dash: "none" })),
    ...[0, 5, 10].map((iteration) => text(x(iteration), PANEL.top + PANEL.height + 15, iteration)),
    ...SERIES.map((series) => line(toTheEnd(series.of(curve)).map(point), series)),
  ];
}
