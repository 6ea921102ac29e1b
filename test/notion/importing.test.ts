import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { begin } from "./support.ts";

async function start(config = {}) {
  const stage = await begin({ requestsPerMinute: 6000 }, config);
  const { errands, space, tasks } = stage;
  let files = 0;
  const operation = (content: string | Uint8Array, options = {}) => {
    const file = `file${(files += 1)}`;
    writeFileSync(join(errands.workspace, file), content);
    return { action: "database.import", database_id: tasks.id, file, ...options };
  };
  const load = async (content: string | Uint8Array, options = {}) => {
    const { prompt, text, details } = await stage.batch([operation(content, options)]);
    return { text, status: details.status, shown: prompt?.description ?? "" };
  };
  const added = (property?: string) =>
    space
      .rows(tasks.id)
      .slice(2)
      .map(({ text, values }) => (property ? values[property] : text));
  return { ...stage, operation, load, added };
}

test("what the caller states holds, and the cell that disagrees is reported by row", async () => {
  const { load } = await start();
  expect((await load("Name;Hours\nA;1.200\nB;18.500\nC;2.5", { decimal_mark: "," })).text).toMatch(
    /1 problem[^]*row 4.*"2.5" is not a number with the decimal mark ","/,
  );
  expect((await load("Name,Due\nA,03/04/2027\nB,13/01/2027", { date_order: "mdy" })).text).toMatch(
    /1 problem[^]*row 3.*month first/,
  );
});

test("a second file sees the rows of the first", async () => {
  const { run, operation, added } = await start();
  await run(operation("Name,Hours\nT1,1\nT2,5", { key: "Name" }), operation("Name,Hours\nT2,7\nT3,4", { key: "Name" }));
  expect([added(), added("Hours")]).toEqual([
    ["T1", "T2", "T3"],
    [1, 7, 4],
  ]);
});

test.for([
  ["A,10\nB,20\nGesamtergebnis,30", "AB", "being the total"],
  ["A,10\nB,20\nZwischensumme,30\nC,5\nD,6\nZwischensumme,11\n合计,41", "ABCD", "being the total"],
  ["A,10\nB,20\n,30", "AB", "⚠ Left out, as the sum"],
  ["A,10\nB,20\nJumla,30", "ABJumla", "⚠ Perhaps a TOTAL"],
  ["A,10\nB,20\nTotal recall,31", "ABTotal recall", "^Import 3 rows"],
])("a row that is the sum of those above is flagged: %j", async ([rows, titles, flag]) => {
  const { load, added } = await start();
  expect([(await load(`Name,Hours\n${rows}`)).shown, added().join("")]).toEqual([expect.stringMatching(flag), titles]);
});

test("skip_rows and keep_totals overrule that", async () => {
  const { load, added } = await start();
  await load("Name,Hours\nA,10\nB,20\nJumla,30", { skip_rows: [4] });
  await load("Name,Hours\nC,10\nD,20\nTotal,30", { keep_totals: true });
  expect(added()).toEqual(["A", "B", "C", "D", "Total"]);
});

test("keys match exactly, and what a spreadsheet mangled is left alone", async () => {
  const { load, added, space, tasks } = await start();
  for (const [title, Notes] of [
    ["Ab3X", "x"],
    ["Zip", "01067"],
    ["Bar", "4006381333931"],
  ])
    space.addRow(tasks.id, title, { Notes });
  const { shown, text } = await load("Name,Notes\naB3x,y\nZip,1067\nBar,4.00638E+12", { key: "Name" });
  expect(added("Notes")).toEqual(["x", "01067", "4006381333931", "y"]);
  for (const told of [shown, text]) expect(told).toMatch(/"aB3x" in row 2 is not "Ab3X".*mangled it: "01067"/);
});

