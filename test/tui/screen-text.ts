const ESC = "\x1b";
const SEQUENCE = new RegExp(`${ESC}\\[([?\\d;]*)([A-Za-z])`, "g");

/** What a terminal would show, given the few sequences that the UI is meant to send. */
export class ScreenText {
  rows = [];
  /** All that was written. */
  raw = "";
  private row = 0;
  private unfinished = "";

  write(chunk) {
    this.raw += chunk;
    const text = this.unfinished + chunk;
    const cut = text.search(new RegExp(`${ESC}(\\[[?\\d;]*)?$`));
    this.unfinished = cut < 0 ? "" : text.slice(cut);
    let offset = 0;
    for (const match of text.matchAll(SEQUENCE)) {
      const [whole, parameters, command] = match;
      this.print(text.slice(offset, match.index));
      offset = match.index + whole.length;
      if (command === "H") this.row = Number.parseInt(parameters, 10) - 1;
      if (command === "K") this.rows[this.row] = "";
      if (command === "J") this.rows = [];
    }
    this.print(text.slice(offset, cut < 0 ? undefined : cut));
  }

  get text() {
    return this.rows.join("\n");
  }

  private print(text) {
    const printed = text.replaceAll("\x07", "");
    if (printed !== "") this.rows[this.row] = (this.rows[this.row] ?? "") + printed;
  }
}
