// Drives the page with the zips that ./samples has written to $SAMPLES, where the command ergoverify is too.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { address, launch, open, verdict, verify } from "./drive.js";

const sample = (name) => `${process.env.SAMPLES}/${name}.zip`;
const browser = await launch();
after(() => browser.close());

// onPage is a test on a new page, which must ask for nothing outside itself and log no error.
function onPage(name, body, options) {
  test(name, async () => {
    const page = await open(browser, options), faults = [];
    page.on("request", (request) => request.url() === address || request.url().startsWith("blob:") || faults.push(request.url()));
    page.on("pageerror", (error) => faults.push(error));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await body(page);
    await page.close();
    assert.deepEqual(faults, []);
  });
}

for (const [name, expected] of Object.entries({
  good: /^Proved .*theta = 109\/64.*dimension ∈ \[1\.23736234.*Steinberger/,
  forged: /^Not proved .*failed: dimension: /,
  damaged: /^Not proved .*density\.arrow" does not match its checksum/,
  truncated: /^Not proved .*not a readable zip/,
  markup: /^Proved .*Not claimed: dimension.*<img src=x onerror=alert\(1\)>/,
  small: /^Proved /,
  digits: /^Proved /,
  range: /^Proved /,
  whole: /^Proved .*measure\.wasserstein_error/,
  sweep: /^Proved .*for the sweep/,
  gap: /^Not proved .*sweep-gap.*Not covered/,
})) {
  onPage(`${name}.zip gets the verdict of the command, line for line`, async (page) => {
    const said = await verify(page, sample(name));
    assert.match(said, expected);
    const { stdout, stderr } = spawnSync(`${process.env.SAMPLES}/ergoverify`, [sample(name)], { encoding: "utf8" });
    for (const line of [...stdout.split("\n"), stderr.match(/^ergoverify: not proved: (.*)/m)?.[1] ?? ""]) {
      assert.ok(said.includes(line.trim().replace(/\s+/g, " ").replace(/:$/, "")), `the page lacks: ${line}`);
    }
    assert.equal(await page.locator("img").count(), 0);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 320), "the page is wider than a phone");
  }, { viewport: { width: 320, height: 640 } });
}

onPage("the page states its version, and its policy bars the network", async (page) => {
  assert.match(await page.locator("footer").innerText(), /ergoverify version (v\d\S+|\(devel\)), built with go1\./);
  const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  assert.match(policy, /^default-src 'none';/);
  assert.doesNotMatch(policy, /connect-src|unsafe-inline|https?:|\*/);
});

onPage("a dropped file is verified, and its name stays text", async (page) => {
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))], "<img src=x>.zip"));
    return transfer;
  }, readFileSync(sample("sweep"), "base64"));
  await page.dispatchEvent("body", "drop", { dataTransfer });
  assert.match(await verdict(page), /^Proved <img src=x>\.zip /);
});

onPage("the keyboard chooses a file, sees progress, cancels, and goes on", async (page) => {
  const choosing = page.waitForEvent("filechooser"), started = page.waitForEvent("worker");
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => document.activeElement.type), "file");
  await page.keyboard.press("Enter");
  await (await choosing).setFiles(sample("whole"));
  const ended = (await started).waitForEvent("close");
  await page.getByText("of the work budget is spent").waitFor();
  assert.ok(await page.getByRole("progressbar").isVisible());
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.match(await verdict(page), /^Cancelled /);
  await ended;
  assert.match(await verify(page, sample("sweep")), /^Proved /);
});

onPage("the advice to raise the budget can be followed", async (page) => {
  await page.evaluate(() => { input.onchange = () => verify(input.files[0], "1"); }); // the page's own verify, with a small budget
  assert.match(await verify(page, sample("whole")), /^Not proved .*budget of 1 billion/);
  await page.getByRole("button", { name: "--budget 4" }).click();
  assert.match(await verdict(page), /^Proved |budget of 4 billion/);
});

onPage("a run that is too large for the device gets no verdict", async (page) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "deviceMemory", { value: 1 / 8 }));
  await page.reload();
  assert.match(await verify(page, sample("whole")), /^Too large for this browser /);
});

test("a run for which the browser refuses memory gets no verdict", async (t) => {
  const small = await launch("--js-flags=--wasm-max-mem-pages=1024"); // 64 MiB
  t.after(() => small.close());
  assert.match(await verify(await open(small), sample("whole")), /^Too large for this browser /);
});