test("a bank's statement imports as it was downloaded, with or without a header", async () => {
  const { load, added } = await start();
  const statement =
    "Konto;DE12\n\nBuchungstag;Valuta;Empfänger;Betrag;Saldo\n03.05.2027;04.05.2027;Werft;-1.200,50;N/A\n04.05.2027;;Kai;N/A;3";
  expect((await load(statement)).text).toContain("columns maps a header to a property");
  const columns = { Buchungstag: "Due", Empfänger: "name", Betrag: "Hours", Saldo: null };
  expect((await load(statement, { columns, date_order: "dmy" })).text).toContain('pass empty: ["N/A"]');
  expect((await load(statement, { columns, date_order: "dmy", empty: "N/A" })).shown).toContain(
    'Columns left out: "Valuta", "Saldo"',
  );
  await load("2027-05-05;C;Tar, black, thick, sticky;7,5\n2027-05-06;D;Oil;2\n", {
    columns: { A: "Due", C: "Name", D: "Hours" },
  });
  expect([added(), added("Hours"), added("Due")[0]]).toEqual([
    ["Werft", "Kai", "Tar, black, thick, sticky", "Oil"],
    [-1200.5, undefined, 7.5, 2],
    { start: "2027-05-03" },
  ]);
});

const BANK = {
  columns: { Buchungstag: "Due", Empfänger: "Name", Betrag: "Hours", Referenz: "Notes" },
  key: "Notes",
  date_order: "dmy",
};

function statementOf(length: number, second = "-23,10"): Buffer {
  const rows = Array.from({ length }, (_, n) => {
    const [name, amount] = n === 0 ? ["Bäckerei Müller", "-4,50"] : ["REWE", n === 1 ? second : `-${n},99`];
    return `${String(n + 3).padStart(2, "0")}.10.2026;;${name};Lastschrift;${amount};EUR;R00${n + 1};DE12`;
  });
  const top =
    "Konto;DE12 3456 7890\nZeitraum;Oktober 2026\n\nBuchungstag;Valuta;Empfänger;Buchungstext;Betrag;Währung;Referenz;IBAN";
  return Buffer.from([top, ...rows].join("\n"), "latin1");
}

test.for([1, 3, 20])(
  "the prompt for %i rows opens with how dates and amounts were read, and is not cut",
  async (length) => {
    const { load } = await start({ timeZone: "Europe/Berlin" });
    const { shown } = await load(statementOf(length), BANK);
    expect(shown.split("\n").slice(1, 3)).toEqual([
      "Due as read: “03.10.2026 → Sat 2026-10-03”",
      "Hours as read: “-4,50 → -4.5”",
    ]);
    expect(shown).not.toMatch(/(characters|lines) not shown/);
  },
);

test("a changed row is shown by its key with its change, and a file's dates get no note", async () => {
  const { load } = await start({ timeZone: "Europe/Berlin" });
  const first = await load(statementOf(4), BANK);
  const { shown, text } = await load(statementOf(6, "-25,00"), BANK);
  expect(shown).toContain('Change "REWE" (Notes "R002"): “Hours -23.1 → -25”');
  expect(first.shown + first.text + shown + text).not.toContain('Read "');
});

test("headers that name no property are one problem, with the advice once", async () => {
  const { load } = await start({ timeZone: "Europe/Berlin" });
  const { text } = await load(statementOf(2));
  expect(text).toMatch(
    /has 1 problem.*\n.*has no properties "Buchungstag", "Valuta", .*"IBAN"\. It has .*columns maps/,
  );
});

