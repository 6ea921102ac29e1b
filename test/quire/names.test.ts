import { describe, expect, test } from "vitest";
import { HOUR } from "../../plugins/core/index.ts";
import { organization, person, project } from "../stand-ins/quire/workspace.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

describe("projects", () => {
  test("are found by name, slug or link, from one cached list", async () => {
    const { world, errands } = await setUp(kit);
    for (const typed of ["ＢＯＡＴ  shed", "boat_shed", "https://quire.io/c/lind_boats/boat_shed?view=board"]) {
      expect((await secondCopy(errands).call("quire_get_project", { project: typed })).details.project).toBe(
        "boat_shed",
      );
    }
    expect(world.runs().filter(({ argv }) => argv.includes("list"))).toHaveLength(1);
  });

  test("are never guessed", async () => {
    const { world, errands } = await setUp(kit, { config: { autoApprove: ["*"] } });
    const part = await errands.call("quire_create_task", { project: "boat", name: "Sweep" });
    expect(part.details).toMatchObject({
      status: "needs_input",
      options: [{ value: "boat_shed" }, { value: "Inbox" }],
    });
    expect((await errands.call("quire_create_task")).details).toMatchObject({
      missing: ["project", "name"],
      options: [{}, {}, { value: "Inbox" }],
    });
    expect((await errands.call("quire_complete_task", { task: "#41" })).details.missing).toEqual(["project"]);
    expect(world.applied).toEqual([]);
  });

  test("a name that is also another's slug is asked about, with options that each settle it", async () => {
    const { world, errands } = await setUp(kit);
    world.projects.push(project("Fleet", "Fleet", world.org), project("Fleet1", "Fleet", organization("club", "Club")));
    const { details } = await errands.call("quire_get_project", { project: "Fleet" });
    expect(details.reason).toBe("ambiguous");
    const chosen = await Promise.all(
      details.options.map(({ value }) => errands.call("quire_get_project", { project: value })),
    );
    expect(chosen.map((reply) => reply.details.project)).toEqual(["Fleet", "Fleet1"]);
  });

  test("a new one, an archived one and one whose slug looks like an OID are all found", async () => {
    const { world, errands } = await setUp(kit);
    await errands.call("quire_list_projects");
    world.projects.push(project("a_slug_of_24_characters_", "New", world.org));
    world.launch.archived = true;
    expect((await errands.call("quire_list_tags", { project: "a_slug_of_24_characters_" })).details.count).toBe(3);
    expect((await errands.call("quire_get_project", { project: "spring_launch" })).text).toContain("archived");
  });

  test("can be listed for one organization", async () => {
    const { world, errands } = await setUp(kit);
    world.organizations.push(organization("club", "Sailing Club"));
    world.projects.push(project("regatta", "Regatta", world.organizations[1]));
    const { details } = await errands.call("quire_list_projects", { org: "sailing club", format: "json" });
    expect(details.items).toEqual([{ project: "regatta", name: "Regatta", org: "club", open_tasks: 0 }]);
  });
});

describe("tasks", () => {
  test("are found however they are written", async () => {
    const { world, errands } = await setUp(kit);
    const spellings = [
      { task: "https://quire.io/w/boat_shed/41#comment-1" },
      { task: 41, project: "Boat shed" },
      { task: "Boat shed #41" },
      { task: "BOAT_SHED/41" },
      { task: world.task("boat_shed/41").oid },
    ];
    for (const args of spellings)
      expect((await errands.call("quire_get_task", args)).details.task).toBe("boat_shed/#41");
    expect((await errands.call("quire_get_task", { task: "-/#1" })).text).toContain("mooring permit");
  });

  test("a name, a wrong slug and a project that disagrees each get a way forward", async () => {
    const { errands } = await setUp(kit);
    expect((await errands.call("quire_get_task", { task: "Order oak planks" })).text).toContain("quire_search_tasks");
    const wrong = await errands.call("quire_get_task", { task: "boat/#41" });
    expect(wrong.details).toMatchObject({ missing: ["task"], options: [{ value: "boat_shed/#41" }] });
    const astray = await errands.call("quire_create_task", {
      project: "Spring launch",
      parent: "boat_shed/40",
      name: "x",
    });
    expect(astray.text).toContain("parent boat_shed/#40 is not in the project spring_launch");
  });
});

