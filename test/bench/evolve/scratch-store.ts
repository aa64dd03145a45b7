import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openStore } from "../../../src/store/open.ts";

export async function withScratchStore(use) {
  const home = mkdtempSync(join(tmpdir(), "autospec-bench-"));
  const store = await openStore(home);
  try {
    return await use(store);
  } finally {
    await store.close();
    rmSync(home, { recursive: true });
  }
}
