import { encodePacket } from "./protocol/packet.ts";

/** Sends each event as a packet, a slice at a time and no faster than the page takes them. One with no fraction is the last. */
export function eventStream<Event extends object>(
  start: (emit: (event: Event) => void) => () => void,
): ReadableStream<Uint8Array> {
  const events: Event[] = [];
  let wake = () => {};
  const stop = start((event) => {
    events.push(event);
    wake();
  });
  async function* packets() {
    for (;;) {
      if (events.length === 0)
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      const [event] = events.splice(0, 1);
      yield* encodePacket(event);
      if (!("fraction" in event)) return;
    }
  }
  const slices = packets();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await slices.next();
      if (done) controller.close();
      // A copy, because a slice that crosses between processes takes its whole buffer along.
      else controller.enqueue(value.slice());
    },
    cancel: stop,
  });
}
