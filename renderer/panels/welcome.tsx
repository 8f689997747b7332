import { Clock, FolderOpen } from "lucide-preact";
import { useRef } from "preact/hooks";
import { ticketsFor } from "../state/choosing.ts";
import { chosenFolder } from "../state/dropping.ts";
import { open } from "../state/opening.ts";
import { session } from "../state/session.ts";
import { CommandButton } from "./controls.tsx";

const SAMPLES = [
  { name: "duck", title: "Duck", about: "Six views to align" },
  { name: "knot", title: "Knot", about: "Colours, no normals" },
  { name: "gyroid", title: "Gyroid", about: "Closed, many handles" },
  { name: "vase", title: "Vase", about: "An open surface" },
  { name: "island", title: "Island", about: "Terrain, in metres" },
];

/** The desktop has Open Folder in its menu instead. */
function FolderButton() {
  const chooser = useRef<HTMLInputElement>(null);
  async function take(input: HTMLInputElement): Promise<void> {
    const chosen = [...(input.files ?? [])];
    input.value = "";
    const { files, folder } = chosenFolder(chosen);
    await open(await ticketsFor(files), { folder });
  }
  return (
    <>
      <button type="button" class="button large" onClick={() => chooser.current?.click()}>
        Choose a folder
      </button>
      <input
        ref={chooser}
        type="file"
        hidden
        {...{ webkitdirectory: true }}
        onChange={(event) => take(event.currentTarget)}
      />
    </>
  );
}

export function Welcome() {
  const { samples, recent, native } = session.value;
  return (
    <div class="welcome">
      <div>
        <section class="invitation">
          <h1>Turn a scan into a mesh</h1>
          <p>Drop a point cloud here, or a folder of scans.</p>
          <div class="row">
            <CommandButton command="open" icon={FolderOpen} class="primary large">
              Choose files
            </CommandButton>
            {!native && <FolderButton />}
          </div>
          <p class="formats">
            PLY · LAS · LAZ · E57 · PCD · PTS · PTX · OBJ · OFF · STL · XYZ · CSV · ZIP · Zeroset projects
          </p>
        </section>
        <h2>Or try a sample</h2>
        <ul class="samples">
          {SAMPLES.map(({ name, title, about }) => (
            <li key={name}>
              <button
                type="button"
                onClick={() => open(samples.filter((ticket) => [name, `${name}.ply`].includes(ticket.name)))}
              >
                <img src={`./samples/${name}.webp`} alt="" />
                <strong>{title}</strong> <span class="muted">{about}</span>
              </button>
            </li>
          ))}
        </ul>
        {recent.length > 0 && <h2>Recent</h2>}
        <ul class="recent">
          {recent.slice(0, 6).map((ticket) => (
            <li key={ticket.id}>
              <button
                type="button"
                class="button quiet"
                title={ticket.path ?? undefined}
                onClick={() => open([ticket])}
              >
                <Clock size={14} aria-hidden />
                <span>{ticket.name}</span>
              </button>
            </li>
          ))}
        </ul>
      </div>
    </div>
  );
}
