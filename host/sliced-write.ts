import { PassThrough } from "node:stream";
import { writeFileAtomically } from "./files/index.ts";

/** A page that goes away in mid-write says nothing, so silence for this long gives the write up. */
const PATIENCE_MILLISECONDS = 600_000;

/** One file that arrives in slices, since browsers cannot stream a request's body. The old file stays until `finish`. */
export class SlicedWrite {
  private readonly slices = new PassThrough();
  private readonly written: Promise<unknown>;
  private readonly timer = setTimeout(() => this.abandon(), PATIENCE_MILLISECONDS).unref();

  constructor(path: string) {
    this.slices.on("error", () => {});
    this.written = writeFileAtomically(path, this.slices);
    // The failure reaches the page through its next request.
    this.written.catch(() => {});
  }

  async append(bytes: Uint8Array): Promise<void> {
    this.timer.refresh();
    const error = await Promise.race([new Promise((resolve) => this.slices.write(bytes, resolve)), this.written]);
    if (error) await this.written;
  }

  async finish(): Promise<void> {
    clearTimeout(this.timer);
    this.slices.end();
    await this.written;
  }

  async abandon(): Promise<void> {
    clearTimeout(this.timer);
    this.slices.destroy(new Error("The write was abandoned."));
    await this.written.catch(() => {});
  }
}
