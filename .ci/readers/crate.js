// Loads the metadata in the given folder with the npm package ro-crate, and holds it against the files there.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROCrate } from "ro-crate";

const folder = process.argv[2];
const metadata = "ro-crate-metadata.json";
const crate = new ROCrate(JSON.parse(readFileSync(join(folder, metadata), "utf8")), { array: true, link: true });

for (const property of ["name", "description", "datePublished", "license"]) {
  assert(crate.rootDataset[property]?.[0], `the root has no ${property}`);
}
assert(crate.getEntity("#ergocert").url?.[0], "the software has no url");

const filesOf = (entity) => (entity["@type"].includes("File") ? [entity] : entity.hasPart.flatMap(filesOf));
const described = filesOf(crate.rootDataset).map((file) => [file["@id"], Number(file.contentSize[0])]);
const present = readdirSync(folder, { recursive: true })
  .filter((path) => path !== metadata && statSync(join(folder, path)).isFile())
  .map((path) => [path, statSync(join(folder, path)).size]);
assert.deepEqual(new Map(described), new Map(present));
console.log(`ro-crate loads the metadata, which describes all ${present.length} files`);
