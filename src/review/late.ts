import type { Review } from "./review.ts";

type Method = (request?: unknown) => Promise<unknown>;

/** A Review that opens its store on first use, and retries after a failure, so a UI can start while the store is down. */
export function lateReview(open: () => Promise<Review>): Review {
  const listeners = new Set<() => void>();
  let opening: Promise<Review> | undefined;
  let unsubscribe: (() => void) | undefined;
  const opened = async (): Promise<Review> => {
    opening ??= open();
    const review = await opening.catch((error: unknown) => {
      opening = undefined;
      throw error;
    });
    if (listeners.size > 0) {
      unsubscribe ??= review.subscribe(() => {
        for (const listener of listeners) listener();
      });
    }
    return review;
  };
  const subscribe: Review["subscribe"] = (listener) => {
    listeners.add(listener);
    // A failure to open is reported by the subscriber's next request.
    opened().catch(() => {});
    return () => {
      listeners.delete(listener);
      if (listeners.size > 0) return;
      unsubscribe?.();
      unsubscribe = undefined;
    };
  };
  return new Proxy({} as Review, {
    get: (_target, name: keyof Review) =>
      name === "subscribe" ? subscribe : async (request?: unknown) => ((await opened())[name] as Method)(request),
  });
}
