// Opens dist/ergoverify.html from disk in Chromium.
import { execSync } from "node:child_process";
import { chromium } from "playwright-core";

export const address = new URL("../../dist/ergoverify.html", import.meta.url).href;

export function launch(...flags) {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync", ...flags],
  });
}

export async function open(browser, options = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  page.setDefaultTimeout(300_000);
  await page.goto(address);
  return page;
}

// verdict waits for the end of a verification, and returns the text of the status with single spaces.
export async function verdict(page) {
  await page.locator(".verdict:not(.busy)").waitFor();
  return (await page.getByRole("status").textContent()).trim().replace(/\s+/g, " ");
}

export async function verify(page, file) {
  await page.locator("input[type=file]").setInputFiles(file);
  return verdict(page);
}
