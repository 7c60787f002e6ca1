// Reads every Arrow file under the given folders with the npm package apache-arrow.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";

const readJSON = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

// What the values must be, as told by files that Arrow had no part in.
const checks = {
  "data/measure/density.arrow": (table) => {
    const [lo, hi] = ["lo", "hi"].map((name) => [...table.getChild(name)]);
    assert.deepEqual([...lo, 1], [0, ...hi], "the mesh tiles [0,1]");
  },
  "data/cells/cells.arrow": (table, folder) =>
    assert.equal(String(table.numRows), readJSON(folder, "certificates/cells.json").claims["cells.count"].hi),
  "data/iterate/measure.arrow": (table) =>
    assert(Math.abs(table.getChild("mass").toArray().reduce((sum, mass) => sum + mass) - 1) < 1e-6, "the mass is 1"),
  "sweep.arrow": (table, folder) => {
    assert.equal(table.numRows, readJSON(folder, "sweep.json").count);
    for (const row of table) {
      const claim = readJSON(folder, row.run, "certificates/dimension.json").claims.dimension;
      assert(row["dimension.lo"] <= Number(claim.lo) && Number(claim.hi) <= row["dimension.hi"]);
    }
  },
};

for (const folder of process.argv.slice(2)) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".arrow"));
  assert(paths.length > 0, `${folder} has no Arrow file`);
  for (const path of paths) {
    const table = tableFromIPC(readFileSync(join(folder, path)));
    assert(table.numRows > 0, `${path} is empty`);
    for (const { name } of table.schema.fields) {
      assert(table.schema.metadata.get(`column.${name}`), `${path}: the column ${name} has no meaning`);
      assert.equal(table.getChild(name).toArray().length, table.numRows);
    }
    checks[path]?.(table, folder);
  }
  console.log(`apache-arrow reads ${paths.length} files in ${folder}`);
}
