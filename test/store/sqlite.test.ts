import { scratchFolder, scratchStore } from "../support/store.ts";
import { storeContract } from "./contract/index.ts";

storeContract(
  async () => {
    const home = scratchFolder();
    return () => scratchStore(home);
  },
  { isQuick: true },
);
