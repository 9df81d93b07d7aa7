// Files that are dropped anywhere on the page, or chosen in the browser's dialog.

import { openFiles } from "./commands.js";
import { state, update } from "./state.js";

// The reader looks at no others in a folder. It needs the workbooks only to say that it skips them.
const IN_A_FOLDER = /\.(csv|tsv|txt|tab|xls[xm]?|ods)$/i;
const TEXT_FILE = /\.(csv|tsv|txt|tab)$/i;

export function acceptDrops() {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (!state.isDragging) update({ isDragging: true });
  });
  addEventListener("dragleave", (event) => event.relatedTarget || update({ isDragging: false }));
  addEventListener("drop", async (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    update({ isDragging: false });
    const entry = event.dataTransfer.items[0].webkitGetAsEntry();
    if (entry?.isDirectory) openFolder(await filesIn(entry), entry.name);
    else openFiles([...event.dataTransfer.files]);
  });
}

export function chooseFiles({ folder }) {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.webkitdirectory = folder;
  input.onchange = () => {
    const files = [...input.files];
    if (!files.length) return;
    if (!folder) return openFiles(files);
    const ownFiles = files.filter((file) => file.webkitRelativePath.split("/").length === 2);
    openFolder(ownFiles, files[0].webkitRelativePath.split("/")[0]);
  };
  input.click();
}

function openFolder(files, name) {
  const nameOnly = (file) => new File([], file.name);
  const wanted = files.filter((file) => IN_A_FOLDER.test(file.name));
  openFiles(
    wanted.map((file) => (TEXT_FILE.test(file.name) ? file : nameOnly(file))),
    name,
  );
}

async function filesIn(folder) {
  const reader = folder.createReader();
  const files = [];
  // The browser gives a folder's entries a batch at a time.
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return files;
    for (const entry of entries.filter((each) => each.isFile)) {
      files.push(await new Promise((resolve, reject) => entry.file(resolve, reject)));
    }
  }
}
