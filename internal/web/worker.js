
// The worker runs ergoverify once. The lines above are Go's own wasm_exec.js, which gives a program a file system with
// no files. This adds one file to it, and passes on what the program prints.
//
// It gets {module, file, budget, memoryLimit}. It posts {line} for each line of stderr, and then one of {status, stdout}
// when the command exits, {tooLarge}, {unreadable} or {fault}.

const PATH = "run.zip";
const STDOUT = 1, STDERR = 2, DESCRIPTOR = 3;

// serve makes the file readable as PATH. It holds one block at a time, so a zip need not fit in memory.
function serve(file) {
  const BLOCK = 4 << 20, READ_ONLY_FILE = 0o100444;
  const stats = {
    size: file.size, mode: READ_ONLY_FILE, isDirectory: () => false,
    dev: 0, ino: 0, nlink: 1, uid: 0, gid: 0, rdev: 0, blksize: 0, blocks: 0, atimeMs: 0, mtimeMs: 0, ctimeMs: 0,
  };
  const missing = Object.assign(new Error("no such file"), { code: "ENOENT" });
  let start = 0, block = new Uint8Array();
  Object.assign(fs, {
    stat: (path, done) => (path === PATH ? done(null, stats) : done(missing)),
    open: (path, flags, mode, done) => (path === PATH ? done(null, DESCRIPTOR) : done(missing)),
    fstat: (descriptor, done) => done(null, stats),
    close: (descriptor, done) => done(null),
    read(descriptor, buffer, offset, length, position, done) { // a zip is always read at a stated position
      if (position < start || position >= start + block.length) {
        start = position;
        try {
          block = new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(start, start + BLOCK)));
        } catch (error) {
          stop({ unreadable: true }, error);
        }
      }
      const bytes = block.subarray(position - start, position - start + length);
      buffer.set(bytes, offset);
      done(null, bytes.length);
    },
  });
}

// stop reports why the command cannot go on, and unwinds it. The page heeds only the first such report.
function stop(report, error) {
  postMessage(report);
  throw error;
}

// capture collects what is written to stdout, and posts each line of stderr.
function capture() {
  const streams = { [STDOUT]: { text: "", decoder: new TextDecoder() }, [STDERR]: { text: "", decoder: new TextDecoder() } };
  fs.writeSync = (descriptor, bytes) => {
    const stream = streams[descriptor];
    stream.text += stream.decoder.decode(bytes, { stream: true });
    if (descriptor === STDERR) {
      const lines = stream.text.split("\n");
      stream.text = lines.pop();
      for (const line of lines) {
        postMessage(/^(runtime|fatal error): out of memory/.test(line) ? { tooLarge: true } : { line });
      }
    }
    return bytes.length;
  };
  return streams[STDOUT];
}

// limitMemory ends the command when it has asked for too much, before it fills that memory and the system ends the page.
function limitMemory(go, limit) {
  go.env.GOMEMLIMIT = String(Math.floor(limit * 0.75)); // the collector works harder from here on
  const imports = go.importObject.gojs, afterGrowth = imports["runtime.resetMemoryDataView"];
  imports["runtime.resetMemoryDataView"] = (stack) => {
    afterGrowth(stack);
    if (go.mem.byteLength > limit) {
      stop({ tooLarge: true }, new RangeError("out of memory"));
    }
  };
}

onmessage = async ({ data: { module, file, budget, memoryLimit } }) => {
  try {
    const go = new Go(), stdout = capture();
    serve(file);
    limitMemory(go, memoryLimit);
    go.argv = ["ergoverify", PATH, ...(budget ? ["--budget", budget] : [])];
    go.exit = (status) => postMessage({ status, stdout: stdout.text });
    await go.run(await WebAssembly.instantiate(module, go.importObject));
  } catch (error) {
    postMessage({ fault: String(error) });
  }
};
