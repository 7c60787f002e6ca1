
// The controls: a file is chosen or dropped, a new worker verifies it, and ending that worker cancels it.

const byId = (id) => document.getElementById(id);
const input = byId("file"), statusBox = byId("status"), working = byId("working"), bar = byId("bar"), more = byId("more");

// WebAssembly can address 4 GiB. Where the browser tells how much memory the device has, the page takes at most half.
const memoryLimit = Math.min(4, (navigator.deviceMemory ?? Infinity) / 2) * 2 ** 30;

async function compile() {
  const binary = atob(byId("module").textContent), packed = new Uint8Array(binary.length);
  for (let i = 0; i < packed.length; i++) {
    packed[i] = binary.charCodeAt(i);
  }
  const unpacked = new Response(packed).body.pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

const compiled = compile();
compiled.catch((error) => show(banner("open", "This browser cannot run the verifier", String(error),
  "It needs WebAssembly and DecompressionStream, which Chrome, Edge, Firefox and Safari have had since 2023.")));
const workerURL = URL.createObjectURL(new Blob([byId("worker").textContent], { type: "text/javascript" }));

let job = null; // the verification in progress: {file, worker, clock}

// show ends the job, if there is one, and replaces the verdict.
function show(...elements) {
  job?.worker?.terminate();
  clearInterval(job?.clock);
  job = null;
  if (working.contains(document.activeElement) || document.activeElement === more) {
    statusBox.focus(); // the keyboard's place would vanish with the button
  }
  working.hidden = more.hidden = true;
  statusBox.replaceChildren(...elements.flatMap((part) => [part, "\n"]));
  document.title = `${statusBox.querySelector("h2").textContent.trim()} · ergoverify`;
}

// showProgress takes a line of stderr, and reports whether it was one of progress.
function showProgress(line) {
  const [, ended, total] = line.match(/^\[(\d+)\/(\d+)\] /) ?? [];
  if (total) {
    Object.assign(bar, { max: total, value: ended });
  } else if (!line.startsWith("  verifying ")) {
    return false;
  }
  byId("task").textContent = line.trim();
  return true;
}

// offerMore turns the verifier's advice to raise the work budget into a button.
function offerMore(file) {
  const [, budget] = statusBox.textContent.match(/--budget (\d{1,10}) allows more/) ?? [];
  if (budget) {
    Object.assign(more, { hidden: false, textContent: `Verify again with --budget ${budget}`, onclick: () => verify(file, budget) });
  }
}

async function verify(file, budget) {
  show(banner("busy", "Verifying…", file.name));
  const began = performance.now(), errors = [];
  const tick = () => (byId("clock").textContent = `${Math.round((performance.now() - began) / 1000)} s`);
  const mine = (job = { file, clock: setInterval(tick, 1000) });
  tick();
  bar.removeAttribute("value");
  byId("task").textContent = "reading the files, and starting the proof";
  working.hidden = false;

  const receive = (message) => {
    if (job !== mine) {
      return;
    }
    if (message.line === undefined) {
      show(...verdict(file.name, message, errors));
      offerMore(file);
    } else if (!showProgress(message.line)) {
      errors.push(message.line);
    }
  };
  try {
    const module = await compiled;
    if (job === mine) {
      job.worker = new Worker(workerURL);
      job.worker.onmessage = (event) => receive(event.data);
      job.worker.onerror = job.worker.onmessageerror = (event) => receive({ fault: event.message ?? "the worker did not start" });
      job.worker.postMessage({ module, file, budget, memoryLimit });
    }
  } catch (error) {
    receive({ fault: String(error) });
  }
}

function cancel() {
  if (job) {
    show(banner("open", "Cancelled", job.file.name, "There is no verdict on this file."));
  }
}

function take(files) {
  if (files.length === 1) {
    verify(files[0]);
  } else if (files.length > 1) {
    show(banner("open", "No verdict", `${files.length} files`, "Drop one zip at a time. If these are the files of a run, zip its folder first."));
  }
}

input.onchange = () => {
  take(input.files);
  input.value = ""; // or choosing the same file again would do nothing
};
byId("cancel").onclick = cancel;
document.addEventListener("keydown", (event) => event.key === "Escape" && cancel());

// A file may be dropped anywhere on the page.
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const { files, items } = event.dataTransfer;
  if (files.length === 1 && items[0].webkitGetAsEntry?.()?.isDirectory) {
    show(banner("open", "No verdict", files[0].name, "This is a folder. Zip it, and drop the zip here."));
  } else {
    take(files);
  }
};
