import { readFileSync } from "node:fs";
import { _electron, test } from "@playwright/test";
import { installedElectron } from "../../cli/electron-binary.ts";
import { SOFTWARE_GRAPHICS } from "./browser.ts";
import { mainFlow } from "./main-flow.ts";
import { App, expect } from "./support.ts";

const executablePath = installedElectron(process.cwd());

/** Native dialogs cannot be driven, so they are given their answers in the main process. */
class DesktopApp extends App {
  constructor(
    page,
    readonly electron,
  ) {
    super(page);
  }

  answer(name, result) {
    return this.electron.evaluate(
      ({ dialog }, [name, result]) => void Object.assign(dialog, { [name]: () => result }),
      [name, result],
    );
  }

  async choose(path) {
    await this.answer("showOpenDialog", { filePaths: [path] });
    await this.button("Open").click();
  }

  async saved(button) {
    const path = test.info().outputPath("saved.obj");
    await this.answer("showSaveDialog", { filePath: path });
    await this.press(button);
    return { path, bytes: readFileSync(path) };
  }
}

test("the main flow in Electron", async () => {
  test.skip(
    !executablePath && !process.env.REQUIRE_ELECTRON,
    "Electron's binary is not installed: npx install-electron",
  );
  expect(executablePath).not.toBeNull();
  const home = test.info().outputPath("home");
  // Given no path, Playwright finds the same binary and also holds the app back until it is attached.
  const electron = await _electron.launch({
    args: ["dist/electron/main.cjs", `--user-data-dir=${home}`, ...SOFTWARE_GRAPHICS],
  });
  try {
    const page = await electron.firstWindow();
    await page.getByRole("button", { name: "Choose files" }).waitFor();
    expect(await page.evaluate(() => [crossOriginIsolated, typeof require])).toEqual([true, "undefined"]);
    await mainFlow(new DesktopApp(page, electron));
  } finally {
    await electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]?.destroy());
    await electron.close();
  }
});
