import { effect } from "@preact/signals";
import { render } from "preact";
import { messageOf } from "../host/protocol/protocol.ts";
import { onKeyDown, runFromOutside } from "./keyboard.ts";
import { App } from "./panels/app.tsx";
import { notice } from "./state/activity.ts";
import { watchInspections } from "./state/inspection.ts";
import { watchOffers } from "./state/offers.ts";
import { openOffered } from "./state/opening.ts";
import { bridge, theme } from "./state/session.ts";
import { scan, unsaved } from "./state/store.ts";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/export.css";
import "./styles/layout.css";
import "./styles/panels.css";
import "./styles/status.css";
import "./styles/viewport.css";

effect(() => {
  document.documentElement.dataset.theme = theme.value;
  document.title = scan.value ? `${scan.value.tickets[0].name}${unsaved.value ? " •" : ""} – Zeroset` : "Zeroset";
});

addEventListener("keydown", onKeyDown);
addEventListener("beforeunload", (event) => {
  if (unsaved.value) event.preventDefault();
});
addEventListener("unhandledrejection", ({ reason }) => {
  notice.value = { kind: "error", title: "That did not work", details: [messageOf(reason)] };
});
bridge?.onMessage((message) => (message === "offered" ? openOffered() : runFromOutside(message)));

if (!crossOriginIsolated) {
  const details = [
    "This browser does not share memory between threads here, so Zeroset is slower and uses more of it.",
  ];
  notice.value = { kind: "warning", title: "Running on one thread", details };
}

watchInspections();
watchOffers();
render(<App />, document.body);
void openOffered();
