import { dirname, join } from "node:path";
import type { Encoded } from "../../src/formats/write.ts";
import { checkWritable, writeFileAtomically } from "./write.ts";

/** Writes a file and its companions. None replaces an old file until all are on the disk. */
export async function writeTogether(
  path: string,
  { chunks, companions = [] }: Pick<Encoded, "chunks" | "companions">,
  signal?: AbortSignal,
): Promise<void> {
  const others = companions.map((file) => ({ path: join(dirname(path), file.name), chunks: file.chunks }));
  for (const other of others) await checkWritable(other.path);
  const files = [{ path, chunks }, ...others];
  // Each file's last step, before it is renamed, is to write the next.
  async function* withRest(index: number): AsyncGenerator<Uint8Array> {
    yield* files[index].chunks;
    // The writer goes on from an empty chunk only once those before it are written.
    yield new Uint8Array(0);
    if (index + 1 < files.length) await writeFileAtomically(files[index + 1].path, withRest(index + 1), signal);
  }
  await writeFileAtomically(path, withRest(0), signal);
}