test("Notion's own export imports with its relations and date ranges, and is undone", async () => {
  const { load, added, haulOut, titled, errands } = await start();
  const [foreign, own] = ["1".repeat(32), haulOut.id.replaceAll("-", "")];
  const { text } = await load(
    `Name,After,Due\nSand,"Refit, big (Tasks/Refit,%20big%20${foreign}.md), Renamed (https://www.notion.so/Renamed-${own}?pvs=21)","May 3, 2027 3:00 PM (GMT+1) → 4:30 PM"\n` +
      `"Refit, big",../Tasks/Order%20paint%20${foreign}.md,"2027/05/03 12:00 PM (EDT) → 12:15 PM"`,
  );
  expect(added("After"), text).toEqual([[haulOut.id, titled("Refit, big")[0]?.id], [titled("Order paint")[0].id]]);
  expect(Object.values<string>(added("Due")[0]).map(Date.parse)).toEqual(
    ["14:00", "15:30"].map((time) => Date.parse(`2027-05-03T${time}Z`)),
  );
  await errands.call("errands_undo");
  expect(added()).toEqual([]);
});

test.for([
  ["Europe/Paris", "43 72 e8 6d 65", "Crème"],
  ["Asia/Shanghai", "d3 cd c6 e1", "油漆"],
])("in %s, a legacy code page needs no question, and the prompt shows a sample", async ([timeZone, hex, word]) => {
  const { load, added } = await start({ timeZone });
  const { shown } = await load(Buffer.concat([Buffer.from("Name\n"), Buffer.from(hex.replaceAll(" ", ""), "hex")]));
  expect([shown, added()]).toEqual([expect.stringContaining(`as in "${word}"`), [word]]);
});

test("a meeting's hours are not taken for a time zone", async () => {
  const { load, added } = await start();
  expect((await load("Name,Due\nA,2027-05-03 9:00-10:00")).text).toMatch(/row 2.*could end in a second time/is);
  expect(added()).toEqual([]);
});

test("a quotation mark that joins rows of TSV is warned of, and UTF-8 given as windows-1252 is asked about", async () => {
  const { load } = await start();
  expect((await load('Name\tNotes\nA\t"Big\nB\tx\nC\tpipe 5"\n')).shown).toContain(
    "may have joined several rows into row 2",
  );
  expect((await load("Name\nKöln", { encoding: "windows-1252" })).text).toMatch(/"Köln" in that, and "KÃ¶ln"/);
});

function workbook(sheet: string) {
  const parts = {
    "xl/workbook.xml":
      '<workbook><sheets><sheet name="Jobs" r:id="a"/><sheet name="Old" r:id="b"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="a" Target="worksheets/one.xml"/></Relationships>',
    "xl/styles.xml":
      '<s><numFmt numFmtId="164" formatCode="00000"/><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></s>',
    "xl/sharedStrings.xml": `<sst>${["Name", "Due", "Hours", "Notes"].map((text) => `<si><t>${text}</t></si>`).join("")}<si><r><t>Tar </t></r><r><t>&amp; rope</t></r><rPh><t>x</t></rPh></si></sst>`,
    "xl/worksheets/one.xml": `<sheetData><row r="1">${[0, 1, 2, 3].map((n) => `<c t="s"><v>${n}</v></c>`).join("")}</row>${sheet}</sheetData>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), { level: 1 });
}

test("a workbook imports with its dates, numbers and padded codes, and an error in it is reported", async () => {
  const { load, added } = await start();
  const row = (hours: string) =>
    `<row r="3"><c r="A3" t="s"><v>4</v></c><c r="B3" s="1"><v>46510</v></c>${hours}<c r="D3" s="2"><v>1067</v></c></row>`;
  expect((await load(workbook(row('<c r="C3" t="e"><v>#DIV/0!</v></c>')))).text).toMatch(/row 3.*#DIV\/0!/);
  expect((await load(workbook(row('<c r="C3"><f>1+1</f></c>')))).text).toContain("never computed");
  expect((await load(workbook(row("")).slice(0, 300))).text).toContain("is damaged");
  expect((await load(workbook(row('<c r="C3"><v>1.2340000000000002</v></c>')))).shown).toContain(
    'Only the sheet "Jobs"',
  );
  expect([added(), added("Due"), added("Hours"), added("Notes")].flat()).toEqual([
    "Tar & rope",
    { start: "2027-05-03" },
    1.234,
    "01067",
  ]);
});
