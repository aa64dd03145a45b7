import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    globalSetup: "test/support/build.ts",
    setupFiles: "test/support/setup.ts",
    env: { AUTOSPEC_DESKTOP: "0" },
    maxWorkers: "100%",
    // Generous, because tests start real processes and must not fail on a slow machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000, interval: 50 } },
  },
});
