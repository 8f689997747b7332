import { LIMITS } from "../../src/formats/common/limits.ts";
import { compareNames, isHiddenName, isScanName } from "../../src/formats/names.ts";
import { grouped } from "../../src/wording.ts";
import { bridge } from "./session.ts";

async function entriesIn(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const [reader, entries] = [folder.createReader(), [] as FileSystemEntry[]];
  // A reader gives a hundred at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return entries;
    entries.push(...batch);
  }
}

function checkFolder(name: string, entries: number, scans?: number): void {
  const most = LIMITS.folderEntries;
  if (entries > most) throw new Error(`${name}: it has more than ${grouped(most)} entries.`);
  if (scans === 0) throw new Error(`${name}: it is a folder with no scans in it.`);
}

/** At any depth and in order of name, as the command takes them. */
async function scansIn(folder: FileSystemEntry): Promise<File[]> {
  const entries = [folder];
  for (const entry of entries) {
    if (!entry.isDirectory) continue;
    entries.push(...(await entriesIn(entry as FileSystemDirectoryEntry)).filter(({ name }) => !isHiddenName(name)));
    checkFolder(folder.name, entries.length);
  }
  const scans = entries.filter(({ isFile, name }) => isFile && isScanName(name)) as FileSystemFileEntry[];
  checkFolder(folder.name, entries.length, scans.length);
  scans.sort((a, b) => compareNames(a.fullPath, b.fullPath));
  return Promise.all(scans.map((entry) => new Promise<File>((resolve, reject) => entry.file(resolve, reject))));
}

/** The scans among the files of a folder that was chosen in the browser's dialog, as a drop of it would give them. */
export function chosenFolder(files: File[]): { files: File[]; folder?: string } {
  const pathOf = (file: File) => file.webkitRelativePath;
  const folder = files[0] && pathOf(files[0]).split("/")[0];
  const scans = files.filter((file) => isScanName(file.name) && !pathOf(file).split("/").slice(1).some(isHiddenName));
  if (folder) checkFolder(folder, files.length, scans.length);
  return { files: scans.sort((a, b) => compareNames(pathOf(a), pathOf(b))), folder };
}

/** The dropped files. Electron's host reads a folder itself, but from a browser its scans must be sent one by one. */
export async function droppedFiles(transfer: DataTransfer): Promise<{ files: File[]; folder?: string }> {
  const items = [...transfer.items].filter(({ kind }) => kind === "file");
  const folders = items
    .map((item) => (bridge ? null : item.webkitGetAsEntry()))
    .map((entry) => (entry?.isDirectory ? entry : null));
  const found = items.map((item, at) => (folders[at] ? scansIn(folders[at]) : (item.getAsFile() ?? [])));
  return { files: (await Promise.all(found)).flat(), folder: items.length === 1 ? folders[0]?.name : undefined };
}
