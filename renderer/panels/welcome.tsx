import { Clock, FolderOpen } from "lucide-preact";
import { open } from "../state/opening.ts";
import { session } from "../state/session.ts";
import { CommandButton } from "./controls.tsx";

const SAMPLES = [
  { name: "knot", title: "Knot", about: "Colours, no normals" },
  { name: "gyroid", title: "Gyroid", about: "Closed, many handles" },
  { name: "vase", title: "Vase", about: "An open surface" },
  { name: "island", title: "Island", about: "Terrain, in metres" },
];

export function Welcome() {
  const { samples, recent } = session.value;
  return (
    <div class="welcome">
      <div>
        <section class="invitation">
          <h1>Turn a scan into a mesh</h1>
          <p>Drop a point cloud here. Several files merge into one.</p>
          <CommandButton command="open" icon={FolderOpen} class="primary large">
            Choose files
          </CommandButton>
          <p class="formats">
            PLY · LAS · LAZ · E57 · PCD · PTS · PTX · OBJ · OFF · STL · XYZ · CSV · Zeroset projects
          </p>
        </section>
        <h2>Or try a sample</h2>
        <ul class="samples">
          {SAMPLES.map(({ name, title, about }) => (
            <li key={name}>
              <button type="button" onClick={() => open(samples.filter((ticket) => ticket.name === `${name}.ply`))}>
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