describe("statuses, tags and people", () => {
  const task = "boat_shed/#43";

  test("resolve in any case, and are cached for a while", async () => {
    const { world, errands } = await setUp(kit);
    const args = {
      task,
      status: "IN PROGRESS",
      add_tag: "needs QUOTE",
      add_assignee: "@Theo",
      remove_assignee: "ines costa",
    };
    const runsFor = async (approval: "allow" | "deny") => {
      const before = world.runs().length;
      await errands.call("quire_update_task", args, { approval });
      return world.runs().length - before;
    };
    await errands.call("quire_update_task", args, { approval: "no-hook" });
    await errands.call("quire_get_task", { task });
    expect(await runsFor("allow")).toBe(2);
    expect(world.task("boat_shed/43")).toMatchObject({
      status: 10,
      tags: ["Needs quote"],
      assignees: [{ id: "mara" }, { id: "theo" }],
    });
    errands.clock.advance(HOUR);
    expect(await runsFor("allow")).toBe(5);
  });

  test("a first name that fits one member is enough, and the prompt shows the whole name", async () => {
    const { world, errands } = await setUp(kit);
    world.shed.members.push(person("sob", "Søren O’Brien"));
    const add_assignee = ["Ines", "soren", "O'Brien"];
    const { prompt } = await errands.call("quire_update_task", { task: "boat_shed/40", add_assignee });
    expect(prompt?.description).toMatch(/Add assignee: Inês Costa.*\nAdd assignee: Søren O’Brien \(sob@example.com\)$/);
  });

  test("every gap is asked about at once, from one look at each list", async () => {
    const { world, errands } = await setUp(kit);
    const wrong = { status: "stuck", due: "soonish", add_assignee: ["Zed", "Yan"], add_tag: "paint" };
    const { details } = await errands.call("quire_update_task", { task, ...wrong, custom_field: "Cost=10²" });
    expect(details.missing).toEqual(["status", "due", "add_assignee", "add_tag", "custom_field"]);
    expect(world.runs().filter(({ argv }) => argv.includes("members"))).toHaveLength(1);
    const created = await errands.call("quire_create_task", { project: "boat_shed", assignee: "Zed", tag: "paint" });
    expect(created.details.missing).toEqual(["name", "assignee", "tag"]);
  });

  test("an unknown or shared name is asked about, with options", async () => {
    const { world, errands } = await setUp(kit);
    world.shed.members.push(person("theo2", "Theo Park"));
    const ask = async (args: object) => (await errands.call("quire_update_task", { task, ...args })).details;
    expect(await ask({ status: "stuck" })).toMatchObject({ missing: ["status"], options: { length: 4 } });
    expect(await ask({ add_tag: "supply" })).toMatchObject({ missing: ["add_tag"], reason: "not_found" });
    expect(await ask({ add_assignee: "Theo Park" })).toMatchObject({
      reason: "ambiguous",
      options: [{ value: "theo@example.com" }, { value: "theo2@example.com" }],
    });
    expect(await ask({ add_assignee: "theo" })).toMatchObject({ reason: "ambiguous" });
    expect(await ask({ add_assignee: "Cos" })).toMatchObject({ options: [{ label: "Inês Costa" }] });
    expect(world.applied).toEqual([]);
  });
});

test("a link says what it is, and another site's is refused", async () => {
  const { errands } = await setUp(kit);
  const kinds = {
    "w/boat_shed": "project",
    "w/boat_shed/41?doc=plans": "document",
    "c/lind_boats": "organization",
    "u/theo": "user",
  };
  for (const [path, kind] of Object.entries(kinds)) {
    expect((await errands.call("quire_resolve_url", { url: `quire.io/${path}` })).details.kind).toBe(kind);
  }
  expect((await errands.call("quire_resolve_url", { url: "https://example.com/w/boat_shed" })).text).toContain(
    "not a Quire link",
  );
});
