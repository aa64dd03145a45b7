export function printTable(title, [head, ...rows]) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log([`\n### ${title}\n`, line(head), `|${"---|".repeat(head.length)}`, ...rows.map(line)].join("\n"));
}

/** The cell that says whether a target is met. A miss fails the whole benchmark. */
export function verdict(isMet) {
  if (!isMet) process.exitCode = 1;
  return isMet ? "met" : "**missed**";
}

export function fail(reason) {
  console.error(reason);
  process.exitCode = 1;
}

export function progress(line) {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${line}\r`);
}
