import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openStore } from "../../../src/store/open.ts";
import { takingBack } from "../../../src/versions/taking-back.ts";
import { judge } from "./corpora.ts";

export async function withScratchStore(use) {
  const home = mkdtempSync(join(tmpdir(), "autospec-bench-"));
  const store = await openStore(home, undefined, async () => takingBack(judge));
  try {
    return await use(store);
  } finally {
    await store.close();
    rmSync(home, { recursive: true });
  }
}
