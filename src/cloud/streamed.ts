import type { Cloud } from "./cloud.ts";

/** A cloud that is too large to hold. */
export interface StreamedCloud {
  count: number;
  /** Hands over every point in order, a batch at a time. A batch's arrays are used again once `take` returns. */
  each(take: (batch: Cloud) => void, signal?: AbortSignal): Promise<void>;
}
