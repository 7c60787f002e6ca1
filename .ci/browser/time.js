// node .ci/browser/time.js ZIP... times the page on each zip, from choosing the file to the verdict.
import { launch, open, verify } from "./drive.js";

for (const zip of process.argv.slice(2)) {
  const browser = await launch(), page = await open(browser), session = await browser.newBrowserCDPSession();
  const spent = async () => (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  await page.evaluate(() => compiled);
  await page.waitForTimeout(2000); // for the browser to finish starting
  const before = await spent(), began = performance.now();
  const said = await verify(page, zip);
  const seconds = (performance.now() - began) / 1000;
  console.log(`${seconds.toFixed(1)} s, ${((await spent()) - before).toFixed(1)} s of the processor: ${said.slice(0, 60)}…`);
  await browser.close();
}
