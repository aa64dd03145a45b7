import stringWidth from "string-width";
import { visible } from "../../base/visible.ts";
import { print } from "../output.ts";

/** Prints rows in aligned columns. Cells are untrusted text. */
export function printTable(rows: readonly (readonly (string | number)[])[]): void {
  const cells = rows.map((row) => row.map((cell) => visible(String(cell))));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.slice(0, -1).entries())
      widths[column] = Math.max(widths[column] ?? 0, stringWidth(cell));
  }
  const padded = (cell: string, column: number, row: string[]): string =>
    column === row.length - 1 ? cell : cell + " ".repeat((widths[column] ?? 0) - stringWidth(cell));
  for (const row of cells) print(row.map(padded).join("  ").trimEnd());
}
