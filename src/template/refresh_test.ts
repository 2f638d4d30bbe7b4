import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { assertRefused, tempFolder } from "../../testing/files.ts";
import { planLink, planUnlink, projectsAt } from "./link.ts";
import { planRefresh, writeRefresh } from "./refresh.ts";

/** A folder in which each project is linked to the master, and the means to work in it. */
function band(projects) {
  const folder = tempFolder();
  const at = (name) => join(folder, `${name}.json`);
  const write = (name, value) => Deno.writeTextFileSync(at(name), JSON.stringify(value));
  const link = (template, project, options = {}) =>
    planLink(at(template), at(project), options)().outcome;
  write("master", { a: 0, b: 0, content: "sample" });
  for (const [name, value] of Object.entries(projects)) {
    write(name, value);
    link("master", name);
  }
  const read = (name, ending = "") => JSON.parse(Deno.readTextFileSync(at(name) + ending));
  const refresh = async (choose) =>
    await writeRefresh(await planRefresh(projectsAt([folder]), choose));
  return { folder, at, write, read, link, refresh };
}

Deno.test("a refresh takes changes, keeps overrides and content, and backs up each state", async () => {
  const { write, read, refresh, folder } = band({ song: { a: 0, b: 5, content: "take" } });
  write("master", { a: 1, b: 0 });
  const [{ overrides }] = await refresh();
  assert.deepEqual(overrides.map(({ path, project }) => [path, project]), [["/b", 5]]);
  write("master", { a: 2, b: 1 });
  assert.deepEqual((await refresh())[0].conflicts.map(({ path }) => path), ["/b"]);
  assert.deepEqual(
    ["", ".1.bak", ".2.bak"].map((ending) => read("song", ending)),
    [2, 0, 1].map((a) => ({ a, b: 5, content: "take" })),
  );
  assert.deepEqual(read("song", ".link.2.bak").base, { a: 1, b: 0 });
  const files = readdirSync(folder);
  assert.deepEqual([(await refresh())[0].conflicts, readdirSync(folder)], [[], files]);
});

Deno.test("a rejected change becomes an override", async () => {
  const { write, refresh } = band({ song: { a: 0, b: 0 } });
  write("master", { a: 1, b: 1 });
  await refresh(({ path }) => path !== "/a");
  const [{ changes, overrides }] = await refresh();
  assert.deepEqual([changes, overrides.map(({ path }) => path)], [[], ["/a"]]);
});

Deno.test("a template that is itself linked goes first, and a circle is refused", async () => {
  const { write, read, link, refresh } = band({ tour: { a: 0, b: 7 } });
  link("tour", "encore", { create: true });
  write("master", { a: 1, b: 0 });
  await refresh();
  assert.deepEqual(read("encore"), { a: 1, b: 7 });
  await assertRefused(
    () => link("encore", "master"),
    undefined,
    /circle: .*master.json → .*encore.json → .*tour.json → .*master.json/,
  );
  await assertRefused(() => link("master", "master"), undefined, /circle/);
});

Deno.test("linking again, or to a template that moved, loses nothing that is still to come", async () => {
  const { at, write, read, link, refresh } = band({ song: { a: 0, b: 0 } });
  write("master", { a: 1, b: 0 });
  assert.equal(link("master", "song"), "unchanged");
  Deno.renameSync(at("master"), at("moved"));
  assert.match((await refresh())[0].error.message, /master.json does not exist/);
  link("moved", "song");
  await refresh();
  assert.equal(read("song").a, 1);
});

Deno.test("a bad project, or one that is saved meanwhile, is left alone and stops no other", async () => {
  const { at, write, read, refresh } = band({ bad: {}, busy: { a: 0 }, good: { a: 0 }, newer: {} });
  write("master", { a: 1, b: 0 });
  Deno.writeTextFileSync(at("bad"), '{ "a": ');
  Deno.writeTextFileSync(
    `${at("newer")}.link`,
    JSON.stringify({ ...read("newer", ".link"), version: 2 }),
  );
  const outcomes = await refresh((_, project) =>
    void (project === at("good") && write("busy", { a: 0, content: "new take" }))
  );
  assert.match(
    outcomes.map(({ error }) => error?.problems[0].cause ?? "done").join(),
    /^version cannot be 2,a value is missing,it was saved again.*,done$/,
  );
  assert.deepEqual([read("busy"), read("good")], [{ a: 0, content: "new take" }, { a: 1 }]);
});

Deno.test("a project is replaced whole, through a symbolic link and with its permissions", async () => {
  const { at, write, read, refresh, link, folder } = band({});
  write("real", { a: 0 });
  Deno.chmodSync(at("real"), 0o640);
  Deno.symlinkSync(at("real"), at("song"));
  link("master", "song");
  write("master", { a: 1, b: 0 });
  using reader = Deno.openSync(at("real"));
  await refresh();
  assert.deepEqual([read("real"), Deno.statSync(at("real")).mode & 0o777], [{ a: 1 }, 0o640]);
  const seen = new Uint8Array(7);
  reader.readSync(seen);
  assert.equal(
    new TextDecoder().decode(seen),
    '{"a":0}',
    "whoever had it open still reads the old one",
  );
  planUnlink(at("song"))();
  await assertRefused(() => projectsAt([folder]), undefined, /no project in this folder is linked/);
});
