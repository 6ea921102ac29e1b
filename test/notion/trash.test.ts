// What goes to the trash is what the prompt was about, or a person is told that this cannot be checked.
import { expect, test } from "vitest";
import { SECOND } from "../../plugins/core/index.ts";
import { BACKENDS, begin, REFUSAL } from "./support.ts";

const UNCHECKED = "Not all that this destroys can be checked again";
const unattended = { autoApprove: ["*"] };
const archive = ({ id }: { id: string }) => ({ action: "page.archive", page_id: id });

test.for(BACKENDS)("a page that was written in or renamed since the prompt stays (%s)", async (backend) => {
  for (const change of ["written in", "renamed"]) {
    const { batch, space, home } = await begin({ backend });
    const page = space.add(home.id, "child_page", "Drafts");
    const atPrompt = () => (change === "renamed" ? (page.text = "Final") : space.add(page.id, "paragraph", "Keep"));
    const { details } = await batch([archive(page)], { atPrompt });
    expect([change, details.error?.code, page.trashed]).toEqual([change, "changed_meanwhile", false]);
  }
});

test("so does a row with a new value, and a block with something new inside", async () => {
  const { batch, space, haulOut, intro } = await begin();
  const stops = [
    await batch([archive(haulOut)], { atPrompt: () => space.setValues(haulOut, { Notes: "Theirs" }) }),
    await batch([{ action: "block.delete", block_id: intro.id }], {
      atPrompt: () => space.add(intro.id, "paragraph", "Keep"),
    }),
  ];
  expect(stops.map(({ details }) => details.error.code)).toEqual(["changed_meanwhile", "changed_meanwhile"]);
  expect([haulOut.trashed, intro.trashed]).toEqual([false, false]);
});

test.for(BACKENDS)(
  "a rewrite that trashes sub-pages needs a person, and one that spares them does not (%s)",
  async (backend) => {
    const { batch, home } = await begin({ backend }, unattended);
    const rewrite = { action: "page.update", page_id: home.id, replaceContent: true, markdown: "New" };
    expect((await batch([rewrite])).prompt).toBeUndefined();
    expect((await batch([{ ...rewrite, deleteSubpages: true }])).prompt?.description).toContain(UNCHECKED);
  },
);

test("what can be checked needs no person, and what cannot does", async () => {
  const { batch, home, tasks, haulOut, titled } = await begin({}, unattended);
  expect(await batch([archive(titled("Order paint")[0])])).toMatchObject({
    prompt: undefined,
    details: { succeeded: 1 },
  });
  for (const operations of [
    [{ action: "database.delete-property", database_id: tasks.id, property: "Paid" }],
    [{ action: "database.update", database_id: tasks.id, properties: { Hours: "text" } }],
    [{ action: "database.update-row", row_id: haulOut.id, properties: { Notes: "Ours" } }, archive(haulOut)],
    [archive(home)],
  ]) {
    const { prompt, details } = await batch(operations);
    expect([prompt?.description, details.status]).toEqual([expect.stringContaining(UNCHECKED), "completed"]);
  }
});

test.for([{ action: "block.delete" }, { action: "block.update", content: "New" }])(
  "$action needs a person if there was no time to look at its block, and so does resuming it",
  async (operation) => {
    const { batch, resume, home, intro, server, errands } = await begin({}, unattended);
    server.inject({ times: 1, before: () => errands.clock.advance(50 * SECOND) });
    server.inject(REFUSAL);
    const { prompt } = await batch([
      { action: "comment.create", page: home.id, text: "Tidying" },
      { ...operation, block_id: intro.id },
    ]);
    expect(prompt?.description).toContain(UNCHECKED);
    expect((await resume()).prompt?.description).toContain(UNCHECKED);
  },
);
